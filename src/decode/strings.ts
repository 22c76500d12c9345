// Makes strings from checked UTF-8. Each is made from its own bytes: in V8 a substring keeps its whole parent alive.

import { Replace } from "../common/constants.ts";
import { Byte, writeCodePoint } from "./bytes.ts";
import { Reference, readReference } from "./references.ts";

export { Replace };

type Slice = (this: Uint8Array, start: number, end: number) => string;

/** Where the runtime has a `Buffer` of its own, these methods take half the time of a `TextDecoder` call. */
const native = (globalThis as { Buffer?: { prototype: Record<string, Slice | undefined> } }).Buffer?.prototype;
const latin1Slice = native?.latin1Slice;
const utf8Slice = native?.utf8Slice;
const DECODER = new TextDecoder("utf-8", { ignoreBOM: true });
const chars = String.fromCharCode;

/** The string for a range of UTF-8. */
export function decodeUtf8(bytes: Uint8Array, start: number, end: number): string {
  return utf8Slice ? utf8Slice.call(bytes, start, end) : DECODER.decode(bytes.subarray(start, end));
}

/** The string for a range of ASCII. Short ones are made without a call into the runtime, which costs more than they do. */
// biome-ignore format: one line for each length reads as the table that it is
export function decodeAscii(b: Uint8Array, i: number, end: number): string {
  switch (end - i) {
    case 0: return "";
    case 1: return chars(b[i]);
    case 2: return chars(b[i], b[i+1]);
    case 3: return chars(b[i], b[i+1], b[i+2]);
    case 4: return chars(b[i], b[i+1], b[i+2], b[i+3]);
    case 5: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4]);
    case 6: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5]);
    case 7: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6]);
    case 8: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7]);
    case 9: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8]);
    case 10: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8], b[i+9]);
    case 11: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8], b[i+9], b[i+10]);
    case 12: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8], b[i+9], b[i+10], b[i+11]);
    default: return latin1Slice ? latin1Slice.call(b, i, end) : DECODER.decode(b.subarray(i, end));
  }
}

const SCRATCH_BYTES = 1 << 17;
let scratch: Uint8Array | undefined;

/** The string for a range that has references or line ends to replace. The references must have been checked. */
export function decodeEscaped(bytes: Uint8Array, start: number, end: number, replace: Replace): string {
  scratch ??= new Uint8Array(SCRATCH_BYTES);
  const out = end - start <= SCRATCH_BYTES ? scratch : new Uint8Array(end - start);
  let length = 0;
  let bits = 0;
  for (let at = start; at < end; ) {
    let byte = bytes[at];
    if (byte === Byte.Amp && replace & Replace.References) {
      const reference = readReference(bytes, at);
      bits |= reference >> Reference.CodeShift;
      length = writeCodePoint(out, length, reference >> Reference.CodeShift);
      at += reference & Reference.LengthMask;
      continue;
    }
    at++;
    if (byte < Byte.Space) {
      if (byte === Byte.Cr && replace & Replace.LineEnds) {
        byte = Byte.Lf;
        if (at < end && bytes[at] === Byte.Lf) at++;
      }
      if (replace & Replace.Spaces) byte = Byte.Space;
    }
    bits |= byte;
    out[length++] = byte;
  }
  return bits < Byte.NonAscii ? decodeAscii(out, 0, length) : decodeUtf8(out, 0, length);
}
