import { quote, XmlError } from "../common/errors.ts";
import type { Fail } from "./output.ts";

/** A `Fail` for faults that have no place in any output yet. */
export const failUnplaced: Fail = (code, reason) => {
  throw new XmlError(code, reason);
};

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
  if (Number.isFinite(value) || typeof value === "boolean" || typeof value === "bigint") return String(value);
  if (value instanceof Date && !Number.isNaN(value.getTime())) return value.toISOString();
  return fail("invalid-value", `Expected a string, finite number, boolean or valid Date, found ${describe(value)}`);
}
