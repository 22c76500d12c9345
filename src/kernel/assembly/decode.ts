import { Byte, Reference, Replace } from "../../common/constants";
import { Area } from "../layout";
import { readReference } from "./references";
import { all, below, bits, byteAt, LANES, zipBack, zipFront } from "./vector";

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
 * Decodes the characters of up to three bytes that end in the `wanted` lanes of the vector at `at`, and returns the
 * address after them. Every lane is decoded as if it ended a character, and those that do not are then left out.
 */
function decodeVector(at: i32, last: v128, out: i32, wanted: i32): i32 {
  // `middle` is zero for ASCII, and `first` is zero for all but a character of three bytes.
  const middle = v128.and(v128.load(at - 1), below(last, 0xc0));
  const first = i8x16.sub_sat_u(v128.load(at - 2), all(0xe0));
  const low = v128.or(v128.and(last, all(0x7f)), v128.and(i16x8.shl(middle, 6), all(0xc0)));
  const high = v128.or(v128.and(i16x8.shr_u(middle, 2), all(0x0f)), i16x8.shl(first, 4));
  const kept = wanted & ~bits(below(v128.load(at, 1), 0xc0));
  out = gather(out, zipFront(low, high), kept & 0xff);
  return gather(out, zipBack(low, high), kept >> 8);
}

/** A byte that starts a four-byte character. It is put after the text for a while, so that the loop stops there. */
const END_MARK = 0xf0;

/** For each value of a byte's low four bits, the byte with those bits that cannot be decoded by the vector, if any. */
function stopsFor(replace: i32): v128 {
  // Lanes 0 to 4 hold the first bytes of four-byte characters. The rest start as 0xFF, which UTF-8 never has.
  let stops = i64x2(0xfffffff4f3f2f1f0, -1);
  if (replace & Replace.References) stops = i8x16.replace_lane(stops, 0x6, <i8>Byte.Amp);
  if (replace & (Replace.LineEnds | Replace.Spaces)) stops = i8x16.replace_lane(stops, 0xd, <i8>Byte.Cr);
  if (!(replace & Replace.Spaces)) return stops;
  return i8x16.replace_lane(i8x16.replace_lane(stops, 0x9, <i8>Byte.Tab), 0xa, <i8>Byte.Lf);
}

/** Turns checked UTF-8 into UTF-16 in `Text`, replacing what `replace` says. Returns the address after it. */
export function decode(start: i32, end: i32, replace: i32): i32 {
  const stopBytes = stopsFor(replace);
  const byteAfter = byteAt(end);
  store<u8>(end, END_MARK);
  let at = start;
  let out: i32 = Area.Text;
  while (true) {
    const bytes = v128.load(at);
    const stops = bits(i8x16.eq(i8x16.swizzle(stopBytes, v128.and(bytes, all(0x0f))), bytes));
    const wanted = (stops - 1) & ~stops & 0xffff;
    if (bits(bytes) & wanted) out = decodeVector(at, bytes, out, wanted);
    else {
      v128.store(out, i16x8.extend_low_i8x16_u(bytes));
      v128.store(out, i16x8.extend_high_i8x16_u(bytes), LANES);
      out += 2 * popcnt(wanted);
    }
    if (stops === 0) {
      at += LANES;
      continue;
    }
    at += ctz(stops);
    if (at === end) break;
    let code = byteAt(at);
    if (code >= 0xf0) {
      code = ((code & 7) << 18) | ((byteAt(at + 1) & 0x3f) << 12) | ((byteAt(at + 2) & 0x3f) << 6);
      code |= byteAt(at + 3) & 0x3f;
      at += 4;
    } else if (code === Byte.Amp) {
      const reference = readReference(at);
      code = reference >> Reference.CodeShift;
      at += reference & Reference.LengthMask;
    } else {
      at++;
      if (code === Byte.Cr && replace & Replace.LineEnds && byteAt(at) === Byte.Lf) at++;
      code = replace & Replace.Spaces ? Byte.Space : Byte.Lf;
    }
    if (code > 0xffff) {
      store<u16>(out, <u16>(0xd7c0 + (code >> 10)));
      out += 2;
      code = 0xdc00 | (code & 0x3ff);
    }
    store<u16>(out, <u16>code);
    out += 2;
  }
  store<u8>(end, <u8>byteAfter);
  return out;
}
