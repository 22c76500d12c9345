// Looks at raw input for signs that it is UTF-8, whatever its label says.
import { Byte, wideCharLength } from "./bytes.ts";
import { isMultiByte } from "./charsets.ts";

/** This many valid multi-byte characters, with no invalid byte among them, are no accident in any encoding. */
export const CONVINCING = 16;

/** A run of text is cut about here if no markup has ended it. */
const RUN_BYTES = 1024;

/** How many bytes at the start are ASCII. */
export function asciiLength(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  while (at + 4 <= bytes.length && (view.getInt32(at) & 0x80808080) === 0) at += 4;
  while (at < bytes.length && bytes[at] < Byte.NonAscii) at++;
  return at;
}

/**
 * The index after the next "<" or ">" from `start`, or 0 if that has not come and `isAll` is false. No event can end
 * before one of them, so waiting for a run's end keeps nothing from the consumer.
 */
export function runEnd(bytes: Uint8Array, start: number, isAll: boolean): number {
  for (let at = start; at < bytes.length; at++) {
    if (bytes[at] === Byte.Lt || bytes[at] === Byte.Gt) return at + 1;
    // The cut is made between characters of UTF-8, where there are any.
    if (at - start >= RUN_BYTES + ((bytes[at] & 0xc0) === 0x80 ? 3 : 0)) return at;
  }
  return isAll ? bytes.length : 0;
}

/** Counts the multi-byte characters in samples that are read as UTF-8. */
export class Utf8Tally {
  count = 0;
  /** No sample has had a byte that UTF-8 does not allow there. */
  isValid = true;
  private longest = 0;

  add(sample: Uint8Array): void {
    for (let at = 0; at < sample.length && this.isValid; at++) {
      if (sample[at] < Byte.NonAscii) continue;
      const length = wideCharLength(sample, at);
      this.isValid = length > 0;
      this.longest = Math.max(this.longest, length);
      this.count++;
      at += length - 1;
    }
  }

  /** Whether the samples are UTF-8 and not `encoding`. A short word in GBK often passes for two-byte characters. */
  refutes(encoding: string): boolean {
    return this.isValid && (this.count >= CONVINCING || this.longest > (isMultiByte(encoding) ? 2 : 0));
  }
}
