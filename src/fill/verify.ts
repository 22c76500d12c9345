// Fields can get in each other's way, as text("name") and text("name/first") do. So once all values are in a draft,
// each is looked up as a reader would look it up.
import { declaredPrefix } from "../common/grammar.ts";
import { Reads } from "../describe/definition.ts";
import { Failure, MISSING } from "../describe/outcome.ts";
import { describe } from "../write/values.ts";
import type { Draft } from "./draft.ts";
import { type Field, fieldsOf } from "./fields.ts";
import { itemsOf, readsText } from "./fill.ts";
import { invalid, isNothing, isSame, readText, valueAt } from "./values.ts";

/** The elements that a field's path leads to, in document order, whether or not they have a value for it. */
export function elementsOf({ steps }: Field, owner: Draft): Draft[] {
  let elements = [owner];
  for (const step of steps) {
    const parents = elements;
    elements = [];
    for (const { content } of parents) {
      for (const child of content) if (typeof child !== "string" && child.matches(step)) elements.push(child);
    }
  }
  return elements;
}

/** What a text field reads from an element: a value or an `Outcome`. */
export function valueIn(field: Field, element: Draft): unknown {
  const { attribute, reader } = field;
  if (!attribute) return element.isNil ? MISSING : readText(field, element.text(reader.reads === Reads.OwnText));
  const text = element.attribute(attribute);
  return text === undefined ? MISSING : readText(field, text);
}

/** The matches of a field that are not missing. */
export function matchesOf(field: Field, owner: Draft): Draft[] {
  const isText = readsText(field);
  return elementsOf(field, owner).filter((element) => (isText ? valueIn(field, element) !== MISSING : !element.isNil));
}

export function clash(read: string): Failure {
  return invalid(`It would be read back as ${read}, since another field or a predicate has the same place`);
}

function describeRead(value: unknown): string {
  return value === MISSING ? "missing" : value instanceof Failure ? "an error" : describe(value);
}

/** Checks the attributes that `values` names. */
export function verifyAttributes(
  element: Draft,
  values: Record<string, unknown>,
  names: string[],
): Failure | undefined {
  for (const name of names) {
    const [read, given] = [element.attributes.get(name), valueAt(values, name)];
    if (isNothing(given) ? read === undefined : isSame(read, given)) continue;
    return clash(describeRead(read ?? MISSING)).within(name);
  }
}

/** Checks a value that `fillMatch` has accepted. */
export function verifyMatch(field: Field, element: Draft, value: unknown): Failure | undefined {
  if (readsText(field)) {
    const read = valueIn(field, element);
    return isSame(read, value) ? undefined : clash(describeRead(read));
  }
  const record = value as Record<string, unknown>;
  if (field.reader.reads === Reads.Attributes) {
    const names = [...element.attributes.keys()].filter((name) => declaredPrefix(name) === undefined);
    return verifyAttributes(element, record, [...names, ...Object.keys(record)]);
  }
  for (const inner of fieldsOf(field.reader)) {
    const failure = inner.looksBack
      ? undefined
      : verifyField(inner, element, itemsOf(inner, valueAt(record, inner.key)));
    if (failure) return failure.within(inner.key);
  }
}

/** Checks that a field reads as `items`, which is what `itemsOf` made of its value. */
export function verifyField(field: Field, owner: Draft, items: unknown[] | Failure): Failure | undefined {
  if (items instanceof Failure) return items;
  const { many } = field.definition;
  const matches = matchesOf(field, owner);
  if (many && matches.length !== items.length) return clash(`a list of ${matches.length}`);
  if (matches.length < items.length) return clash("missing");
  if (items.length === 0 && matches.length > 0) {
    return clash(readsText(field) ? describeRead(valueIn(field, matches[0])) : "an object");
  }
  for (let n = 0; n < items.length; n++) {
    const failure = verifyMatch(field, matches[n], items[n]);
    if (failure) return many ? failure.within(n) : failure;
  }
}
