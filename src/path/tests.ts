// Whether an element or attribute is the one that a step of a path names.

import { clip, XmlRecordError } from "../common/errors.ts";
import { XMLNS_NAMESPACE } from "../common/grammar.ts";
import { objectArray } from "../common/objects.ts";
import { SUPPLY_ENTITY } from "../dtd/dtd.ts";
import type { Name } from "../scan/names.ts";
import { attributesEnd, Flag, Slot, type Tokens } from "../scan/tokens.ts";
import type { NameTest, Predicate } from "./syntax.ts";
import type { Trail } from "./trail.ts";

export type Namespaces = Record<string, string>;

/** A test of the latest start tag that its name alone does not settle. */
export type Guard = (trail: Trail) => boolean;

/** A bare name passes in any namespace here; the callers narrow it. */
export function passes({ localName, prefix, namespace }: NameTest, name: Name, bound: Namespaces): boolean {
  if (localName !== undefined && localName !== name.localName) return false;
  if (!prefix) return namespace === undefined || namespace === name.namespace;
  return Object.hasOwn(bound, prefix) ? bound[prefix] === name.namespace : prefix === name.prefix;
}

/** In a field, a bare name matches a prefixed element only on this condition. */
export function sharesParentNamespace({ names, depth }: Trail): boolean {
  return depth === 1 || names[depth - 1].namespace === names[depth - 2].namespace;
}

/** Why a value cannot be given. */
export function unresolvedEntity(name: string | undefined): string {
  return `The value holds &${clip(name ?? "")};, which is external or is declared in a DTD that was not read. ${SUPPLY_ENTITY}`;
}

/** Finds the attributes that pass any of some tests. Each name is judged once. */
export class AttributeFinder {
  /** By name id. */
  readonly verdicts: (boolean | undefined)[] = objectArray();
  /** At most one attribute of a tag can pass. */
  readonly single: boolean;

  constructor(
    private readonly tests: NameTest[],
    private readonly bound: Namespaces,
  ) {
    this.single = tests.length === 1 && tests[0].localName !== undefined && tests[0].prefix !== undefined;
  }

  /** The index of the first such attribute from `from` and before `end`, or -1. */
  find(tokens: Tokens, from: number, end: number): number {
    const { data } = tokens;
    const { verdicts } = this;
    for (let at = from; at < end; at += Slot.Size) {
      const id = data[at + Slot.Name];
      if ((verdicts[id] ?? this.judge(tokens.names.list[id])) === true) return at;
    }
    return -1;
  }

  private judge(name: Name): boolean {
    const verdict = this.tests.some((test) => {
      if (test.prefix === "" && name.prefix) return false;
      // As in XPath, a wildcard does not find namespace declarations.
      const isWild = test.prefix === undefined && test.namespace === undefined;
      return !(isWild && name.namespace === XMLNS_NAMESPACE) && passes(test, name, this.bound);
    });
    return remember(this.verdicts, name.id, verdict);
  }
}

/** Stores by name id. A gap would turn the array into a much slower dictionary. */
export function remember<T>(cache: (T | undefined)[], id: number, value: T): T {
  while (cache.length < id) cache.push(undefined);
  cache[id] = value;
  return value;
}

export function attributeGuard({ value, negated = false }: Predicate, finder: AttributeFinder): Guard {
  return (trail) => {
    const { tokens, index } = trail;
    const end = attributesEnd(tokens.data[index], index);
    for (let at = finder.find(tokens, index + Slot.Size, end); at >= 0; at = finder.find(tokens, at + Slot.Size, end)) {
      if (value === undefined) return true;
      if (tokens.data[at] & Flag.Unresolved) {
        throw new XmlRecordError("unresolved-entity", unresolvedEntity(tokens.unresolved.get(at)), trail.place(index));
      }
      if ((tokens.text(at) === value) !== negated) return true;
    }
    return false;
  };
}

/** Counts the siblings that reach it. One element may reach it more than once, where matches are nested. */
export function positionGuard(position: number): Guard {
  const counters: { parent: number; last: number; count: number }[] = [];
  return ({ depth, serial, serials }) => {
    const parent = depth > 1 ? serials[depth - 2] : 0;
    if (counters[depth]?.parent !== parent) counters[depth] = { parent, last: 0, count: 0 };
    const counter = counters[depth];
    if (counter.last !== serial) counter.count++;
    counter.last = serial;
    return counter.count === position;
  };
}
