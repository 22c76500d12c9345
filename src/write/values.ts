import { quote } from "../common/errors.ts";
import type { Fail } from "./fail.ts";

/** Names a value of the wrong kind in a message. */
export function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  return value instanceof Date ? "a Date" : `an object (${Object.prototype.toString.call(value).slice(8, -1)})`;
}

/** The text of an `XmlValue`. Anything that would come out as `NaN` or `[object Object]` is an error. */
export function valueText(value: unknown, fail: Fail): string {
  if (typeof value === "string") return value;
  if (typeof value === "number" && Number.isFinite(value)) return numberText(value);
  if (typeof value === "boolean" || typeof value === "bigint") return String(value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString();
  return fail("invalid-value", `Expected a string, finite number, boolean or valid Date, found ${describe(value)}`);
}

/** From here on `String` uses an exponent, which claims no more digits than the number has. */
const FIRST_WITH_EXPONENT = 1e21;

/** `String` pads a large integer with zeros, so that 2 ** 60 would be written as another integer. */
function numberText(value: number): string {
  const size = Math.abs(value);
  return String(size > Number.MAX_SAFE_INTEGER && size < FIRST_WITH_EXPONENT ? BigInt(value) : value);
}
