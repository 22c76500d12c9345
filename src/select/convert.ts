// Conversions of text. They never guess: what is not exactly a value of the type is a failure.
import { quote } from "../common/errors.ts";
import type { Op } from "../describe/definition.ts";
import { Failure, MISSING } from "../describe/outcome.ts";
import { parseDate } from "./dates.ts";

const INTEGER = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

function trimmed(value: unknown): string {
  if (typeof value !== "string") throw new TypeError(`Conversions take text, and were given ${typeof value}`);
  return value.trim();
}

/** `parse` returns undefined for text that it does not take. */
function conversion(expected: string, parse: (text: string) => unknown, numeric?: Op["numeric"]): Op {
  return {
    numeric,
    converts: true,
    apply(value) {
      const text = trimmed(value);
      if (text === "") return MISSING;
      const result = parse(text);
      if (result !== undefined) return result;
      const hint = numeric && INTEGER.test(text) ? ". For one of this size, use .bigint()" : "";
      return new Failure("invalid-value", `Expected ${expected}, found ${quote(text)}${hint}`);
    },
  };
}

function parseNumber(text: string): number | undefined {
  const number = DECIMAL.test(text) ? Number(text) : Number.NaN;
  if (!Number.isFinite(number)) return undefined;
  const whole = Math.abs(number) > Number.MAX_SAFE_INTEGER && /^([+-]?\d+)(\.0*)?$/.exec(text);
  return whole && BigInt(whole[1]) !== BigInt(number) ? undefined : number;
}

function parseInteger(text: string): number | undefined {
  return INTEGER.test(text) && Number.isSafeInteger(Number(text)) ? Number(text) : undefined;
}

function convertDate(text: string): unknown {
  // MySQL, and so WordPress, writes this where there is no date.
  if (/^0000-00-00([T ]00:00(:00(\.0+)?)? ?(Z|UTC|\+00:?00)?)?$/.test(text)) return MISSING;
  const date = parseDate(text);
  if (typeof date !== "string") return date;
  const remedy = "Rewrite the text with .map() before .date(), or give a fallback with .catch()";
  return new Failure("invalid-value", `${date} in ${quote(text)}. ${remedy}`);
}

export const TRIM: Op = { converts: true, apply: trimmed };
export const NUMBER: Op = conversion("a number", parseNumber, "number");
export const INT: Op = conversion("an integer", parseInteger, "int");
export const BIGINT: Op = conversion("an integer", (text) => (INTEGER.test(text) ? BigInt(text) : undefined));
export const BOOLEAN: Op = conversion("true, false, 1 or 0", (text) =>
  /^(true|1)$/i.test(text) ? true : /^(false|0)$/i.test(text) ? false : undefined,
);
export const DATE: Op = conversion("a date", convertDate);
