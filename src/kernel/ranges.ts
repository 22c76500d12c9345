// Work on a range of bytes, for which the kernel is used once some scanner has started it.
import { Byte } from "../common/constants.ts";
import { copyIn, kernel, policy } from "./instance.ts";
import { Area, Most } from "./layout.ts";

type Slice = (this: Uint8Array, start: number, end: number) => string;

const ucs2Slice = (globalThis as { Buffer?: { prototype: { ucs2Slice?: Slice } } }).Buffer?.prototype.ucs2Slice;
let utf16: TextDecoder | undefined;

/** The string for checked UTF-8, with what `replace` names replaced. Undefined where the kernel is of no use. */
export function decodeInKernel(bytes: Uint8Array, start: number, end: number, replace: number): string | undefined {
  if (!kernel || end - start < policy.fromBytes || end - start > Most.Bytes) return undefined;
  copyIn(kernel, Area.Scratch, bytes, start, end);
  const textEnd = kernel.decode(replace);
  if (ucs2Slice) return ucs2Slice.call(kernel.bytes, Area.Text, textEnd);
  utf16 ??= new TextDecoder("utf-16le", { ignoreBOM: true });
  return utf16.decode(kernel.bytes.subarray(Area.Text, textEnd));
}

/** How many of `length` bytes `countInKernel` should be given: whole vectors, or none. */
export function countable(length: number): number {
  return kernel && length >= 2 * policy.fromBytes ? Math.min(length, Most.Bytes) & ~15 : 0;
}

export function countInKernel(
  what: "countBreaks" | "countCharacters",
  bytes: Uint8Array,
  start: number,
  end: number,
  afterCr = 0,
): number {
  if (!kernel || start === end) return 0;
  copyIn(kernel, Area.Scratch, bytes, start, end);
  kernel.bytes[Area.Scratch - 1] = afterCr * Byte.Cr;
  return kernel[what](Area.Scratch, Area.Scratch + end - start);
}
