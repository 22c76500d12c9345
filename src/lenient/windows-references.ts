// References such as &#146; are well-formed, but their authors mean windows-1252's characters and not controls.
import { Byte } from "../decode/bytes.ts";
import { windows1252 } from "../decode/charsets.ts";
import { Reference, readReference } from "../decode/references.ts";
import type { ByteWindow } from "../decode/window.ts";

/** Whether a reference to `code` is to a control where windows-1252 has a character. */
export function meansWindows1252(code: number): boolean {
  return code >= Byte.NonAscii && code < 0xa0 && windows1252(code) !== code;
}

/** Finds those references in a window, since the strict parser would read past them. Each byte is searched once. */
export class WindowsReferences {
  /** The window that was searched, and the answer. */
  private dropped = -1;
  private end = 0;
  private found = 0;

  /** The index of the next one from `start`, or infinity. */
  next({ bytes, dropped, end }: ByteWindow, start: number): number {
    if (dropped === this.dropped && end === this.end && start <= this.found) return this.found;
    this.dropped = dropped;
    this.end = end;
    this.found = Number.POSITIVE_INFINITY;
    const text = bytes.subarray(0, end);
    for (let at = text.indexOf(Byte.Hash, start + 1); at >= 0; at = text.indexOf(Byte.Hash, at + 1)) {
      if (bytes[at - 1] !== Byte.Amp || !meansWindows1252(readReference(bytes, at - 1) >> Reference.CodeShift))
        continue;
      this.found = at - 1;
      break;
    }
    return this.found;
  }
}
