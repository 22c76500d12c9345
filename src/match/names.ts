// Whether an element or attribute has the name that a step of a path asks for.
import { XMLNS_NAMESPACE } from "../common/grammar.ts";
import { objectArray } from "../common/objects.ts";
import type { NameTest } from "../path/syntax.ts";
import type { Name, NameTable } from "../scan/names.ts";
import { Slot, type Tokens } from "../scan/tokens.ts";

export type Namespaces = Record<string, string>;

/** What a path looks at in a name. */
export type NameParts = Pick<Name, "localName" | "prefix" | "namespace" | "isAttribute">;

/** A bare name passes for an element in any namespace here; `needsParentNamespace` narrows it. */
export function passes({ localName, prefix, namespace }: NameTest, name: NameParts, bound: Namespaces): boolean {
  if (localName !== undefined && localName !== name.localName) return false;
  if (prefix) return Object.hasOwn(bound, prefix) ? bound[prefix] === name.namespace : prefix === name.prefix;
  if (namespace !== undefined) return namespace === name.namespace;
  // As in XPath, a wildcard does not find namespace declarations.
  return !name.isAttribute || (prefix === "" ? !name.prefix : name.namespace !== XMLNS_NAMESPACE);
}

/** In a field or a predicate, a bare name matches a prefixed element only if that is in its parent's namespace. */
export function needsParentNamespace(test: NameTest, name: NameParts): boolean {
  return test.prefix === "" && name.prefix !== "";
}

/** Finds the names that pass any of some tests. Each name is judged once. */
export class NameFilter {
  /** By name id, in `table`. */
  private readonly verdicts: (boolean | undefined)[] = objectArray();
  private table: NameTable | undefined;

  constructor(
    private readonly tests: NameTest[],
    private readonly bound: Namespaces,
  ) {}

  has(names: NameTable, id: number): boolean {
    if (names !== this.table) this.verdicts.length = 0;
    this.table = names;
    return this.verdicts[id] ?? this.judge(names.list[id]);
  }

  /** The index of the first attribute token from `from` and before `end` that passes, or -1. */
  find({ data, names }: Tokens, from: number, end: number): number {
    for (let at = from; at < end; at += Slot.Size) if (this.has(names, data[at + Slot.Name])) return at;
    return -1;
  }

  private judge(name: Name): boolean {
    const verdict = this.tests.some((test) => passes(test, name, this.bound));
    return remember(this.verdicts, name.id, verdict);
  }
}

/** Stores by name id. A gap would turn the array into a much slower dictionary. */
export function remember<T>(cache: (T | undefined)[], id: number, value: T): T {
  while (cache.length < id) cache.push(undefined);
  cache[id] = value;
  return value;
}
