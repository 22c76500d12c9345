import { Byte, Reference, Replace } from "../../common/constants";
import { Area } from "../layout";
import { readReference } from "./references";
import { all, below, bits, byteAt, either, is, LANES } from "./vector";

for (let kept = 0; kept < 256; kept++) {
  for (let unit = 0, at = Area.Gathers + kept * LANES; unit < 8; unit++) {
    store<u16>(at, <u16>(0x0100 + 0x0202 * unit));
    at += 2 * ((kept >> unit) & 1);
  }
}

/** Stores those of eight UTF-16 units that have a bit in `kept`, and returns the address after them. */
function gather(out: i32, units: v128, kept: i32): i32 {
  v128.store(out, i8x16.swizzle(units, v128.load(kept * LANES, Area.Gathers)));
  return out + 2 * popcnt(kept);
}

/**
 * Decodes the characters of up to three bytes that start in the `wanted` lanes of the vector at `at`, and returns the
 * address after them. Every lane is decoded as if it started a character, and those that do not are then left out.
 */
function decodeVector(at: i32, out: i32, wanted: i32): i32 {
  const first = v128.load(at);
  const second = v128.load(at, 1);
  const isWide = below(first, 0);
  const hasThree = v128.andnot(isWide, below(first, 0xe0));
  const middle = v128.bitselect(second, first, hasThree);
  const last = v128.bitselect(v128.load(at, 2), second, hasThree);
  const low = v128.bitselect(v128.bitselect(last, i16x8.shl(middle, 6), all(0x3f)), first, isWide);
  const top = i16x8.shl(v128.and(first, hasThree), 4);
  const high = v128.and(v128.bitselect(i16x8.shr_u(middle, 2), top, all(0x0f)), isWide);
  const kept = wanted & ~bits(below(first, 0xc0));
  out = gather(out, i8x16.shuffle(low, high, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23), kept & 0xff);
  return gather(out, i8x16.shuffle(low, high, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31), kept >> 8);
}

/**
 * Turns the checked UTF-8 in `Scratch`, which a NUL ends, into UTF-16 in `Text`, replacing what `replace` says.
 * Returns the address after it.
 */
export function decode(replace: i32): i32 {
  let at: i32 = Area.Scratch;
  let out: i32 = Area.Text;
  while (true) {
    const bytes = v128.load(at);
    // As signed bytes, the leads of four-byte characters lie just below the controls.
    let odd = v128.andnot(below(bytes, Byte.Space), below(bytes, 0xf0));
    if (!(replace & Replace.Spaces)) odd = v128.andnot(odd, either(is(bytes, Byte.Lf), is(bytes, Byte.Tab)));
    const stops = bits(either(odd, is(bytes, Byte.Amp)));
    if (bits(bytes) !== 0) out = decodeVector(at, out, (stops - 1) & ~stops & 0xffff);
    else {
      v128.store(out, i16x8.extend_low_i8x16_u(bytes));
      v128.store(out, i16x8.extend_high_i8x16_u(bytes), LANES);
      out += 2 * ctz(stops | (1 << LANES));
    }
    if (stops === 0) {
      at += LANES;
      continue;
    }
    at += ctz(stops);
    let code = byteAt(at);
    if (code >= 0xf0) {
      code = ((code & 7) << 18) | ((byteAt(at + 1) & 0x3f) << 12) | ((byteAt(at + 2) & 0x3f) << 6);
      code |= byteAt(at + 3) & 0x3f;
      at += 4;
    } else if (code === 0) return out;
    else if (code === Byte.Amp && replace & Replace.References) {
      const reference = readReference(at);
      code = reference >> Reference.CodeShift;
      at += reference & Reference.LengthMask;
    } else {
      at++;
      if (code === Byte.Cr && replace & Replace.LineEnds) {
        code = Byte.Lf;
        if (byteAt(at) === Byte.Lf) at++;
      }
      if (code < Byte.Space && replace & Replace.Spaces) code = Byte.Space;
    }
    if (code > 0xffff) {
      store<u16>(out, <u16>(0xd7c0 + (code >> 10)));
      out += 2;
      code = 0xdc00 | (code & 0x3ff);
    }
    store<u16>(out, <u16>code);
    out += 2;
  }
}
