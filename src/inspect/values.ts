// What a survey asks of one value: whether it is blank, which types it fits, and how it starts.
import { isBlank } from "../common/grammar.ts";
import { Byte } from "../decode/bytes.ts";
import { Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";
import type { Seen } from "./nodes.ts";
import { Fits, fitsOfBytes, fitsOfText, LONGEST_TYPED } from "./types.ts";

/** The most characters in a sample, before its "…". */
const SAMPLE_LENGTH = 60;
const FOUR_SPACES = 0x20202020;

/** Whether the content that starts at `index` is one token of text, with its element's end tag in the same batch. */
export function isLeaf({ data, length }: Tokens, index: number): boolean {
  if (index + Slot.Size >= length || (data[index + Slot.Size] & Kind.Mask) !== Kind.Close) return false;
  const kind = data[index] & Kind.Mask;
  return kind === Kind.Text || kind === Kind.Cdata;
}

/** The window that was last looked at, to read by words. It is dropped with the next window. */
let viewed: Uint8Array | undefined;
let view: DataView;

/** Whether a token's value is more than white space. It is nearly always told without making a string. */
export function hasInk(tokens: Tokens, index: number): boolean {
  const { data } = tokens;
  if (data[index] & Flag.Ready) return !isBlank(tokens.text(index));
  const { bytes } = tokens.source;
  const end = data[index + Slot.End];
  let at = data[index + Slot.Start];
  if (end - at > 8) {
    if (bytes !== viewed) view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    viewed = bytes;
    // Indentation is much of some documents, so spaces are passed four at a time.
    while (at < end && (bytes[at] === Byte.Lf || bytes[at] === Byte.Cr)) at++;
    while (at + 4 <= end && view.getInt32(at) === FOUR_SPACES) at += 4;
  }
  for (; at < end; at++) {
    if (bytes[at] > Byte.Space) return bytes[at] !== Byte.Amp || !isBlank(tokens.text(index));
  }
  return false;
}

/** Narrows the types of `seen` to those of a value that is one whole token. */
export function narrowToToken(seen: Seen, tokens: Tokens, index: number): void {
  const { data } = tokens;
  if (data[index] & (Flag.Ready | Flag.Escaped | Flag.NonAscii)) {
    narrowToText(seen, extendValue("", tokens.text(index)));
    return;
  }
  const { bytes } = tokens.source;
  let start = data[index + Slot.Start];
  let end = data[index + Slot.End];
  while (start < end && bytes[start] <= Byte.Space) start++;
  while (start < end && bytes[end - 1] <= Byte.Space) end--;
  if (start === end) return;
  seen.typed++;
  seen.fits &= fitsOfBytes(bytes, start, end);
}

/** Narrows the types of `seen` to those of a value that `extendValue` has put together. */
export function narrowToText(seen: Seen, value: string): void {
  if (value === "") return;
  seen.typed++;
  const text = value.replace(/\n$/, "");
  seen.fits &= /[\t\r\n]/.test(text) ? Fits.Nothing : fitsOfText(text.replace(/ $/, ""));
}

/**
 * Adds the next part of a value, and keeps only what its type depends on. White space at the start goes. At the end it
 * becomes a line feed, unless it is the one space that a timestamp may go on after.
 */
export function extendValue(value: string, part: string): string {
  const joined = (value + part).replace(/^[ \t\r\n]+/, "");
  const [head, rest] = [joined.slice(0, LONGEST_TYPED + 2), joined.slice(LONGEST_TYPED + 2)];
  if (!isBlank(rest)) return "too long for any type but text";
  return head.replace(/[ \t\r\n]+$/, (space) => (space === " " ? space : "\n"));
}

/** Adds the next part of a sample. The result is a new string, since a slice would keep all of `part` alive. */
export function extendSample(sample: string, part: string): string {
  if (sample.length > SAMPLE_LENGTH && Array.from(sample).length > SAMPLE_LENGTH) return sample;
  const joined = (sample + part).replace(/[ \t\r\n]+/g, " ").replace(/^ /, "");
  const characters = Array.from(joined.slice(0, 2 * SAMPLE_LENGTH + 1));
  return characters.slice(0, SAMPLE_LENGTH).join("") + (characters.length > SAMPLE_LENGTH ? "…" : "");
}
