// Counts for positions, over whole vectors from `start` up to `end`.
import { Byte } from "../../common/constants";
import { all, below, bits, byteAt, either, LANES } from "./vector";

/** The most bytes whose counts fit into lanes of one byte. */
const BLOCK = 127 * LANES;

/** Each CR, and each LF that does not follow one. `afterCr` is 1 if a CR stands before `start` in the input. */
export function countBreaks(start: i32, end: i32, afterCr: i32): i32 {
  // The loop judges the first byte by the one before it in memory, which need not be the one before it in the input.
  let count = byteAt(start) === Byte.Lf ? i32(byteAt(start - 1) === Byte.Cr) - afterCr : 0;
  const cr = all(Byte.Cr);
  const lf = all(Byte.Lf);
  for (let at = start; at < end; ) {
    let counts = all(0);
    for (const blockEnd = min(at + BLOCK, end); at < blockEnd; at += LANES) {
      const bytes = v128.load(at);
      const feeds = v128.andnot(i8x16.eq(bytes, lf), i8x16.eq(v128.load(at - 1), cr));
      counts = i8x16.sub(counts, either(i8x16.eq(bytes, cr), feeds));
    }
    // The multiplication adds the four sums of 16 bits into the highest of them.
    const pairs = i16x8.extadd_pairwise_i8x16_u(counts);
    count += <i32>(((<u64>i64x2.extract_lane(pairs, 0) + i64x2.extract_lane(pairs, 1)) * 0x0001000100010001) >>> 48);
  }
  return count;
}

/** Each byte that is not of the form 10xxxxxx. */
export function countCharacters(start: i32, end: i32): i32 {
  let count = end - start;
  for (let at = start; at < end; at += LANES) count -= popcnt(bits(below(v128.load(at), 0xc0)));
  return count;
}
