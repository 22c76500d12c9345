// Says what was there, when what was asked for was not.
import { clip, NOWHERE, type XmlWarning } from "../common/errors.ts";
import type { Definition } from "../describe/definition.ts";
import type { NameTest, Route } from "../path/syntax.ts";
import type { Name } from "../scan/names.ts";
import type { Namespaces } from "./names.ts";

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

function targetsOf({ targets, choices }: Definition): Definition["targets"] {
  return choices?.flatMap(targetsOf) ?? targets;
}

export function routesOf(definition: Definition): Route[] {
  const targets = targetsOf(definition);
  // Each run asks this for each field, and `flatMap` would be a tenth of the work on a small document.
  return targets.length === 1 ? targets[0].path.routes : targets.flatMap(({ path }) => path.routes);
}

/** A selector's paths, as a message shows them. */
export function sources(definition: Definition): string {
  return targetsOf(definition)
    .map(({ path }) => JSON.stringify(path.source))
    .join(" or ");
}

function testsOf(definition: Definition): { source: string; localName?: string }[] {
  return routesOf(definition).flatMap(({ steps, attribute }) => [
    ...steps.map(({ test }) => test),
    ...(attribute ? [{ ...attribute, source: `@${attribute.source}` }] : []),
  ]);
}

/** Those of `names` that are no further than `most` from a name in the selector's paths, nearest first. */
export function nearest(definition: Definition, names: Iterable<Name>, most: number, count = MOST_NAMES): Name[] {
  const tests = testsOf(definition);
  return [...names]
    .map((name) => ({
      name,
      gap: Math.min(1, ...tests.map((test) => distance(test.localName ?? "*", name.localName))),
    }))
    .filter(({ gap }) => gap <= most)
    .sort((a, b) => a.gap - b.gap)
    .slice(0, count)
    .map(({ name }) => name);
}

export function spell(names: Name[]): string[] {
  return [...new Set(names.slice(0, MOST_NAMES).map(({ name, isAttribute }) => clip(isAttribute ? `@${name}` : name)))];
}

/** Leaves out the names that the selector has itself, since to offer those would explain nothing. */
export function otherThanOwn(definition: Definition, near: string[]): string[] {
  const tests = near.length > 0 ? testsOf(definition) : [];
  return near.filter((name) => tests.every(({ source }) => source !== name));
}

/** Says how a name of the document differs from the one that a path asks for, and what to write. */
export function otherName(test: NameTest, name: Name, bound: Namespaces): string {
  const at = name.isAttribute ? "@" : "";
  const found = `The document has ${at}${clip(name.name)}`;
  const any = `${at}*:${clip(name.localName)}`;
  const wanted = test.prefix && Object.hasOwn(bound, test.prefix) ? bound[test.prefix] : test.namespace;
  if (test.localName && test.localName !== name.localName) return `${found}. Names are case-sensitive`;
  if (wanted === undefined) return `${found}. Write that in place of ${at}${test.source}, or ${any} for any prefix`;
  const [theirs, ours] = [name.namespace, wanted].map((uri) => JSON.stringify(clip(uri, 200)));
  return `${found} in the namespace ${theirs}, and the path asks for ${ours}. Use the document's, or write ${any}`;
}

/** The end of a message, which is empty where there are no names. */
export function nearHint(near: string[]): string {
  return near.length > 0 ? `. The nearest names in the document are ${near.join(", ")}` : "";
}

/** The warning for a selector that matched none of the elements among `names`. */
export function noMatch(definition: Definition, names: Name[] = [], reason?: string): XmlWarning {
  const elements = names.filter(({ seenAt, isAttribute }) => seenAt > 0 && !isAttribute);
  const near = spell(nearest(definition, elements, 1));
  const hint = reason ? `. ${reason}` : nearHint(otherThanOwn(definition, near));
  return { ...NOWHERE, code: "no-match", message: `Nothing matched ${sources(definition)}${hint}`, near };
}
