import { isQName } from "../common/grammar.ts";
import { attributeStep, fieldStep, fitsOf, type Seen, type SurveyPath, topSteps } from "./nodes.ts";
import { Fits, typeOf, type ValueType } from "./types.ts";

/** One key of a record. It is plain data, so it can be sent to a worker. */
export interface Field {
  key: string;
  /** From the enclosing element: `@id`, `name/first`, or `.` for its text. */
  path: string;
  /** The selector that reads it. `ownText` leaves out the text of child elements. */
  kind: "attr" | "text" | "ownText" | "element";
  /** What its text is converted to. */
  type: ValueType;
  /** Some record lacks it, or has it blank where it is converted. */
  optional: boolean;
  /** Some record has it more than once. */
  many: boolean;
  sample: string;
  /** Those of an `element`. Other kinds have none. */
  fields: Field[];
}

/** Structure below this many levels is read as text, which keeps the record's type within what TypeScript infers. */
const MOST_LEVELS = 8;

/**
 * The fields that the elements on a path were seen to have, nested as they are in the document. Unless `typed`, every
 * value is text.
 */
export function recordFields(record: SurveyPath, typed = false): Field[] {
  const exact = topSteps(record).every((step) => step.exact);
  return fieldsOf(record, exact, 1, typed);
}

/** The values of nested fields as one list, such as a table's columns. */
export function flatFields(fields: readonly Field[]): Field[] {
  const flat = fields.flatMap((outer) => {
    if (outer.kind !== "element") return [outer];
    return flatFields(outer.fields).map((inner) => ({
      ...inner,
      key: inner.path === "." ? outer.key : camelCase(`${outer.key}-${inner.key}`),
      path: inner.path === "." ? outer.path : `${outer.path}/${inner.path}`,
      optional: outer.optional || inner.optional,
      many: outer.many || inner.many,
    }));
  });
  return withDistinctKeys(flat);
}

/** Whether a value on or below a path holds an entity that could not be replaced, which fails its record. */
export function needsEntities(record: SurveyPath): boolean {
  const paths = [record];
  for (const path of paths) paths.push(...path.children);
  return paths.some(({ unresolved, attributes }) => unresolved || attributes.some(({ unresolved }) => unresolved));
}

/** A name without the punctuation that XML allows and JavaScript does not. */
export function camelCase(name: string): string {
  return name.replace(/[-.:]+(.?)/gu, (_, next: string) => next.toUpperCase());
}

/** Where the path to `owner` is not `exact`, it may match elements that the counts say nothing about. */
function fieldsOf(owner: SurveyPath, exact: boolean, level: number, typed: boolean): Field[] {
  const fields: Field[] = [];
  for (const attribute of owner.attributes.filter(hasPathName)) {
    const { text } = attributeStep(attribute, owner);
    const field = leaf(keyOf(attribute, owner), `@${text}`, "attr", attribute, typed && exact);
    fields.push({ ...field, optional: field.optional || !exact || attribute.count < owner.count });
  }
  const children = level > 1 && isProse(owner, level) ? [] : owner.children.filter(hasPathName);
  for (const child of children) {
    const step = fieldStep(child, owner);
    const sure = exact && step.exact;
    const isText = child.attributes.length === 0 && isProse(child, level + 1);
    const field = leaf(keyOf(child, owner), step.text, isText ? "text" : "element", child, typed && sure && isText);
    fields.push({
      ...field,
      optional: field.optional || !sure || child.nil || child.holders < owner.count,
      many: !sure || child.repeats,
      fields: isText ? [] : fieldsOf(child, sure, level + 1, typed),
    });
  }
  if (owner.withText > 0 || fields.length === 0 || children.length < owner.children.length) {
    const kind = children.length === 0 || isProse(owner, level) ? "text" : "ownText";
    fields.push(leaf("text", ".", kind, owner, typed && exact));
  }
  return withDistinctKeys(fields);
}

function leaf(key: string, path: string, kind: Field["kind"], seen: Seen, typed: boolean): Field {
  const fits = typed ? fitsOf([seen]) : Fits.Nothing;
  // A `Date` would round a time that is finer than a millisecond.
  const type = typeOf(fits & Fits.Milliseconds ? fits : fits & Fits.Plain);
  const optional = type !== "text" && seen.typed < seen.count;
  return { key, path, kind, type, optional, many: false, sample: seen.sample.trimEnd(), fields: [] };
}

function hasPathName({ name }: Seen): boolean {
  return isQName(name);
}

/** Whether the children of a path are better read as part of its text, like the `<i>` in a title. */
function isProse({ children, withText, count }: SurveyPath, level: number): boolean {
  return children.length === 0 || 2 * withText >= count || level > MOST_LEVELS;
}

/** The local name, with the prefix where a sibling has that name too. */
function keyOf(own: Seen, { members, attributeMembers }: SurveyPath): string {
  const namesakes = [members, attributeMembers].flatMap<Seen>(
    ({ byLocalName }) => byLocalName.get(own.localName) ?? [],
  );
  const key = camelCase(namesakes.some(({ prefix }) => prefix !== own.prefix) ? own.name : own.localName);
  return key === "__proto__" ? "proto" : key;
}

function withDistinctKeys(fields: Field[]): Field[] {
  const taken = new Set<string>();
  return fields.map((field) => {
    let { key } = field;
    for (let n = 2; taken.has(key); n++) key = `${field.key}${n}`;
    taken.add(key);
    return { ...field, key };
  });
}
