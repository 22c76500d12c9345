import { quote, XmlError } from "../common/errors.ts";
import { isQName } from "../common/grammar.ts";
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

const MOST_NAMES = 4096;
const LONGEST_NAME = 128;

/** The prefixes of the names that have passed the check, which then costs one look-up. */
const prefixes = /* @__PURE__ */ new Map<string, string>();

/** Checks the name of an element or attribute, and gives its prefix. */
export function prefixOf(name: string, fail: Fail): string {
  const known = prefixes.get(name);
  if (known !== undefined) return known;
  if (typeof name !== "string" || !isQName(name)) fail("invalid-name", `Expected an XML name, found ${describe(name)}`);
  const prefix = name.slice(0, Math.max(0, name.indexOf(":")));
  if (prefixes.size === MOST_NAMES) prefixes.clear();
  if (name.length <= LONGEST_NAME) prefixes.set(name, prefix);
  return prefix;
}
