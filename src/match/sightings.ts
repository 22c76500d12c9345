// Notes where a document holds the names that paths end in, so that a path that misses them can be told why.
import { clip } from "../common/errors.ts";
import { ABSOLUTE, type NameTest, type Route, type Step } from "../path/syntax.ts";
import type { Name } from "../scan/names.ts";
import { needsParentNamespace, passes } from "./names.ts";
import { otherName } from "./near.ts";
import type { Goal } from "./state.ts";
import type { Walk } from "./walk.ts";

export interface Sighting<G> {
  /** From the root down. */
  readonly names: Name[];
  /** Where it is an attribute of the last of those that was seen. */
  readonly attribute: Name | undefined;
  /** By depth: the goals that those elements matched. */
  readonly goals: G[][];
  /** Some field takes it, so it is no sign of a mistake in another. */
  readonly taken: boolean;
}

/** What a sighting shows where it is just what the route names, but for its predicates. */
export const AS_WRITTEN = "";

/** These bound the cost on documents with endless kinds of element. */
const MOST_SIGHTINGS = 32;
const MOST_DEPTH = 40;

function keyOf({ steps, attribute }: Route): string | undefined {
  return (attribute ? attribute.localName && `@${attribute.localName}` : steps.at(-1)?.test.localName)?.toLowerCase();
}

export function hasPredicates({ steps }: Route): boolean {
  return steps.some(({ predicates }) => predicates.length > 0);
}

/** For each step, the index of the name that it would match if only local names counted, in any letter case. The last takes the last. */
function align(steps: Step[], names: Name[], from: number, anyDepth: boolean): number[] | undefined {
  if (steps.length === 0) return from === names.length ? [] : undefined;
  const [{ test, deep }, ...rest] = steps;
  for (let at = from; at < names.length && (at === from || deep || anyDepth); at++) {
    const isAlike = !test.localName || test.localName.toLowerCase() === names[at].localName.toLowerCase();
    const after = isAlike && align(rest, names, at + 1, anyDepth);
    if (after) return [at, ...after];
  }
}

export function spellPath(names: Name[], attribute?: Name): string {
  return clip([...names.map(({ name }) => name), ...(attribute ? [`@${attribute.name}`] : [])].join("/") || ".", 200);
}

export class Sightings<G extends Goal<G>> {
  /** By the local name that routes end in, in lower case, with `@` before an attribute's. */
  private readonly byName = new Map<string, Sighting<G>[]>();
  /** The ends of routes with predicates. A name that another field takes may be one that failed those. */
  private readonly guarded = new Set<string>();
  /** The local names on the way to the end of a route. */
  private readonly marks = new Set<string | undefined>();

  constructor(private readonly walk: Walk<G>) {}

  watch(route: Route): void {
    const key = keyOf(route);
    if (!key) return;
    if (!this.byName.has(key)) this.byName.set(key, []);
    if (hasPredicates(route)) this.guarded.add(key);
    for (const { test } of route.attribute ? route.steps : route.steps.slice(0, -1)) this.marks.add(test.localName);
  }

  mark({ localName, namespace }: Name): string {
    return this.marks.has(localName) ? `${localName} ${namespace}` : "";
  }

  /** Notes the innermost open element, or an attribute of it. */
  note(taken: boolean, attribute?: Name): void {
    const { trail, states } = this.walk;
    const { depth } = trail;
    const key = (attribute ? `@${attribute.localName}` : trail.names[depth - 1].localName).toLowerCase();
    const sightings = this.byName.get(key);
    if (!sightings || sightings.length >= MOST_SIGHTINGS || depth > MOST_DEPTH) return;
    if (taken && !this.guarded.has(key)) return;
    const goals = states.slice(1, depth + 1).map(({ accepts }) => accepts.map(({ goal }) => goal));
    sightings.push({ names: trail.names.slice(0, depth), attribute, goals, taken });
  }

  of(route: Route): Sighting<G>[] {
    return this.byName.get(keyOf(route) ?? "") ?? [];
  }

  /**
   * Compares a route with a sighting's names from `base` on. Gives the name that differs only by its prefix,
   * namespace or letter case, in a sentence; or `AS_WRITTEN`; or undefined where the route does not have the sighting's shape.
   */
  compare(route: Route, { names, attribute }: Sighting<G>, base: number, top: boolean): string | undefined {
    const [first, ...rest] = route.steps;
    const steps = top && first && route.up !== ABSOLUTE ? [{ ...first, deep: true }, ...rest] : route.steps;
    const aligned = align(steps, names, base, false);
    if (!aligned) return undefined;
    for (const [n, at] of aligned.entries()) {
      const { test } = steps[n];
      const isForeign = !top && at > 0 && names[at].namespace !== names[at - 1].namespace;
      const reason = this.differs(test, names[at], isForeign && needsParentNamespace(test, names[at]));
      if (reason) return reason;
    }
    return route.attribute && attribute ? this.differs(route.attribute, attribute, false) : AS_WRITTEN;
  }

  /** Whether a sighting is what the route names, but for steps that one of the two lacks. */
  isAtOtherDepth(route: Route, { names, attribute }: Sighting<G>, base: number): boolean {
    const { steps } = route;
    const [test, name] = route.attribute ? [route.attribute, attribute] : [steps.at(-1)?.test, names.at(-1)];
    if (hasPredicates(route) || !test || !name || !passes(test, name, this.walk.automaton.namespaces)) return false;
    if (steps.length === 0 || align(steps, names, base, true)) return true;
    const left = steps.values();
    const isStep = ({ localName }: Name): boolean => {
      for (let step = left.next(); !step.done; step = left.next())
        if (step.value.test.localName === localName) return true;
      return false;
    };
    return (names.length > base || attribute !== undefined) && names.slice(base).every(isStep);
  }

  private differs(test: NameTest, name: Name, refused: boolean): string {
    const { namespaces } = this.walk.automaton;
    return !refused && passes(test, name, namespaces) ? AS_WRITTEN : otherName(test, name, namespaces);
  }
}
