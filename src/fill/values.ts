// Decides what a field's value is written as, and refuses one that would not be read back.
import { type Place, XmlRecordError } from "../common/errors.ts";
import { applyOps, type Site } from "../describe/definition.ts";
import { Failure, MISSING, Outcome } from "../describe/outcome.ts";
import { sources } from "../match/near.ts";
import { describe, isValue, notAValue, textOf } from "../write/values.ts";
import type { Field } from "./fields.ts";

/** No op that can be written back looks at its site. */
const NO_SITE = undefined as unknown as Site;

export function invalid(reason: string): Failure {
  return new Failure("invalid-value", reason);
}

/** A fault of the selector or the call, and not of the data. It is thrown as a `TypeError`. */
export function misuse(reason: string): Failure {
  return new Failure("invalid-value", reason, { fatal: true });
}

export function refused({ refusal, definition }: Field): Failure {
  return misuse(`A selector with ${refusal} cannot be written back. Its path is ${sources(definition)}`);
}

export function raise({ code, reason, details: { field, fatal } }: Failure, place: Place): never {
  const message = field ? `Field "${field}": ${reason}` : reason;
  throw fatal ? new TypeError(message) : new XmlRecordError(code, message, place, field);
}

export function isRecord(value: unknown): value is Record<string, unknown> {
  return Object.prototype.toString.call(value) === "[object Object]";
}

export function isNothing(value: unknown): value is null | undefined {
  return value === undefined || value === null;
}

/** The value of a key, where what every object inherits, such as `constructor`, does not count. */
export function valueAt(record: Record<string, unknown>, key: string): unknown {
  return key in Object.prototype && !Object.hasOwn(record, key) ? undefined : record[key];
}

/** What reading makes of one match's text: a value or an `Outcome`. */
export function readText({ ops }: Field, text: string): unknown {
  return applyOps(ops, text, NO_SITE, false);
}

/** What reading gives for a field with no match: its default, an empty list or `MISSING`. */
export function fallbackOf({ definition }: Field): unknown {
  return applyOps(definition.ops, definition.many ? [] : MISSING, NO_SITE, false);
}

/** Whether what was read is the value that was given. As text, 9 and "9" are the same. */
export function isSame(read: unknown, given: unknown): boolean {
  if (Object.is(read, given)) return true;
  if (read instanceof Outcome || !isValue(read) || !isValue(given)) return false;
  return typeof read === "number" && typeof given === "number" ? false : textOf(read) === textOf(given);
}

/** The text that a field reads as `value`. It is never one that only `.catch()` would make right. */
export function textFor(field: Field, value: unknown): string | Failure {
  let failure: Failure;
  if (isValue(value)) {
    const text = Object.is(value, -0) && field.conversions.length > 0 ? "-0" : textOf(value);
    const read = applyOps(field.conversions, text, NO_SITE, false);
    if (isSame(read, value)) return text;
    const found = read === MISSING ? "missing" : describe(read);
    failure = invalid(
      read instanceof Failure
        ? `The value could not be read back. ${read.reason}`
        : `${describe(value)} would be read back as ${found}`,
    );
  } else failure = invalid(notAValue(value));
  // In a list, an empty match gives the item's default.
  return Object.is(readText(field, ""), value) ? "" : failure;
}
