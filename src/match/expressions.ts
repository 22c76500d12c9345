// The expressions of predicates, with their meaning in https://www.w3.org/TR/xpath-10/#section-Expressions
// They are evaluated on the tokens of one element. A node is the index of its start tag or attribute among those.
import { clip, XmlRecordError } from "../common/errors.ts";
import type { EntityEvent } from "../common/event-types.ts";
import { readDecimal } from "../decode/numbers.ts";
import { SUPPLY_ENTITY } from "../dtd/dtd.ts";
import { type Expression, positionOf, type Route, type Step } from "../path/syntax.ts";
import { attributesEnd, Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";
import { NameFilter, needsParentNamespace } from "./names.ts";
import type { PredicateNames } from "./predicate-names.ts";
import type { Trail } from "./trail.ts";

type Atom = string | number | boolean;
type Value = Atom | number[];
type Evaluate<T = Value> = (trail: Trail, node: number) => T;

/** XPath's numbers, with the exponent that libxml2 takes too. */
const NUMBER = /^[ \t\r\n]*(-?(?:\d+\.?\d*|\.\d+))(?:[eE]([+-]?)(\d*))?[ \t\r\n]*$/;

const COMPARISONS: Record<string, (left: Atom, right: Atom) => boolean> = {
  "=": (left, right) => left === right,
  "!=": (left, right) => left !== right,
  "<": (left, right) => left < right,
  "<=": (left, right) => left <= right,
  ">": (left, right) => left > right,
  ">=": (left, right) => left >= right,
};

/** Why a value cannot be given. */
export function unresolvedEntity(name: string | undefined): string {
  return `The value holds &${clip(name ?? "")};, which is external or is declared in a DTD that was not read. ${SUPPLY_ENTITY}`;
}

/** Whether an expression needs more of its element than the start tag. */
export function readsContent(expression: Expression): boolean {
  if (expression.kind === "call") return expression.args.some(readsContent);
  return expression.kind === "nodes" && expression.routes.some(({ steps, attribute }) => steps[0] || !attribute);
}

/** Calls `each` for the tokens inside an element, with the number of elements between the two. */
function inside({ data }: Tokens, node: number, each: (at: number, kind: Kind, level: number) => void): void {
  for (let at = node + Slot.Size, level = 0; level >= 0; at += Slot.Size) {
    const kind = data[at] & Kind.Mask;
    if (kind === Kind.Close) level--;
    else each(at, kind, kind === Kind.Open ? level++ : level);
  }
}

function stringValue(trail: Trail, node: number): string {
  const { tokens } = trail;
  const refuse = (entity: string | undefined): never => {
    throw new XmlRecordError("unresolved-entity", unresolvedEntity(entity), trail.place(trail.index));
  };
  if (tokens.data[node] & Flag.Unresolved) refuse(tokens.unresolved.get(node));
  if ((tokens.data[node] & Kind.Mask) === Kind.Attribute) return tokens.text(node);
  let text = "";
  inside(tokens, node, (at, kind) => {
    if (kind === Kind.Text || kind === Kind.Cdata) text += tokens.text(at);
    else if (kind === Kind.Entity) refuse((tokens.event(at) as EntityEvent).name);
  });
  return text;
}

function toNumber(atom: Atom): number {
  if (typeof atom !== "string") return Number(atom);
  const [, digits, sign = "", exponent] = NUMBER.exec(atom) ?? [];
  return Number(`${digits}e${sign}${exponent || 0}`);
}

function numberValue(trail: Trail, node: number): number {
  const { data, source } = trail.tokens;
  const isPlain = data[node] === Kind.Attribute;
  const plain = isPlain && readDecimal(source.bytes, data[node + Slot.Start], data[node + Slot.End], true);
  return plain || toNumber(stringValue(trail, node));
}

function toBoolean(value: Value): boolean {
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

function toText(trail: Trail, value: Value): string {
  if (!Array.isArray(value)) return String(value);
  return value.length > 0 ? stringValue(trail, value[0]) : "";
}

/** A comparison holds for a set of nodes if it holds for any one of them. */
function compare(trail: Trail, operator: string, left: Value, right: Value): boolean {
  const holds = COMPARISONS[operator];
  const isEquality = operator === "=" || operator === "!=";
  const hasBoolean = typeof left === "boolean" || typeof right === "boolean";
  const asNumbers = !isEquality || typeof left === "number" || typeof right === "number";
  const atoms = (value: Value): Atom[] => {
    if (hasBoolean && (isEquality || Array.isArray(value))) return [Number(toBoolean(value))];
    if (!Array.isArray(value)) return [asNumbers ? toNumber(value) : value];
    return value.map((node) => (asNumbers ? numberValue : stringValue)(trail, node));
  };
  const others = atoms(right);
  if (operator === "=" && others.length > 1) {
    const set = new Set(others);
    return atoms(left).some((atom) => !Number.isNaN(atom) && set.has(atom));
  }
  return atoms(left).some((atom) => others.some((other) => holds(atom, other)));
}

function inOrder(nodes: number[]): number[] {
  return nodes.length > 1 ? [...new Set(nodes)].sort((a, b) => a - b) : nodes;
}

function compileStep({ deep, test, predicates }: Step, scope: PredicateNames): Evaluate<number[]> {
  const filter = new NameFilter([test], scope.namespaces);
  const report = scope.reportFor(test.source);
  const conditions = predicates.map((predicate) => positionOf(predicate) ?? compilePredicate(predicate, scope));
  return (trail, context) => {
    const { data, names } = trail.tokens;
    const nameOf = (node: number): (typeof names.list)[0] => names.list[data[node + Slot.Name]];
    // The children that have the name, for each parent, since a position is counted among siblings.
    const families = new Map<number, number[]>();
    const parents = [context];
    inside(trail.tokens, context, (at, kind, level) => {
      if (kind !== Kind.Open || (level > 0 && !deep)) return;
      const parent = parents[level];
      parents[level + 1] = at;
      const name = nameOf(at);
      const isForeign = needsParentNamespace(test, name) && name.namespace !== nameOf(parent).namespace;
      if (isForeign || !filter.has(names, name.id)) return scope.missed(report, test, name);
      report.matched = true;
      if (!families.get(parent)?.push(at)) families.set(parent, [at]);
    });
    const narrow = (nodes: number[], condition: (typeof conditions)[0]): number[] =>
      nodes.filter((node, n) => (typeof condition === "number" ? n + 1 === condition : condition(trail, node)));
    return [...families.values()].flatMap((nodes) => conditions.reduce(narrow, nodes));
  };
}

function compileRoute({ steps, attribute }: Route, scope: PredicateNames): Evaluate<number[]> {
  const compiled = steps.map((step) => compileStep(step, scope));
  const elements: Evaluate<number[]> = (trail, context) => {
    let nodes = [context];
    for (const step of compiled) nodes = inOrder(nodes.flatMap((node) => step(trail, node)));
    return nodes;
  };
  if (!attribute) return elements;
  const filter = new NameFilter([attribute], scope.namespaces);
  const report = scope.reportFor(`@${attribute.source}`);
  return (trail, context) => {
    const { data, names } = trail.tokens;
    const found: number[] = [];
    for (const node of elements(trail, context)) {
      for (let at = node + Slot.Size, end = attributesEnd(data[node], node); at < end; at += Slot.Size) {
        if (filter.has(names, data[at + Slot.Name])) found.push(at);
        else if (!report.matched) scope.missed(report, attribute, names.list[data[at + Slot.Name]]);
      }
    }
    report.matched ||= found.length > 0;
    return found;
  };
}

function compile(expression: Expression, scope: PredicateNames): Evaluate {
  if (expression.kind === "literal") return () => expression.value;
  if (expression.kind === "nodes") {
    const routes = expression.routes.map((route) => compileRoute(route, scope));
    return routes.length === 1 ? routes[0] : (trail, node) => inOrder(routes.flatMap((route) => route(trail, node)));
  }
  const { name } = expression;
  const [left, right] = expression.args.map((argument) => compile(argument, scope));
  const [subject, wanted] = expression.args;
  if (name === "=" && subject.kind === "nodes" && wanted.kind === "literal" && typeof wanted.value === "string") {
    // By far the most common predicate needs none of the conversions in `compare`.
    return (trail, node) => (left(trail, node) as number[]).some((found) => stringValue(trail, found) === wanted.value);
  }
  return (trail, node) => {
    const first = left(trail, node);
    if (name === "not") return !toBoolean(first);
    if (name === "and") return toBoolean(first) && toBoolean(right(trail, node));
    if (name === "or") return toBoolean(first) || toBoolean(right(trail, node));
    const second = right(trail, node);
    if (name === "contains") return toText(trail, first).includes(toText(trail, second));
    if (name === "starts-with") return toText(trail, first).startsWith(toText(trail, second));
    return compare(trail, name, first, second);
  };
}

/** A test of the element whose start tag is at `node`. If it `readsContent`, the end tag must be among the tokens. */
export function compilePredicate(expression: Expression, scope: PredicateNames): Evaluate<boolean> {
  const evaluate = compile(expression, scope);
  return (trail, node) => toBoolean(evaluate(trail, node));
}
