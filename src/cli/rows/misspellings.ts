// Tells a field with a typing mistake from one that is simply absent. A program has tests for that; a command has none.
import type { Definition } from "../../describe/definition.ts";
import { nearest, routesOf, spell } from "../../match/near.ts";
import type { Name } from "../../scan/names.ts";

/** The most that a name may differ from a field's, as a share of its length. It allows more for swapped letters. */
const NEAR = 0.25;
const NEAR_IF_SWAPPED = 0.5;

/** Those of a document's names that an unmatched field nearly has, and that none of `all` the paths has exactly. */
export function misspellings(field: Definition, all: Definition[], names: readonly Name[]): string[] {
  const used = new Set(all.flatMap(localNames));
  const unused = names.filter(({ localName }) => !used.has(localName));
  const absent = localNames(field).filter((own) => names.every(({ localName }) => localName !== own));
  if (absent.length === 0) return [];
  const swapped = unused.filter(({ localName }) => absent.some((own) => letters(own) === letters(localName)));
  return spell([...nearest(field, unused, NEAR), ...nearest(field, swapped, NEAR_IF_SWAPPED)]);
}

function localNames(definition: Definition): string[] {
  return routesOf(definition)
    .flatMap(({ steps, attribute }) => [...steps.map(({ test }) => test), attribute])
    .flatMap((test) => test?.localName ?? []);
}

function letters(name: string): string {
  return [...name.toLowerCase()].sort().join("");
}
