// Paths become a deterministic automaton over name ids, built as the document asks for it. However many paths there
// are, a start tag then costs one look-up in an array.
import { objectArray } from "../common/objects.ts";
import type { Name } from "../scan/names.ts";
import { ABSOLUTE, ANY_DESCENDANT, type NameTest, type Route, type Step } from "./syntax.ts";
import {
  AttributeFinder,
  attributeGuard,
  type Guard,
  type Namespaces,
  passes,
  positionGuard,
  remember,
  sharesParentNamespace,
} from "./tests.ts";
import type { Trail } from "./trail.ts";

/** A goal that an element reaches. With a finder, it is the element's attributes that reach it. */
export interface Accept<Goal> {
  readonly goal: Goal;
  readonly finder: AttributeFinder | undefined;
}

/** A point on a route: before `step`, or with no step at its end. The point after it is the next in the list. */
interface Item<Goal> {
  readonly goal: Goal;
  readonly step?: Step;
  readonly guards: Guard[];
  readonly attribute?: NameTest;
}

/** The guards for one way on, and what has been found to follow when they pass and when they do not. */
interface Fork<Goal> {
  readonly guards: Guard[];
  /** The items that are reached whatever the remaining guards say. */
  readonly reached: number[];
  readonly open: [item: number, guards: Guard[]][];
  passed?: State<Goal>;
  failed?: State<Goal>;
}

/** How far along each route an element is. */
export class State<Goal> {
  /** By name id: the state of a child. One with a `fork` has yet to be decided. */
  readonly next: (State<Goal> | undefined)[] = objectArray();
  /** It is decided, and reaches no goal. */
  readonly idle: boolean;
  /** The goal that the element reaches, if it reaches one and its attributes none. */
  readonly only: Goal | undefined;

  constructor(
    readonly automaton: Automaton<Goal>,
    readonly items: number[],
    readonly accepts: Accept<Goal>[],
    /** Whether anything below the element can reach a goal. */
    readonly live: boolean,
    readonly fork: Fork<Goal> | undefined,
  ) {
    this.idle = !fork && accepts.length === 0;
    this.only = accepts.length === 1 && !accepts[0].finder ? accepts[0].goal : undefined;
  }

  /** The state of the element that `trail` has just entered, given that this is its parent's. */
  child(name: Name, trail: Trail): State<Goal> {
    const state = this.next[name.id] ?? remember(this.next, name.id, this.automaton.follow(this, name));
    return state.fork === undefined ? state : this.automaton.decide(state, trail);
  }
}

/** A route as it is meant at the top, where a relative one matches at any depth and `.` is the root. */
function fromDocument(route: Route): Route {
  if (route.up === ABSOLUTE) return route;
  const [first = { ...ANY_DESCENDANT, deep: route.attribute !== undefined }, ...rest] = route.steps;
  return { ...route, steps: [route.steps.length > 0 ? { ...first, deep: true } : first, ...rest] };
}

export class Automaton<Goal> {
  /** The state of the element that the routes start from, or at the top of the document. */
  readonly start: State<Goal>;
  private readonly items: Item<Goal>[] = [];
  private readonly states = new Map<string, State<Goal>>();
  private readonly finders: AttributeFinder[] = [];

  /** Goals that an element reaches together are accepted in the order given. */
  constructor(
    routes: [Route, Goal][],
    private readonly namespaces: Namespaces,
    /** The routes are top-level ones. A bare name in them matches in any namespace. */
    private readonly top: boolean,
  ) {
    const starts = routes.map(([route, goal]) => {
      const { steps, attribute } = top ? fromDocument(route) : route;
      const start = this.items.length;
      for (const step of steps) {
        const guards = step.predicates.map((predicate) =>
          predicate.attribute
            ? attributeGuard(predicate, this.finder([predicate.attribute]))
            : positionGuard(predicate.position as number),
        );
        this.items.push({ goal, step, guards });
      }
      this.items.push({ goal, guards: [], attribute });
      return start;
    });
    this.start = this.state(starts);
  }

  /** Drops all that is kept by name id, when the table of names has been replaced. */
  forget(): void {
    for (const state of this.states.values()) state.next.length = 0;
    for (const finder of this.finders) finder.verdicts.length = 0;
  }

  follow(parent: State<Goal>, name: Name): State<Goal> {
    const reached: number[] = [];
    const open: [number, Guard[]][] = [];
    for (const item of parent.items) {
      const { step, guards } = this.items[item];
      if (step?.deep) reached.push(item);
      if (!step || !passes(step.test, name, this.namespaces)) continue;
      const all = step.test.prefix === "" && name.prefix && !this.top ? [sharesParentNamespace, ...guards] : guards;
      if (all.length > 0) open.push([item + 1, all]);
      else reached.push(item + 1);
    }
    return this.branch(reached, open);
  }

  decide(undecided: State<Goal>, trail: Trail): State<Goal> {
    let state = undecided;
    for (let { fork } = state; fork; fork = state.fork) {
      const { guards, reached, open } = fork;
      if (guards.every((guard) => guard(trail))) {
        fork.passed ??= this.branch([...reached, open[0][0]], open.slice(1));
        state = fork.passed;
      } else {
        fork.failed ??= this.branch(reached, open.slice(1));
        state = fork.failed;
      }
    }
    return state;
  }

  private branch(reached: number[], open: [number, Guard[]][]): State<Goal> {
    if (open.length === 0) return this.state(reached);
    return new State(this, [], [], false, { guards: open[0][1], reached, open });
  }

  private state(reached: number[]): State<Goal> {
    const items = reached.length > 1 ? [...new Set(reached)].sort((a, b) => a - b) : reached;
    const key = items.join();
    let state = this.states.get(key);
    if (!state) {
      const ends = items.map((item) => this.items[item]).filter(({ step }) => !step);
      const accepts: Accept<Goal>[] = [];
      for (const goal of new Set(ends.map((end) => end.goal))) {
        const own = ends.filter((end) => end.goal === goal);
        const tests = own.flatMap(({ attribute }) => attribute ?? []);
        if (tests.length < own.length) accepts.push({ goal, finder: undefined });
        if (tests.length > 0) accepts.push({ goal, finder: this.finder(tests) });
      }
      state = new State(this, items, accepts, ends.length < items.length, undefined);
      this.states.set(key, state);
    }
    return state;
  }

  private finder(tests: NameTest[]): AttributeFinder {
    const finder = new AttributeFinder(tests, this.namespaces);
    this.finders.push(finder);
    return finder;
  }
}
