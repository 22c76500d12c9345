// Tells which types a value could have, with nothing lost: a leading zero, a plus sign or a digit too many keeps it text.
import { Byte } from "../decode/bytes.ts";
import { decodeAscii } from "../decode/strings.ts";
import { DATE } from "../select/convert.ts";

/** The types that every value so far could have, as bits. */
export const enum Fits {
  Nothing = 0,
  Integer = 1,
  Decimal = 2,
  Boolean = 4,
  /** A date and time with a zone. */
  Instant = 8,
  /** A date, or a date and time, without a zone. */
  LocalTime = 16,
  /** Beside one of the two above: it is no finer than a millisecond, so a `Date` holds it. */
  Milliseconds = 32,
  Plain = Integer | Decimal | Boolean,
  Anything = Plain | Instant | LocalTime | Milliseconds,
}

export type ValueType = "text" | "integer" | "decimal" | "boolean" | "timestamp";

/** A double holds any number of this many digits. */
const EXACT_DIGITS = 15;
/** No value of a type other than text is longer. */
export const LONGEST_TYPED = 64;

/** An exponent needs a point or a sign beside it, since `12E3` is more often a code than a number. */
const NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+(?:e[-+]?\d+)?|e[-+]\d+)?$/i;
const ISO_8601 =
  /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d)?)(?:(?<=:\d\d:\d\d)\.(\d{1,6})0*)?(Z|[+-](?:[01]\d|2[0-3]):?[0-5]\d)?)?$/;
const RFC_822 = /^(?:[A-Z][a-z]{2}, )?\d\d? [A-Z][a-z]{2} \d{4} \d\d:\d\d(?::[0-5]\d)? (?:[A-Z]{3,4}|UT|Z|[+-]\d{4})$/;

export function typeOf(fits: Fits): ValueType {
  if (fits & Fits.Integer) return "integer";
  if (fits & Fits.Decimal) return "decimal";
  if (fits & Fits.Boolean) return "boolean";
  return fits & (Fits.Instant | Fits.LocalTime) ? "timestamp" : "text";
}

/** The types of a value that is not empty, and has no white space around it. */
export function fitsOfText(text: string): Fits {
  if (text.length > LONGEST_TYPED) return Fits.Nothing;
  if (text === "true" || text === "false") return Fits.Boolean;
  if (NUMBER.test(text)) return fitsOfNumber(text);
  const iso = ISO_8601.exec(text);
  if (!iso) return RFC_822.test(text) && readDate(text) ? Fits.Instant | Fits.Milliseconds : Fits.Nothing;
  const [, day, , fraction = "", zone] = iso;
  if (!isDay(day)) return Fits.Nothing;
  return (zone ? Fits.Instant : Fits.LocalTime) | (/^\d{0,3}0*$/.test(fraction) ? Fits.Milliseconds : 0);
}

/** Like `fitsOfText`, for ASCII with nothing to replace. It makes no string for a short, plain number. */
export function fitsOfBytes(bytes: Uint8Array, start: number, end: number): Fits {
  if (end - start > LONGEST_TYPED) return Fits.Nothing;
  const first = bytes[start] === Byte.Minus ? start + 1 : start;
  let point = end;
  let at = first;
  for (; at < end; at++) {
    const byte = bytes[at];
    if (byte === Byte.Dot && point === end) point = at;
    else if (byte < Byte.Zero || byte > Byte.Zero + 9) break;
  }
  const isPlain = at === end && point > first && point !== end - 1 && end - first <= EXACT_DIGITS;
  if (!isPlain || (bytes[first] === Byte.Zero && point === end && end - start > 1)) {
    return fitsOfText(decodeAscii(bytes, start, end));
  }
  if (bytes[first] === Byte.Zero && point > first + 1) return Fits.Nothing;
  return point === end ? Fits.Integer | Fits.Decimal : Fits.Decimal;
}

/** The microseconds since 1970 of a value that fits a timestamp. One without a zone is counted as if in UTC. */
export function microseconds(text: string): bigint {
  const iso = ISO_8601.exec(text);
  if (!iso) return BigInt((readDate(text) as Date).getTime()) * 1000n;
  const [, day, time = "00:00", fraction = "", zone = "Z"] = iso;
  const whole = Date.parse(`${day}T${time}${zone.replace(/^(...)(\d\d)$/, "$1:$2")}`);
  return BigInt(whole) * 1000n + BigInt(fraction.padEnd(6, "0"));
}

function fitsOfNumber(text: string): Fits {
  const number = Number(text);
  if (/^-?\d+(\.0+)?$/.test(text) && !Number.isSafeInteger(number)) return Fits.Nothing;
  if (/^-?\d+$/.test(text) && text !== "-0") return Fits.Integer | Fits.Decimal;
  return significantDigits(String(number)) === significantDigits(text) ? Fits.Decimal : Fits.Nothing;
}

function significantDigits(number: string): string {
  return number.replace(/e.*|[-.]/gi, "").replace(/^0+|0+$/g, "");
}

function isDay(day: string): boolean {
  // Every month has these days, so only the last three need a calendar.
  return /-(0[1-9]|1[0-2])-(0[1-9]|1\d|2[0-8])$/.test(day) || readDate(day) !== undefined;
}

function readDate(text: string): Date | undefined {
  const date = DATE.apply(text as never, undefined as never);
  return date instanceof Date ? date : undefined;
}
