// Puts values into drafts, at the places from which their fields read them.
import { quote } from "../common/errors.ts";
import { declaredPrefix, isQName } from "../common/grammar.ts";
import { Reads } from "../describe/definition.ts";
import { Failure, MISSING } from "../describe/outcome.ts";
import { describe, isValue, notAValue, textOf } from "../write/values.ts";
import type { Draft } from "./draft.ts";
import { type Field, fieldsOf, type PlainStep } from "./fields.ts";
import { fallbackOf, invalid, isNothing, isRecord, refused, textFor, valueAt } from "./values.ts";

/** As deep as a document is read by default. A record that holds itself ends here. */
const MOST_DEPTH = 1024;

export function readsText({ reader }: Field): boolean {
  return reader.reads === Reads.Text || reader.reads === Reads.OwnText;
}

/** Whether `value` is the field's default, and one such as `null` that only the lack of a match can give. */
export function isBareDefault(field: Field, value: unknown): boolean {
  if (field.definition.ops.length === 0 || !Object.is(value, fallbackOf(field))) return false;
  if (field.definition.many) return !Array.isArray(value);
  return readsText(field) ? textFor(field, value) instanceof Failure : !isRecord(value);
}

/** The values that a field needs a match for: none, one, or the items of its list. */
export function itemsOf(field: Field, value: unknown): unknown[] | Failure {
  const { many, optional } = field.definition;
  if (isNothing(value)) {
    return optional || fallbackOf(field) !== MISSING
      ? []
      : new Failure("missing-field", "The record has no value for it");
  }
  if (isBareDefault(field, value)) return [];
  if (!many) return [value];
  if (!Array.isArray(value)) return invalid(`Expected an array, found ${describe(value)}`);
  const fallback = value.length === 0 ? fallbackOf(field) : MISSING;
  if (fallback === MISSING || (Array.isArray(fallback) && fallback.length === 0)) return value;
  return invalid("An empty list would be read back as the default");
}

/**
 * A new element is shared only by steps that say the same, so that `link` and `link[@rel='self']` each get their own.
 */
export function canServe(element: Draft, step: PlainStep): boolean {
  return element.madeFor === undefined ? element.matches(step) : element.madeFor === step.key;
}

/**
 * The first `count` elements at a path below `owner`, which are made where they are lacking. Only its last step
 * repeats.
 */
export function elementsAt(owner: Draft, steps: PlainStep[], count: number): Draft[] {
  let elements = [owner];
  for (let n = 0; n < steps.length; n++) {
    const step = steps[n];
    const isLast = n === steps.length - 1;
    const parents = elements;
    let rival: Draft | undefined;
    elements = [];
    for (const parent of parents) {
      for (const child of parent.content) {
        if (typeof child === "string" || child.localName !== step.test.localName) continue;
        if (canServe(child, step)) elements.push(child);
        else if (isLast && parent === parents[0] && child.matches(step)) rival ??= child;
      }
    }
    // A field takes its first match, so its element must come before one that was made for a narrower step.
    while (elements.length < (isLast ? count : 1)) elements.push(parents[0].addChild(step, rival));
  }
  return elements;
}

/** Sets the attributes that `attrs()` reads. One whose value is nothing is removed. */
export function fillAttributes(element: Draft, values: Record<string, unknown>): Failure | undefined {
  for (const [name, value] of Object.entries(values)) {
    if (!isQName(name) || declaredPrefix(name) !== undefined)
      return invalid(`attrs() never reads the name ${quote(name)}`);
    if (isNothing(value)) element.attributes.delete(name);
    else if (isValue(value)) element.setNamedAttribute(name, textOf(value));
    else return invalid(notAValue(value)).within(name);
  }
}

/** Puts one value into the element that a field's path leads to. */
export function fillMatch(field: Field, element: Draft, value: unknown, depth = 0): Failure | undefined {
  const { attribute, reader } = field;
  if (!attribute) element.clearNil();
  if (readsText(field)) {
    const text = textFor(field, value);
    if (text instanceof Failure) return text;
    const own = reader.reads === Reads.OwnText;
    if (attribute) element.setAttribute(attribute, text);
    else if (element.text(own) !== text) element.setText(text, own);
    return undefined;
  }
  if (!isRecord(value)) return invalid(`Expected an object, found ${describe(value)}`);
  if (reader.reads === Reads.Attributes) return fillAttributes(element, value);
  if (depth > MOST_DEPTH) return invalid(`The record holds itself, or is nested more than ${MOST_DEPTH} deep`);
  for (const inner of fieldsOf(reader)) {
    const failure = inner.looksBack ? undefined : fillField(inner, element, valueAt(value, inner.key), depth + 1);
    if (failure) return failure.within(inner.key);
  }
}

function fillField(field: Field, owner: Draft, value: unknown, depth: number): Failure | undefined {
  const items = field.refusal ? refused(field) : itemsOf(field, value);
  if (items instanceof Failure) return items;
  if (items.length === 0) return undefined;
  const elements = elementsAt(owner, field.steps, items.length);
  if (elements.length < items.length) return invalid("Its path has room for only one item");
  for (let n = 0; n < items.length; n++) {
    const failure = fillMatch(field, elements[n], items[n], depth);
    if (failure) return field.definition.many ? failure.within(n) : failure;
  }
}
