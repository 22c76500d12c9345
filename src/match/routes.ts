// Turns the routes of paths into chains of points, which are what the automaton's states are made of.
import { ABSOLUTE, ANY_DESCENDANT, type Expression, positionOf, type Route, type Step } from "../path/syntax.ts";
import { compilePredicate, readsContent } from "./expressions.ts";
import type { Namespaces } from "./names.ts";
import { PredicateNames } from "./predicate-names.ts";
import type { Trail } from "./trail.ts";

/** A test of the latest start tag that its name alone does not settle. */
export interface Guard {
  /** It can be tested only when all of the element's tokens are at hand. */
  readonly readsContent: boolean;
  /** It keeps track of the elements that it is asked about, so it cannot be tested ahead of the walk. */
  readonly keepsTrack?: boolean;
  test(trail: Trail): boolean;
}

/** A place on a route: before `step`, or with no step at the route's end. */
export interface Point<G> {
  readonly id: number;
  readonly goal: G;
  /** As it was written. */
  readonly route: Route;
  /** The route is a top-level one, in which a bare name matches in any namespace. */
  readonly top: boolean;
  readonly step: Step | undefined;
  readonly guards: Guard[];
  readonly next: Point<G> | undefined;
}

/** The predicate `[n]`. It counts the siblings that reach it, each once, however often it is asked about one. */
export class PositionGuard implements Guard {
  readonly readsContent = false;
  readonly keepsTrack = true;
  /** By depth. `parent` and `last` are serial numbers of elements. */
  readonly counters: { parent: number; last: number; count: number }[] = [];

  constructor(readonly position: number) {}

  test({ depth, serial, serials }: Trail): boolean {
    const { counters } = this;
    const parent = depth > 1 ? serials[depth - 2] : 0;
    if (counters[depth]?.parent !== parent) counters[depth] = { parent, last: 0, count: 0 };
    const counter = counters[depth];
    if (counter.last !== serial) counter.count++;
    counter.last = serial;
    return counter.count === this.position;
  }
}

/** The steps of a route as it is meant at the top, where a relative one matches at any depth and `.` is the root. */
function fromDocument({ up, steps, attribute }: Route): Step[] {
  if (up === ABSOLUTE) return steps;
  if (steps.length === 0) return [{ ...ANY_DESCENDANT, deep: attribute !== undefined }];
  return [{ ...steps[0], deep: true }, ...steps.slice(1)];
}

/** Makes the points for one stream. They cannot be shared with another, since guards count. */
export class Routes {
  private points = 0;
  readonly predicateNames: PredicateNames;

  constructor(readonly namespaces: Namespaces) {
    this.predicateNames = new PredicateNames(namespaces);
  }

  /** The first point of a route that leads to `goal`. */
  add<G>(route: Route, goal: G, top: boolean): Point<G> {
    const before = (next: Point<G> | undefined, step?: Step): Point<G> => {
      const guards = step?.predicates.map((predicate) => this.guard(predicate)) ?? [];
      return { id: this.points++, goal, route, top, step, guards, next };
    };
    return (top ? fromDocument(route) : route.steps).reduceRight(before, before(undefined));
  }

  protected guard(predicate: Expression): Guard {
    const position = positionOf(predicate);
    if (position) return new PositionGuard(position);
    const holds = compilePredicate(predicate, this.predicateNames);
    return { readsContent: readsContent(predicate), test: (trail) => holds(trail, trail.index) };
  }
}
