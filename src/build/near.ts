// Says what was there, when what was asked for was not.
import { clip, NOWHERE, type XmlWarning } from "../common/errors.ts";
import type { Definition } from "../describe/definition.ts";
import { Failure } from "../describe/outcome.ts";
import type { NameTest } from "../path/syntax.ts";
import type { Trail } from "../path/trail.ts";
import type { Name } from "../scan/names.ts";
import type { Match } from "./match.ts";

const MOST_NAMES = 5;

/** How many characters must change to make one the other, in any letter case, as a share of the longer. */
function distance(first: string, second: string): number {
  const [a, b] = [first, second].map((text) => text.slice(0, 40).toLowerCase());
  let row = Array.from({ length: b.length + 1 }, (_, n) => n);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(row[j] + Number(a[i] !== b[j]), row[j + 1] + 1, next[j] + 1));
    row = next;
  }
  return row[b.length] / Math.max(a.length, b.length);
}

function wanted({ targets }: Definition): NameTest[] {
  const routes = targets.flatMap(({ path }) => path.routes);
  return routes.flatMap(({ steps, attribute }) => [
    ...steps.map(({ test }) => test),
    ...(attribute ? [attribute] : []),
  ]);
}

/** Those of `names` that are no further than `most` from a name in the selector's paths, nearest first. */
export function nearest(definition: Definition, names: Iterable<Name>, most: number): Name[] {
  const tests = wanted(definition);
  return [...names]
    .map((name) => ({
      name,
      gap: Math.min(1, ...tests.map((test) => distance(test.localName ?? "*", name.localName))),
    }))
    .filter(({ gap }) => gap <= most)
    .sort((a, b) => a.gap - b.gap)
    .slice(0, MOST_NAMES)
    .map(({ name }) => name);
}

export function spell(names: Name[]): string[] {
  return [...new Set(names.map(({ name, isAttribute }) => clip(isAttribute ? `@${name}` : name)))];
}

function sources({ targets }: Definition): string {
  return targets.map(({ path }) => JSON.stringify(path.source)).join(" or ");
}

/** The end of a message, which is empty where there are no names. */
export function nearHint(near: string[]): string {
  return near.length > 0 ? `. The nearest names in the document are ${near.join(", ")}` : "";
}

/** The warning for a selector that matched none of the elements among `names`. */
export function noMatch(definition: Definition, names: Name[] = []): XmlWarning {
  const elements = names.filter(({ seenAt }) => seenAt > 0);
  const near = spell(nearest(definition, elements, 1));
  return { ...NOWHERE, code: "no-match", message: `Nothing matched ${sources(definition)}${nearHint(near)}`, near };
}

export function missingField(definition: Definition, match: Match, slot: number, trail: Trail): Failure {
  const serial = trail.serials[match.depth];
  const held = trail.tokens.names.list.filter(({ seenAt }) => seenAt > serial);
  const near = nearest(definition, [...held, ...(match.extras?.attributes?.[slot] ?? [])], 0.5);
  const tests = wanted(definition);
  const other = near.find(
    ({ name, localName }) =>
      tests.every((test) => test.source !== name) &&
      tests.some((test) => test.localName === localName && test.source !== `*:${localName}`),
  );
  const hints = [`Expected a match for ${sources(definition)} that is not empty, nil or filtered out, found none`];
  if (near.length > 0) hints.push(`The record holds ${spell(near).join(", ")}`);
  if (other) hints.push(`To match ${other.name} in any namespace, write *:${other.localName}`);
  if (definition.targets.some(({ path }) => path.routes.some(({ up }) => up > 0))) {
    hints.push("A path that looks back finds only what had been read when the record opened");
  }
  hints.push("If it may be absent, add .optional() or .default()");
  return new Failure("missing-field", hints.join(". "), { near: spell(near) });
}
