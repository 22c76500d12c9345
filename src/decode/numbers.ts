import { Byte } from "./bytes.ts";

/** With no more digits than this, both sides of the division below are exact, so it rounds as `Number` does. */
const MOST_DIGITS = 15;
const POWERS_OF_TEN = Float64Array.from({ length: MOST_DIGITS + 1 }, (_, n) => Number(`1e${n}`));

/** The number that a range of bytes spells, if it is short and plain, such as `-12.5`. Otherwise NaN. */
export function readDecimal(bytes: Uint8Array, start: number, end: number, mayHaveFraction: boolean): number {
  const negative = bytes[start] === Byte.Minus;
  const first = negative ? start + 1 : start;
  if (first >= end || end - first > MOST_DIGITS) return Number.NaN;
  let digits = 0;
  let point = end;
  for (let at = first; at < end; at++) {
    const digit = bytes[at] - Byte.Zero;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === Byte.Dot && point === end && at > first && mayHaveFraction) point = at;
    else return Number.NaN;
  }
  const value = point === end ? digits : digits / POWERS_OF_TEN[end - point - 1];
  return negative ? -value : value;
}
