// Characters that XML forbids, and bytes that are no character.
import { isChar } from "../common/grammar.ts";
import { Byte, sequenceLength, wideCharLength } from "../decode/bytes.ts";
import { windows1252 } from "../decode/charsets.ts";
import { decodeEscaped, decodeUtf8 } from "../decode/strings.ts";
import type { Repairer } from "./repairer.ts";

/** The text that stands for the bytes up to `next`. */
export interface Mended {
  text: string;
  next: number;
}

/** The length of the character at `at`, whether or not XML allows it; 0 where the bytes are not UTF-8. */
export function characterLength(bytes: Uint8Array, at: number): number {
  if (bytes[at] < Byte.NonAscii) return 1;
  const isFffeOrFfff = bytes[at] === 0xef && bytes[at + 1] === 0xbf && (bytes[at + 2] | 1) === 0xbf;
  return isFffeOrFfff ? 3 : wideCharLength(bytes, at);
}

/** The length of the character at `at`; 0 where it needs a repair. */
export function soundLength(bytes: Uint8Array, at: number): number {
  return bytes[at] < Byte.NonAscii ? Number(isChar(bytes[at])) : wideCharLength(bytes, at);
}

/** Whether the bytes at hand end inside what may be a character. */
export function isCutOff({ bytes, end, final }: Repairer, at: number): boolean {
  if (final || at + sequenceLength(bytes[at]) <= end) return false;
  return bytes.subarray(at + 1, end).every((byte) => (byte & 0xc0) === 0x80);
}

/** Replaces the byte at `at` if it starts no character. It always gives one UTF-16 unit for one byte. */
export function mendByte(s: Repairer, at: number): Mended | undefined {
  if (characterLength(s.bytes, at) > 0) return undefined;
  const { encoding } = s.input;
  const text = encoding === "utf-8" ? String.fromCharCode(windows1252(s.bytes[at])) : "\uFFFD";
  const action = encoding === "utf-8" ? `It was read as windows-1252, "${text}"` : "It became U+FFFD";
  s.repair("invalid-bytes", `Expected ${encoding} text, found an invalid byte. ${action}`, at);
  return { text, next: at + 1 };
}

/** Replaces a byte that starts no character, and drops a character that XML forbids, unless it is a control to keep. */
export function mendCharacter(s: Repairer, at: number, keepControls = false): Mended | undefined {
  if (soundLength(s.bytes, at) > 0) return undefined;
  const next = at + characterLength(s.bytes, at);
  if (next === at) return mendByte(s, at);
  const hex = decodeUtf8(s.bytes, at, next).charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
  const text = keepControls && s.bytes[at] < Byte.Space ? String.fromCharCode(s.bytes[at]) : "";
  s.repair(
    "invalid-character",
    `The character U+${hex} is not allowed in XML. It was ${text ? "kept" : "dropped"}`,
    at,
  );
  return { text, next };
}

/** The string for a range, in which `mend` has its say about each character. */
export function mendRange<State extends Repairer>(
  s: State,
  start: number,
  end: number,
  mend: (s: State, at: number) => Mended | undefined,
): string {
  const { bytes } = s;
  let text = "";
  let from = start;
  for (let at = start; at < end; ) {
    const mended = mend(s, at);
    if (mended) {
      text += decodeEscaped(bytes, from, at, 0) + mended.text;
      from = at = mended.next;
    } else at += sequenceLength(bytes[at]);
  }
  return text + decodeEscaped(bytes, from, end, 0);
}
