// Makes strings from checked UTF-8. Each is made from its own bytes: in V8 a substring keeps its whole parent alive.

import { Replace } from "../common/constants.ts";
import { type Kernel, kernel } from "../kernel/instance.ts";
import { Area } from "../kernel/layout.ts";
import { decodeInKernel } from "../kernel/ranges.ts";
import { Byte } from "./bytes.ts";
import { Reference, readReference } from "./references.ts";

export { Replace };

type Slice = (this: Uint8Array, start: number, end: number) => string;

/** Where the runtime has a `Buffer` of its own, these methods take half the time of a `TextDecoder` call. */
const native = (globalThis as { Buffer?: { prototype: Record<string, Slice | undefined> } }).Buffer?.prototype;
const latin1Slice = native?.latin1Slice;
const utf8Slice = native?.utf8Slice;
const ucs2Slice = native?.ucs2Slice;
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
    case 13: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8], b[i+9], b[i+10], b[i+11], b[i+12]);
    case 14: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8], b[i+9], b[i+10], b[i+11], b[i+12], b[i+13]);
    case 15: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8], b[i+9], b[i+10], b[i+11], b[i+12], b[i+13], b[i+14]);
    case 16: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8], b[i+9], b[i+10], b[i+11], b[i+12], b[i+13], b[i+14], b[i+15]);
    case 17: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8], b[i+9], b[i+10], b[i+11], b[i+12], b[i+13], b[i+14], b[i+15], b[i+16]);
    case 18: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8], b[i+9], b[i+10], b[i+11], b[i+12], b[i+13], b[i+14], b[i+15], b[i+16], b[i+17]);
    case 19: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8], b[i+9], b[i+10], b[i+11], b[i+12], b[i+13], b[i+14], b[i+15], b[i+16], b[i+17], b[i+18]);
    case 20: return chars(b[i], b[i+1], b[i+2], b[i+3], b[i+4], b[i+5], b[i+6], b[i+7], b[i+8], b[i+9], b[i+10], b[i+11], b[i+12], b[i+13], b[i+14], b[i+15], b[i+16], b[i+17], b[i+18], b[i+19]);
    default: return latin1Slice ? latin1Slice.call(b, i, end) : DECODER.decode(b.subarray(i, end));
  }
}

/** The longest string that is made sooner by `String.fromCharCode` than by a call into the runtime. */
const SHORT_UNITS = 20;
/** For each short length, an array of that many arguments. */
const argumentLists = Array.from({ length: SHORT_UNITS + 1 }, (_, length) => new Array<number>(length).fill(0));
let utf16Decoder: TextDecoder | undefined;

/** Memory for little-endian UTF-16. */
interface Units {
  readonly bytes: Uint8Array;
  readonly view: DataView;
}

function decodeUtf16({ bytes, view }: Units, start: number, end: number): string {
  const length = (end - start) >> 1;
  if (length <= SHORT_UNITS) {
    const codes = argumentLists[length];
    for (let n = 0; n < length; n++) codes[n] = view.getUint16(start + 2 * n, true);
    return chars.apply(undefined, codes);
  }
  if (ucs2Slice) return ucs2Slice.call(bytes, start, end);
  utf16Decoder ??= new TextDecoder("utf-16le", { ignoreBOM: true });
  return utf16Decoder.decode(bytes.subarray(start, end));
}

function allocateUnits(count: number): Units {
  const bytes = new Uint8Array(2 * count);
  return { bytes, view: new DataView(bytes.buffer) };
}

const SCRATCH_UNITS = 131_072;
let scratch: Units | undefined;

/** The string for a range, with what `replace` names replaced. The range and its references must have been checked. */
export function decodeEscaped(bytes: Uint8Array, start: number, end: number, replace: Replace | 0): string {
  const textEnd = decodeInKernel(bytes, start, end, replace);
  return textEnd > 0 ? decodeUtf16(kernel as Kernel, Area.Text, textEnd) : decodeByBytes(bytes, start, end, replace);
}

/** Does the work of kernel/assembly/decode.ts where there is no kernel. */
function decodeByBytes(bytes: Uint8Array, start: number, end: number, replace: Replace | 0): string {
  if (replace === 0 && end - start > 2 * SHORT_UNITS) return decodeUtf8(bytes, start, end);
  scratch ??= allocateUnits(SCRATCH_UNITS);
  const units = end - start <= SCRATCH_UNITS ? scratch : allocateUnits(end - start);
  const { view } = units;
  let out = 0;
  for (let at = start; at < end; out += 2) {
    let code = bytes[at++];
    if (code >= Byte.NonAscii) {
      const length = code < 0xe0 ? 2 : code < 0xf0 ? 3 : 4;
      code = ((code & (0x7f >> length)) << 6) | (bytes[at++] & 0x3f);
      if (length > 2) code = (code << 6) | (bytes[at++] & 0x3f);
      if (length > 3) code = (code << 6) | (bytes[at++] & 0x3f);
    } else if (code === Byte.Amp && replace & Replace.References) {
      const reference = readReference(bytes, at - 1);
      code = reference >> Reference.CodeShift;
      at += (reference & Reference.LengthMask) - 1;
    } else if (code < Byte.Space) {
      if (code === Byte.Cr && replace & Replace.LineEnds) {
        code = Byte.Lf;
        if (at < end && bytes[at] === Byte.Lf) at++;
      }
      if (replace & Replace.Spaces) code = Byte.Space;
    }
    if (code > 0xffff) {
      view.setUint16(out, 0xd7c0 + (code >> 10), true);
      out += 2;
      code = 0xdc00 | (code & 0x3ff);
    }
    view.setUint16(out, code, true);
  }
  return decodeUtf16(units, 0, out);
}
