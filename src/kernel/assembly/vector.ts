// Sixteen bytes at a time. A comparison gives a vector of all-ones and all-zeros lanes, and `bits` a bit for each.
import { Area } from "../layout";

export const LANES = 16;

for (let at = 0; at < 256 * LANES; at++) store<u8>(at, <u8>(at / LANES), Area.Repeats);

/** `byte` in every lane. V8 would build a constant vector anew at each use, in four instructions; this takes one. */
export function all(byte: i32): v128 {
  return v128.load(Area.Repeats + byte * LANES);
}

export function is(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, all(byte));
}

/** Compares as signed, so bytes from 0x80 are below all of ASCII. */
export function below(bytes: v128, byte: i32): v128 {
  return i8x16.lt_s(bytes, all(byte));
}

/** Non-zero in each lane whose byte, unsigned, is at least `byte`. */
export function excess(bytes: v128, byte: i32): v128 {
  return i8x16.sub_sat_u(bytes, all(byte - 1));
}

export function atMost(bytes: v128, byte: i32): v128 {
  return i8x16.eq(i8x16.min_u(bytes, all(byte)), bytes);
}

export function either(a: v128, b: v128): v128 {
  return v128.or(a, b);
}

export function bits(lanes: v128): i32 {
  return i8x16.bitmask(lanes);
}

export function byteAt(at: i32): i32 {
  return <i32>load<u8>(at);
}
