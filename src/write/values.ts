import { quote } from "../common/errors.ts";
import type { XmlValue } from "../events/node.ts";
import type { Fail } from "./fail.ts";

/** Names a value of the wrong kind in a message. */
export function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return value instanceof Date ? "a Date" : `an object (${Object.prototype.toString.call(value).slice(8, -1)})`;
}

export function isValue(value: unknown): value is XmlValue {
  if (typeof value === "number") return Number.isFinite(value);
  if (typeof value === "string" || typeof value === "boolean" || typeof value === "bigint") return true;
  return value instanceof Date && !Number.isNaN(value.getTime());
}

export function textOf(value: XmlValue): string {
  if (typeof value === "number") return numberText(value);
  return value instanceof Date ? value.toISOString() : String(value);
}

/** The text of an `XmlValue`. Anything that would come out as `NaN` or `[object Object]` is an error. */
export function valueText(value: unknown, fail: Fail): string {
  if (typeof value === "string") return value;
  return isValue(value) ? textOf(value) : fail("invalid-value", notAValue(value));
}

/** The reason to refuse what `isValue` does not take. */
export function notAValue(found: unknown): string {
  return `Expected a string, finite number, boolean or valid Date, found ${describe(found)}`;
}

/** From here on `String` uses an exponent, which claims no more digits than the number has. */
const FIRST_WITH_EXPONENT = 1e21;

/** `String` pads a large integer with zeros, so that 2 ** 60 would be written as another integer. */
function numberText(value: number): string {
  const size = Math.abs(value);
  return String(size > Number.MAX_SAFE_INTEGER && size < FIRST_WITH_EXPONENT ? BigInt(value) : value);
}
