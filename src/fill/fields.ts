// Reads a selector's description for writing: where each field stands, or why it cannot be written back.
import { type Definition, type Op, type Reader, Reads } from "../describe/definition.ts";
import { routesOf } from "../match/near.ts";
import { type Expression, type NameTest, positionOf, type Route, type Step } from "../path/syntax.ts";
import { BIGINT, BOOLEAN, DATE, INT, NUMBER, TRIM } from "../select/convert.ts";
import { EMPTY_IS_MISSING } from "../select/selector.ts";

/** A step of a path that says enough to make its element. */
export interface PlainStep {
  readonly test: NameTest;
  /** What its predicates demand. */
  readonly attributes: [name: NameTest, value: string][];
  /** Steps with the same key share their element. */
  readonly key: string;
}

/** A key of a record, or a whole selector. Of one that looks back or has a `refusal`, the path is left empty. */
export interface Field {
  readonly key: string;
  readonly definition: Definition;
  readonly looksBack: boolean;
  /** The form that keeps it from being written, as a message names it. */
  readonly refusal: string | undefined;
  readonly steps: PlainStep[];
  readonly attribute: NameTest | undefined;
  readonly reader: Reader;
  /** What reading applies to each match. A default is among them only for the items of a list. */
  readonly ops: readonly Op[];
  readonly conversions: Op[];
}

const CONVERSIONS = [TRIM, NUMBER, INT, BIGINT, BOOLEAN, DATE];

/** A function in `lazy` may make a new selector at each call, so a search of all the records has to stop somewhere. */
const MOST_RECORDS = 500;

/** The attribute and the string in `@k = 'v'`. */
function equality(left: Expression, right: Expression): PlainStep["attributes"] | undefined {
  if (left.kind !== "nodes" || right.kind !== "literal" || typeof right.value !== "string") return undefined;
  const [{ steps, attribute }, other] = left.routes;
  return !other && steps.length === 0 && attribute?.localName ? [[attribute, right.value]] : undefined;
}

/** The attributes that make a predicate true, if it asks only for their values. */
function demands(predicate: Expression): PlainStep["attributes"] | undefined {
  if (predicate.kind !== "call") return undefined;
  const [left, right] = predicate.args;
  if (predicate.name === "=") return equality(left, right) ?? equality(right, left);
  const [first, second] = predicate.name === "and" ? predicate.args.map(demands) : [];
  return first && second && [...first, ...second];
}

function plainStep({ test, predicates }: Step): PlainStep {
  const attributes = predicates.flatMap((predicate) => demands(predicate) ?? []);
  const conditions = attributes.map(([{ source }, value]) => `${source}=${JSON.stringify(value)}`);
  return { test, attributes, key: [test.source, ...conditions.sort()].join(" ") };
}

function routeRefusal({ steps, attribute }: Route): string | undefined {
  const predicates = steps.flatMap((step) => step.predicates);
  if (steps.some(({ deep }) => deep)) return "//";
  if (steps.some(({ test }) => !test.localName) || (attribute && !attribute.localName)) return "a wildcard";
  if (predicates.some(positionOf)) return "a position";
  return predicates.every(demands) ? undefined : "a predicate other than [@name='value']";
}

/** Names the first of `ops` that cannot be undone. `allowed` are those that can, beside defaults and `.catch()`. */
export function opRefusal(ops: readonly Op[], allowed: Op[] = []): string | undefined {
  const op = ops.find((each) => !each.rescues && !each.catches && !allowed.includes(each));
  if (!op) return undefined;
  if (op.filters) return ".filter()";
  if (op.shares) return op.waits ? "onClose()" : ".map()";
  return op.waits ? ".validate()" : "bytes(), oneOf() or a conversion of something other than text";
}

function refusalOf({ targets, choices, many, ops }: Definition, routes: Route[]): string | undefined {
  if (choices) return "firstOf()";
  if (targets.length !== 1) return "oneOf()";
  const [{ reader, ops: own, checks }] = targets;
  if (reader.reads === Reads.Callback) return "a callback";
  if (checks?.length) return "xsd()";
  if (reader.reads === Reads.Capture) return "a subtree selector, such as tree() or xpath()";
  const isText = reader.reads === Reads.Text || reader.reads === Reads.OwnText;
  return (
    routes.map(routeRefusal).find(Boolean) ??
    (routes.length > 1 ? "a union" : undefined) ??
    opRefusal(own, isText ? CONVERSIONS : []) ??
    (many ? opRefusal(ops, [EMPTY_IS_MISSING]) : undefined)
  );
}

/** `routes` may be given in place of the definition's own. */
export function toField(key: string, definition: Definition, routes: Route[] = routesOf(definition)): Field {
  const looksBack = routes.length > 0 && routes.every(({ up }) => up > 0);
  const refusal = looksBack ? undefined : refusalOf(definition, routes);
  const isPlain = !looksBack && !refusal;
  const { steps = [], attribute = undefined } = isPlain ? routes[0] : {};
  const { reader = { reads: Reads.Text }, ops = [] } = isPlain ? definition.targets[0] : {};
  return {
    key,
    definition,
    looksBack,
    refusal,
    steps: steps.map(plainStep),
    attribute,
    reader,
    ops: ops.filter(({ rescues }) => definition.many || !rescues),
    conversions: ops.filter((op) => CONVERSIONS.includes(op)),
  };
}

const known = /* @__PURE__ */ new WeakMap<Reader, Field[]>();

/** The fields of a record. Any other reader has none. */
export function fieldsOf(reader: Reader): Field[] {
  let fields = known.get(reader);
  if (!fields) {
    fields = (reader.fields ?? []).map(([key, definition]) => toField(key, definition));
    known.set(reader, fields);
  }
  return fields;
}

export function isWritable({ looksBack, refusal }: Field): boolean {
  return !looksBack && !refusal;
}

/** Calls `each` with the fields of a record and of those inside it, and the keys that lead to them. */
export function eachField(reader: Reader, each: (field: Field, keys: string, owner: Field | undefined) => void): void {
  const records = new Map<Reader, [keys: string, owner?: Field]>([[reader, [""]]]);
  for (const [record, [keys, owner]] of records) {
    for (const field of fieldsOf(record)) {
      each(field, keys + field.key, owner);
      const isNew = field.reader.reads === Reads.Fields && !records.has(field.reader);
      if (isNew && records.size < MOST_RECORDS) records.set(field.reader, [`${keys}${field.key}.`, field]);
    }
  }
}
