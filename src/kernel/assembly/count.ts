// Counts for positions, over whole vectors from `start` up to `end`.
import { Byte } from "../../common/constants";
import { below, bits, byteAt, either, is, LANES } from "./vector";

/** Each CR, and each LF that does not follow one. `afterCr` is 1 if a CR stands before `start` in the input. */
export function countBreaks(start: i32, end: i32, afterCr: i32): i32 {
  // The loop judges the first byte by the one before it in memory, which need not be the one before it in the input.
  let count = byteAt(start) === Byte.Lf ? i32(byteAt(start - 1) === Byte.Cr) - afterCr : 0;
  for (let at = start; at < end; at += LANES) {
    const bytes = v128.load(at);
    count += popcnt(bits(either(is(bytes, Byte.Cr), v128.andnot(is(bytes, Byte.Lf), is(v128.load(at - 1), Byte.Cr)))));
  }
  return count;
}

/** Each byte that is not of the form 10xxxxxx. */
export function countCharacters(start: i32, end: i32): i32 {
  let count = end - start;
  for (let at = start; at < end; at += LANES) count -= popcnt(bits(below(v128.load(at), 0xc0)));
  return count;
}
