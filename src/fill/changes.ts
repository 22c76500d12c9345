// Changes some of a record's fields in a draft of its element, for `update`.
import { type Reader, Reads } from "../describe/definition.ts";
import { Failure } from "../describe/outcome.ts";
import { describe } from "../write/values.ts";
import type { Draft } from "./draft.ts";
import { type Field, fieldsOf, isWritable, type PlainStep } from "./fields.ts";
import { canServe, elementsAt, fillAttributes, fillMatch, isBareDefault, readsText } from "./fill.ts";
import { invalid, isNothing, isRecord, isSame, misuse, refused, valueAt } from "./values.ts";
import { clash, elementsOf, matchesOf, valueIn, verifyAttributes, verifyField } from "./verify.ts";

type Values = Record<string, unknown>;

/** Checks one change, after all the others have been made. */
type Check = () => Failure | undefined;

/**
 * Makes `changes` in a record's element. `record` is what was read from it. After a failure, the draft is of no use.
 */
export function applyChanges(reader: Reader, element: Draft, changes: unknown, record: unknown): Failure | undefined {
  const result = changeRecord(reader, element, changes, record);
  return result instanceof Failure ? result : result();
}

function changeRecord(reader: Reader, element: Draft, changes: unknown, record: unknown): Check | Failure {
  if (!isRecord(changes)) return invalid(`Expected an object, found ${describe(changes)}`);
  if (reader.reads === Reads.Attributes) {
    return fillAttributes(element, changes) ?? (() => verifyAttributes(element, changes, Object.keys(changes)));
  }
  const fields = fieldsOf(reader);
  const checks: [key: string, check: Check][] = [];
  for (const [key, value] of Object.entries(changes)) {
    const field = fields.find((each) => each.key === key);
    const before = isRecord(record) ? valueAt(record, key) : undefined;
    if (field?.looksBack && isSame(before, value)) continue;
    const result = field
      ? (refusalOf(field) ?? changeField(field, element, value, before, () => staying(fields, changes)))
      : misuse("The rule's selector has no such field");
    if (result instanceof Failure) return result.within(key);
    checks.push([key, result]);
  }
  return () => {
    for (const [key, check] of checks) {
      const failure = check();
      if (failure) return failure.within(key);
    }
  };
}

function refusalOf(field: Field): Failure | undefined {
  if (field.looksBack) return misuse("It looks back, so its value lies outside the element and cannot be changed");
  if (field.refusal) return refused(field);
  return field.definition.many
    ? misuse("update() cannot change a list. Use append(), or a rule for its items")
    : undefined;
}

function isRemoval(field: Field, value: unknown): boolean {
  return isNothing(value) || isBareDefault(field, value);
}

/** The fields that `changes` does not remove. */
function staying(fields: Field[], changes: Values): Field[] {
  const stays = (field: Field): boolean => !Object.hasOwn(changes, field.key) || !isRemoval(field, changes[field.key]);
  return fields.filter((field) => isWritable(field) && stays(field));
}

function changeField(
  field: Field,
  owner: Draft,
  value: unknown,
  before: unknown,
  others: () => Field[],
): Check | Failure {
  if (isRemoval(field, value)) return remove(field, owner, others()) ?? (() => verifyField(field, owner, []));
  const step = field.steps.at(-1);
  const match = matchesOf(field, owner).find((element) => !step || canServe(element, step));
  if (match && !readsText(field)) {
    const check = changeRecord(field.reader, match, value, before);
    return check instanceof Failure ? check : () => (matchesOf(field, owner)[0] === match ? check() : clash("missing"));
  }
  // Text that already reads as the value keeps its spelling.
  const isDone = match && isSame(valueIn(field, match), value);
  const failure = isDone ? undefined : fillMatch(field, match ?? elementsAt(owner, field.steps, 1)[0], value);
  return failure ?? (() => verifyField(field, owner, [value]));
}

/** Removes all of a field's matches, since a later one would otherwise become its value. */
function remove(field: Field, owner: Draft, others: Field[]): Failure | undefined {
  const { attribute, reader } = field;
  const elements = elementsOf(field, owner);
  const shared = readsText(field) ? holdersOf(others, owner) : undefined;
  const gone = new Set<string | Draft>();
  for (const element of elements) {
    if (attribute) {
      const had = element.attribute(attribute) !== undefined;
      element.setAttribute(attribute, undefined);
      if (had && !shared?.has(element) && isOnlyAKey(element, field.steps.at(-1))) gone.add(element);
    } else if (element !== owner && !shared?.has(element)) gone.add(element);
    else if (!readsText(field)) return invalid("It is the record's own element, which only remove() can remove");
    else if (element.text(reader.reads === Reads.OwnText)) element.setText("", reader.reads === Reads.OwnText);
  }
  for (const parent of new Set(elements.map((element) => element.parent as Draft))) {
    parent.content = parent.content.filter((part) => !gone.has(part));
  }
}

/** Whether nothing is left of an element but the attributes that its step chose it by, as in `<tag k="name"/>`. */
function isOnlyAKey(element: Draft, step: PlainStep | undefined): boolean {
  if (!step?.attributes.length || element.hadContent || element.content.length > 0) return false;
  const keys = step.attributes.map(([test]) => element.findAttribute(test));
  return [...element.attributes.keys()].every((name) => keys.includes(name));
}

/** The elements that hold the values of `fields`, other than as their text, and so must outlive that text. */
function holdersOf(fields: Field[], owner: Draft): Set<Draft> {
  const holders = new Set<Draft>();
  for (const field of fields) {
    for (const match of matchesOf(field, owner)) {
      const first = readsText(field) && !field.attribute ? match.parent : match;
      for (let element = first; element && !holders.has(element); element = element.parent) holders.add(element);
    }
  }
  return holders;
}
