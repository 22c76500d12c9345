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

/** The first eight lanes of `a` and of `b`, in turns. */
export function zipFront(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
}

/** The last eight lanes of `a` and of `b`, in turns. */
export function zipBack(a: v128, b: v128): v128 {
  return i8x16.shuffle(a, b, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
}
