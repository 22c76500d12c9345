import type { XmlWarning } from "../common/errors.ts";
import type { Definition } from "../describe/definition.ts";
import type { Name } from "../scan/names.ts";
import { Ambiguity } from "./ambiguity.ts";
import { noMatch, routesOf } from "./near.ts";
import { AS_WRITTEN, hasPredicates, Sightings, spellPath } from "./sightings.ts";
import type { Accept, Goal, State } from "./state.ts";
import type { Observer, Walk } from "./walk.ts";

/** Observes a walk for the warnings about top-level paths: that one matches nothing, or more than it seems to say. */
export class Advisor<G extends Goal<G>> implements Observer<G> {
  readonly sightings: Sightings<G>;
  private readonly ambiguity: Ambiguity<G> | undefined;

  constructor(
    protected readonly walk: Walk<G>,
    definitions: Definition[],
    /** The path of a goal as it was written, or undefined if the goal is not a top-level one. */
    sourceOf: (goal: G) => string | undefined,
    onWarning: ((warning: XmlWarning) => void) | undefined,
  ) {
    walk.observer = this;
    this.sightings = new Sightings(walk);
    this.ambiguity = onWarning && new Ambiguity(walk, sourceOf, onWarning);
    if (onWarning) for (const route of definitions.flatMap(routesOf)) this.sightings.watch(route);
  }

  mark(name: Name): string {
    return this.sightings.mark(name);
  }

  element(state: State<G>): void {
    const accepts = state.accepts.filter(({ filter }) => !filter);
    this.ambiguity?.reached(accepts);
    this.sightings.note(this.reached(accepts));
  }

  attribute(name: Name, wantedBy: Accept<G>[]): void {
    this.ambiguity?.reached(wantedBy);
    this.sightings.note(this.reached(wantedBy), name);
  }

  /** The warning for a selector that has matched nothing in the whole input. */
  noMatch(definition: Definition): XmlWarning {
    return noMatch(definition, this.walk.trail.tokens?.names.list, this.whyNoMatch(definition));
  }

  /** Is told of the goals that a new kind of element or attribute reaches. Returns whether one of them takes it. */
  protected reached(_accepts: Accept<G>[]): boolean {
    return false;
  }

  private whyNoMatch(definition: Definition): string | undefined {
    const { sightings } = this;
    let reason: string | undefined;
    for (const route of routesOf(definition)) {
      for (const sighting of sightings.of(route)) {
        const path = `/${spellPath(sighting.names, sighting.attribute)}`;
        const difference = sightings.compare(route, sighting, 0, true);
        if (difference === AS_WRITTEN && hasPredicates(route))
          return `The document has ${path}, but none passes the predicates`;
        if (difference) return difference;
        reason ??= `The document has that name at ${path}`;
      }
    }
    return reason;
  }
}
