// Tells the numbers that can be copied into a row as they stand.
import { Byte } from "../../common/constants";
import { byteAt } from "./vector";

/** A double keeps any decimal with this many digits, and JavaScript prints it with the same ones. */
const SAFE_DIGITS = 15;
/** "0.000000", read as a little-endian word. JavaScript gives a number that starts so an exponent. */
const TINY: u64 = 0x3030303030302e30;

function digitsEnd(at: i32, end: i32): i32 {
  while (at < end && <u32>(byteAt(at) - Byte.Zero) < 10) at++;
  return at;
}

/** The address after the whole part, if the range is digits with perhaps a point between two of them. Otherwise 0. */
export function wholePartEnd(start: i32, end: i32): i32 {
  const point = digitsEnd(start, end);
  if (point === start) return 0;
  return point === end || (byteAt(point) === Byte.Dot && point + 1 < end && digitsEnd(point + 1, end) === end)
    ? point
    : 0;
}

/** If JavaScript prints a range's number as a first part of that range, the address after that part. Otherwise 0. */
export function printedEnd(start: i32, end: i32, mayHavePoint: bool): i32 {
  const first = start + i32(byteAt(start) === Byte.Minus);
  const point = wholePartEnd(first, end);
  if (point === 0 || (point < end && !mayHavePoint)) return 0;
  let last = end;
  if (point < end) {
    while (byteAt(last - 1) === Byte.Zero) last--;
    if (last === point + 1) last = point;
  }
  const hasFraction = last > point;
  if (last - first - i32(hasFraction) > SAFE_DIGITS) return 0;
  if (byteAt(first) !== Byte.Zero) return last;
  const hasLeadingZero = point > first + 1;
  const isMinusZero = first > start && !hasFraction;
  return hasLeadingZero || isMinusZero || (hasFraction && load<u64>(first) === TINY) ? 0 : last;
}
