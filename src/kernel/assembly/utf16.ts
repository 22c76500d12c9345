// Turns UTF-16 into UTF-8 by arithmetic, sixteen characters at a time. It needs no table of characters.
import { Byte } from "../../common/constants";
import { Area } from "../layout";
import { all, bits, either, is, LANES, zipBack, zipFront } from "./vector";

// Each character is first spread over four lanes: a lead byte, a middle byte, its last byte, and nothing.
for (let absent = 0; absent < 256; absent++) {
  for (let lane = 0, at = Area.Packs + absent * LANES; lane < LANES; lane++) {
    const place = lane & 3;
    store<u8>(at, <u8>lane);
    at += i32(place === 2) | (i32(place < 2) & ~(absent >> ((lane >> 2) * 2 + place)));
  }
}

/** Stores four spread characters, and returns the address after them. `absent` has two bits for each: no lead, no middle. */
function packFour(out: i32, characters: v128, absent: i32): i32 {
  v128.store(out, i8x16.swizzle(characters, v128.load(absent * LANES, Area.Packs)));
  return out + 12 - popcnt(absent);
}

/** Each 16-bit lane of `starts` has a character's lead and middle bytes, and the same lane of `ends` its last byte. */
function packEight(out: i32, starts: v128, ends: v128, absent: i32): i32 {
  out = packFour(out, i16x8.shuffle(starts, ends, 0, 8, 1, 9, 2, 10, 3, 11), absent & 0xff);
  return packFour(out, i16x8.shuffle(starts, ends, 4, 12, 5, 13, 6, 14, 7, 15), absent >> 8);
}

/** Writes sixteen characters, given as their low and high bytes. Returns the address after them. */
function encode(out: i32, low: v128, high: v128, isAscii: v128): i32 {
  const hasNoLead = is(v128.and(high, all(0xf8)), 0);
  const lead = either(i16x8.shr_u(v128.and(high, all(0xf0)), 4), all(0xe0));
  const middleBits = either(i16x8.shl(v128.and(high, all(0x0f)), 2), i16x8.shr_u(v128.and(low, all(0xc0)), 6));
  // A middle byte with no lead before it starts its character, so it begins with 110 and not with 10.
  const middle = either(either(middleBits, all(0x80)), v128.and(hasNoLead, all(0x40)));
  const last = either(v128.and(low, either(isAscii, all(0x3f))), v128.andnot(all(0x80), isAscii));
  const front = bits(zipFront(hasNoLead, isAscii));
  out = inline.always(packEight(out, zipFront(lead, middle), i16x8.extend_low_i8x16_u(last), front));
  const back = bits(zipBack(hasNoLead, isAscii));
  return inline.always(packEight(out, zipBack(lead, middle), i16x8.extend_high_i8x16_u(last), back));
}

/** Works as `transcode` does. It leaves surrogates, U+FFFE and U+FFFF to the scanner. */
export function transcodeUtf16(at: i32, end: i32, isBigEndian: bool): i32 {
  const lowByte = i16x8.shr_u(all(0xff), 8);
  let out: i32 = Area.Text;
  for (; at + 2 * LANES <= end; at += 2 * LANES) {
    const front = v128.load(at);
    const back = v128.load(at, LANES);
    const even = i8x16.narrow_i16x8_u(v128.and(front, lowByte), v128.and(back, lowByte));
    const odd = i8x16.narrow_i16x8_u(i16x8.shr_u(front, 8), i16x8.shr_u(back, 8));
    const low = isBigEndian ? odd : even;
    const high = isBigEndian ? even : odd;
    const isAscii = is(either(high, v128.and(low, all(Byte.NonAscii))), 0);
    if (bits(isAscii) === 0xffff) {
      v128.store(out, low);
      out += LANES;
      continue;
    }
    const isSurrogate = is(v128.and(high, all(0xf8)), 0xd8);
    if (bits(either(isSurrogate, is(v128.and(high, either(low, all(1))), 0xff))) !== 0) break;
    out = encode(out, low, high, isAscii);
  }
  store<i32>(Area.TranscodedEnd, out);
  return at;
}
