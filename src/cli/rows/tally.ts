// What a stage counts for the warnings that can be given only once all has been read. It is plain JSON.
import { type FieldReport, unmatchedField } from "../../build/field-advisor.ts";
import { quote } from "../../common/errors.ts";
import { type NameReport, unmatchedNames } from "../../match/predicate-names.ts";
import { inFlagTerms } from "../input/options.ts";
import { grouped, warn } from "../terminal.ts";

export interface FieldTally extends FieldReport {
  /** Where it has had no match: the document's names that it may be a misspelling of. */
  near: string[];
}

export interface Tally {
  records: number;
  /** Matches that were left out for `xsi:nil`. */
  nils: number;
  /** The warning that the path matched nothing. */
  noMatch?: string;
  fields: FieldTally[];
  /** The names in predicates. */
  names: NameReport[];
}

export function emptyTally(): Tally {
  return { records: 0, nils: 0, fields: [], names: [] };
}

/** The tally of two inputs or parts, the earlier first. */
export function mergeTallies(a: Tally, b: Tally): Tally {
  const fields = b.fields.map((later, n) => mergeFields(a.fields[n] ?? later, later));
  return {
    records: a.records + b.records,
    nils: a.nils + b.nils,
    noMatch: a.noMatch ?? b.noMatch,
    fields: fields.length > 0 ? fields : a.fields,
    names: b.names.length > 0 ? b.names.map((later, n) => mergeNames(a.names[n] ?? later, later)) : a.names,
  };
}

function mergeNames(a: NameReport, b: NameReport): NameReport {
  return { ...a, matched: a.matched || b.matched, reason: a.reason ?? b.reason };
}

function mergeFields(a: FieldTally, b: FieldTally): FieldTally {
  return {
    ...a,
    matched: a.matched || b.matched,
    repeated: a.repeated || b.repeated,
    reason: a.reason ?? b.reason,
    near: a.near.length > 0 ? a.near : b.near,
  };
}

export function warnOfTally({ records, nils, noMatch, fields, names }: Tally, where: string): void {
  if (nils > 0) warn(where, `Matches with xsi:nil="true" are left out: ${grouped(nils)} of those read`);
  if (records + nils === 0 && noMatch) warn(where, noMatch);
  for (const { message } of unmatchedNames(names)) warn(where, inFlagTerms(message));
  if (records === 0) return;
  for (const message of fields.map(fieldWarning)) if (message) warn(where, message);
}

function fieldWarning(field: FieldTally): string | undefined {
  const { key, paths, matched, repeated, near } = field;
  if (repeated) {
    const remedy = `For all, write ${key}[]= in place of ${key}=. For the first alone, add [1] to the step that repeats`;
    return `Field ${quote(key)}: ${paths} has several matches in one record, and all but the first are dropped. ${remedy}`;
  }
  const reason = field.reason ?? (near.length > 0 ? `Did you mean ${near.join(" or ")}?` : undefined);
  return matched || !reason ? undefined : inFlagTerms(unmatchedField({ ...field, reason }).message);
}
