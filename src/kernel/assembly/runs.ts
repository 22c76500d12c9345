// Runs of characters. Each function returns the address after its run, with the token's flags in the bits above it.
import { Byte, Reference } from "../../common/constants";
import { Flag } from "../../common/token-format";
import { readReference } from "./references";
import { all, atMost, bits, byteAt, either, is, LANES } from "./vector";

export const FLAGS_SHIFT = 24;
export const ADDRESS_MASK = (1 << FLAGS_SHIFT) - 1;

/** "]]", read as a word. */
const BRACKETS = 0x5d5d;

/** The lanes that hold "<" or ">", which differ in one bit. */
function angles(bytes: v128): v128 {
  return is(v128.or(bytes, all(2)), Byte.Gt);
}

/** The flags for the lanes before the first of `stops`. */
function flagsBefore(stops: i32, bytes: v128, replaced: v128): i32 {
  const before = (stops - 1) & ~stops;
  if ((bits(either(bytes, replaced)) & before) === 0) return 0;
  return (bits(bytes) & before ? Flag.NonAscii : 0) | (bits(replaced) & before ? Flag.Escaped : 0);
}

/** Up to a "<" or an entity. It is 0 at "]]>". */
export function text(start: i32): i32 {
  let flags = 0;
  let at = start;
  while (true) {
    const bytes = v128.load(at);
    const stops = bits(either(angles(bytes), is(bytes, Byte.Amp)));
    flags |= inline.always(flagsBefore(stops, bytes, is(bytes, Byte.Cr)));
    if (stops === 0) {
      // The run is long, so its flags are gathered in vectors, and worked out once at the next stop.
      let seen = bytes;
      let returns = is(bytes, Byte.Cr);
      for (at += LANES; ; at += LANES) {
        const next = v128.load(at);
        if (bits(either(angles(next), is(next, Byte.Amp))) !== 0) break;
        seen = either(seen, next);
        returns = either(returns, is(next, Byte.Cr));
      }
      flags |= inline.always(flagsBefore(0, seen, returns));
      continue;
    }
    at += ctz(stops);
    const byte = byteAt(at);
    if (byte === Byte.Lt) return at | (flags << FLAGS_SHIFT);
    if (byte === Byte.Gt) {
      if (load<u16>(at - 2) === BRACKETS) return 0;
      at++;
      continue;
    }
    const length = readReference(at) & Reference.LengthMask;
    if (length === 0) return at | (flags << FLAGS_SHIFT);
    flags |= Flag.Escaped;
    at += length;
  }
}

/** Up to "]]>". If that does not come before `limit`, it is up to `limit`, with `Flag.More`. */
export function cdata(start: i32, limit: i32): i32 {
  // The flags of whole vectors are gathered in these two, and worked out once at the end.
  let seen = all(0);
  let returns = all(0);
  let run = limit | (Flag.More << FLAGS_SHIFT);
  for (let at = start; at < limit; at += LANES) {
    const bytes = v128.load(at);
    const brackets = v128.and(is(bytes, Byte.CloseBracket), is(v128.load(at, 1), Byte.CloseBracket));
    const stops = bits(v128.and(brackets, is(v128.load(at, 2), Byte.Gt)));
    if (stops !== 0) {
      at += ctz(stops);
      if (at + 2 < limit) run = at;
      run |= inline.always(flagsBefore(stops, bytes, is(bytes, Byte.Cr))) << FLAGS_SHIFT;
      break;
    }
    seen = either(seen, bytes);
    returns = either(returns, is(bytes, Byte.Cr));
  }
  return run | (inline.always(flagsBefore(0, seen, returns)) << FLAGS_SHIFT);
}

/** Up to the closing quote. It is 0 at a "<" or an entity. */
export function value(start: i32, quote: i32): i32 {
  let flags = 0;
  let at = start;
  while (true) {
    const bytes = v128.load(at);
    const quotes = either(is(bytes, Byte.Quote), is(bytes, Byte.Apos));
    const stops = bits(either(quotes, either(is(bytes, Byte.Lt), is(bytes, Byte.Amp))));
    flags |= inline.always(flagsBefore(stops, bytes, atMost(bytes, Byte.Space - 1)));
    if (stops === 0) {
      at += LANES;
      continue;
    }
    at += ctz(stops);
    const byte = byteAt(at);
    if (byte === quote) return at | (flags << FLAGS_SHIFT);
    if (byte === Byte.Lt) return 0;
    if (byte === Byte.Amp) {
      if (readReference(at) === 0) return 0;
      flags |= Flag.Escaped;
    }
    at++;
  }
}
