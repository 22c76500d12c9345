import { concatBytes } from "../../decode/bytes.ts";
import { Input } from "../../decode/input.ts";
import type { ByteWindow } from "../../decode/window.ts";
import { printable } from "../terminal.ts";
import { fileBytes } from "./files.ts";

/** The most characters shown on each side of a fault, and the most bytes that they can take. */
const SIDE = 60;
const SIDE_BYTES = 4 * (SIDE + 2);
/** Enough for one side, and for an unfinished tag of ordinary size after it. */
const KEPT_BYTES = 4 * SIDE_BYTES;
/** A decoder that starts in the middle of a character finds its step within this many bytes of real text. */
const RUN_UP_BYTES = 4096;

type Sides = [earlier: string, later: string];

const NO_BYTES: Uint8Array = new Uint8Array(0);
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Terminal columns: none for a combining mark, and two for an East Asian character or an emoji. */
function width(text: string): number {
  const wide = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60\p{Emoji_Presentation}]/gu;
  return Array.from(text.replace(/\p{Mn}/gu, "").replace(wide, "  ")).length;
}

function shown(characters: string[]): string {
  return printable(characters.join("").replaceAll("\t", " "));
}

/** Shows the line at a fault. The parser's window forgets what it has scanned, so a little of that is kept here. */
export class Excerpts {
  window: ByteWindow | undefined;
  /** The last bytes that the window has held, and how many came before them. */
  private kept = NO_BYTES;
  private keptFrom = 0;
  /** The bytes just before the window's first. */
  private before = NO_BYTES;

  /** Call for each batch. */
  note(window: ByteWindow): void {
    const { bytes, end, dropped } = window;
    this.window = window;
    this.before = this.kept.subarray(0, Math.max(0, dropped - this.keptFrom));
    const last = bytes.subarray(Math.max(0, end - KEPT_BYTES), end);
    this.kept = concatBytes(this.before.subarray(Math.max(0, this.before.length + end - KEPT_BYTES)), last);
    this.keptFrom = dropped + end - this.kept.length;
  }

  /**
   * The line around an offset of the input, and a line that points at it. None if the window has passed it, unless
   * there is a plain `file` to read it from. That also makes the lines the same however the file was cut into chunks.
   */
  at(offset: number, line: number, file?: string): string[] {
    const [earlier, later] = this.inFile(offset, file) ?? this.inWindow(offset) ?? ["", ""];
    const left = Array.from(earlier.split(/[\r\n]/).at(-1) as string);
    const right = Array.from(later.split(/[\r\n]/)[0]);
    if (left.length + right.length === 0) return [];
    const lead = (left.length > SIDE ? "…" : "") + shown(left.slice(-SIDE));
    const rest = shown(right.slice(0, SIDE)) + (right.length > SIDE ? "…" : "");
    return [`  ${line} | ${lead}${rest}`, `  ${" ".repeat(String(line).length)} | ${" ".repeat(width(lead))}^`];
  }

  private inFile(offset: number, file: string | undefined): Sides | undefined {
    // In ISO-2022-JP, the meaning of a byte depends on all those before it.
    if (file === undefined || !(this.window instanceof Input) || this.window.encoding === "iso-2022-jp") return;
    const { encoding } = this.window;
    const textOf = (start: number, end: number): string => {
      const input = new Input({ encoding });
      input.push(fileBytes(file, start, end));
      input.finish();
      while (!input.final) input.fill();
      return decoder.decode(input.bytes.subarray(0, input.end));
    };
    return [textOf(Math.max(0, offset - RUN_UP_BYTES), offset), textOf(offset, offset + SIDE_BYTES)];
  }

  private inWindow(offset: number): Sides | undefined {
    const index = this.indexOf(offset);
    if (!this.window || index === undefined) return undefined;
    const { bytes, end } = this.window;
    return [
      decoder.decode(concatBytes(this.before, bytes.subarray(0, index)).subarray(-SIDE_BYTES)),
      decoder.decode(bytes.subarray(index, Math.min(end, index + SIDE_BYTES))),
    ];
  }

  /** The window holds UTF-8, so for other encodings an index is found only by search. */
  private indexOf(offset: number): number | undefined {
    const { window } = this;
    if (!window || offset < window.offsetAt(0)) return undefined;
    let [low, high] = [0, window.end];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (window.offsetAt(middle) < offset) low = middle + 1;
      else high = middle;
    }
    // A transcoded character's width is all on its first byte, so the search may end inside the one before.
    const isTranscoded = low > 0 && window.bytes[low - 1] >= 0xc0;
    while (isTranscoded && (window.bytes[low] & 0xc0) === 0x80) low++;
    return low;
  }
}
