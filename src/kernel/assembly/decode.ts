import { Byte, Reference, Replace } from "../../common/constants";
import { Area } from "../layout";
import { readReference } from "./references";
import { below, bits, byteAt, either, is, LANES } from "./vector";

/**
 * Turns the checked UTF-8 in `Scratch`, which a NUL ends, into UTF-16 in `Text`, replacing what `replace` says.
 * Returns the address after it.
 */
export function decode(replace: i32): i32 {
  let at: i32 = Area.Scratch;
  let out: i32 = Area.Text;
  while (true) {
    const bytes = v128.load(at);
    v128.store(out, i16x8.extend_low_i8x16_u(bytes));
    v128.store(out, i16x8.extend_high_i8x16_u(bytes), LANES);
    let odd = below(bytes, Byte.Space);
    if (!(replace & Replace.Spaces)) odd = v128.andnot(odd, either(is(bytes, Byte.Lf), is(bytes, Byte.Tab)));
    const stops = bits(either(odd, is(bytes, Byte.Amp)));
    if (stops === 0) {
      at += LANES;
      out += 2 * LANES;
      continue;
    }
    at += ctz(stops);
    out += 2 * ctz(stops);
    do {
      let code = byteAt(at);
      if (code >= 0xc0) {
        code = ((code & 0x1f) << 6) | (byteAt(at + 1) & 0x3f);
        const lead = byteAt(at);
        at += 2;
        if (lead >= 0xe0) code = ((code & 0x3ff) << 6) | (byteAt(at++) & 0x3f);
        if (lead >= 0xf0) code = ((code & 0x7fff) << 6) | (byteAt(at++) & 0x3f);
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
    } while (byteAt(at) >= Byte.NonAscii);
  }
}
