// Sixteen bytes at a time. A comparison gives a vector of all-ones and all-zeros lanes, and `bits` a bit for each.
export const LANES = 16;

export function is(bytes: v128, byte: i32): v128 {
  return i8x16.eq(bytes, i8x16.splat(<i8>byte));
}

/** Compares as signed, so bytes from 0x80 are below all of ASCII. */
export function below(bytes: v128, byte: i32): v128 {
  return i8x16.lt_s(bytes, i8x16.splat(<i8>byte));
}

/** Non-zero in each lane whose byte, unsigned, is at least `byte`. */
export function excess(bytes: v128, byte: i32): v128 {
  return i8x16.sub_sat_u(bytes, i8x16.splat(<i8>(byte - 1)));
}

export function atMost(bytes: v128, byte: i32): v128 {
  return i8x16.eq(i8x16.min_u(bytes, i8x16.splat(<i8>byte)), bytes);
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
