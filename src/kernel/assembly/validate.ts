import { Byte } from "../../common/constants";
import { all, atMost, below, bits, byteAt, either, excess, is, LANES } from "./vector";

/** The lanes of the vector at `at` that are not well-formed UTF-8, or that end U+FFFE or U+FFFF. */
function wideFaults(at: i32, bytes: v128): v128 {
  const back1 = v128.load(at - 1);
  const back2 = v128.load(at - 2);
  const wanted = either(either(excess(back1, 0xc0), excess(back2, 0xe0)), excess(v128.load(at - 3), 0xf0));
  // A byte must be a continuation exactly where a lead wants one.
  let faults = i8x16.eq(is(wanted, 0), below(bytes, 0xc0));
  faults = either(faults, is(v128.and(bytes, all(0xfe)), 0xc0));
  faults = either(faults, v128.not(atMost(bytes, 0xf4)));
  // Four leads allow only part of the second bytes: the rest are too long a spelling, surrogates, or past U+10FFFF.
  const underA0 = below(bytes, 0xa0);
  const under90 = below(bytes, 0x90);
  faults = either(faults, v128.bitselect(is(back1, 0xe0), is(back1, 0xed), underA0));
  faults = either(faults, v128.bitselect(is(back1, 0xf0), is(back1, 0xf4), under90));
  return either(faults, v128.andnot(v128.and(is(back2, 0xef), is(back1, 0xbf)), below(bytes, 0xbe)));
}

/**
 * The address of the first character from `start` that XML does not allow, or of one just before it. There must be
 * one, such as a NUL at the end. It is replaced by "<" and NUL, at which every scanning loop stops.
 * Without `checksUtf8`, the caller vouches for all characters but those of ASCII.
 */
export function validate(start: i32, checksUtf8: bool): i32 {
  // 0x20 in the lanes numbered as tab, LF and CR, by which a swizzle lifts those three out of the controls.
  const spaceBits = i64x2(0, 0x0000200000202000);
  let at = start;
  let faults = 0;
  for (; faults === 0; at += LANES) {
    const bytes = v128.load(at);
    let lanes = atMost(either(bytes, i8x16.swizzle(spaceBits, bytes)), Byte.Space - 1);
    if (checksUtf8 && bits(either(bytes, v128.load(at - 1))) !== 0) lanes = either(lanes, wideFaults(at, bytes));
    faults = bits(lanes);
  }
  at += ctz(faults) - LANES;
  // The fault may be in the middle of a character, so the one before it is given up too.
  while (at > start && (byteAt(at - 1) & 0xc0) === 0x80) at--;
  if (at > start && byteAt(at - 1) >= Byte.NonAscii) at--;
  store<u16>(at, <u16>Byte.Lt);
  return at;
}
