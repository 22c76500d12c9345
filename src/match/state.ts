// A state of the automaton: all that the paths have to say about an element, worked out once for all that are alike.
import { objectArray } from "../common/objects.ts";
import type { NameTest, Route } from "../path/syntax.ts";
import { NameFilter, type Namespaces } from "./names.ts";
import type { Guard, Point } from "./routes.ts";

/** Flags for the tokens inside an element that the walk stops at, whether or not a path leads to them. */
export const enum Hears {
  Nothing = 0,
  Text = 1,
  Tags = 2,
  Everything = 3,
}

/** What a route leads to. The automaton needs to know only this much of it. */
export interface Goal<G> {
  /** The routes that start at each of its matches, such as those of a record's fields. */
  inner?(): Point<G>[];
  readonly hears?: Hears;
  /** It can be given an element that holds only text as one `Hit.Leaf`. */
  readonly takesLeaf?: boolean;
  /** It can be given attributes in any order, and is done with one at once. */
  readonly takesAttributes?: boolean;
  /** It serves only the elements inside its match, so it has no use for a leaf. */
  readonly servesChildren?: boolean;
}

/**
 * Progress along one route, on behalf of one open match. Open matches are numbered from the document's, which is 0.
 * Each element's state says how many there are, so a match's number, its place, is known with no look-up.
 */
export interface Cursor<G> {
  readonly point: Point<G>;
  /** The place of the match from which the route started. */
  readonly owner: number;
}

/** A goal that an element has reached. With a filter, it is the element's attributes that may reach it. */
export interface Accept<G> {
  readonly goal: G;
  readonly owner: number;
  /** The place of the match that begins here, or -1 where the goal needs none. */
  readonly place: number;
  readonly filter: NameFilter | undefined;
  /** The routes by which it was reached. */
  readonly routes: Route[];
}

/** How a cursor fared with the guards of its step. */
export const enum Verdict {
  Passed,
  Failed,
  /** The same two, where it took the element's content to tell. */
  PassedByContent,
  FailedByContent,
}

/** The verdict of a step's guards, or undefined as soon as `passes` cannot tell of one. */
export function judge(guards: Guard[], passes: (guard: Guard) => boolean | undefined): Verdict | undefined {
  let byContent = false;
  for (const guard of guards) {
    const passed = passes(guard);
    if (passed === undefined) return undefined;
    byContent ||= guard.readsContent;
    if (!passed) return byContent ? Verdict.FailedByContent : Verdict.Failed;
  }
  return byContent ? Verdict.PassedByContent : Verdict.Passed;
}

/** A tree with a level for each question of a fork, by verdict. Its leaves are states. */
export type Answers<G> = (Answers<G> | State<G> | undefined)[];

/** A transition that the name alone does not settle. */
export interface Fork<G> {
  /** The guards of each point that has any, in the order of the cursors. */
  readonly questions: Guard[][];
  readonly answers: Answers<G>;
}

/** What the walk does with an element that holds nothing but text. */
export const enum OnLeaf {
  Skip,
  Hit,
  Enter,
}

/** A selector that holds itself at the same element would never come to an end. */
const MOST_NESTING = 256;

export class State<G> {
  /** By name id: the state of a child. One with a `fork` only stands in until that has been decided. */
  readonly next: (State<G> | undefined)[] = objectArray();
  fork: Fork<G> | undefined = undefined;
  onLeaf = OnLeaf.Enter;
  /** For `OnLeaf.Hit`: the one goal that wants the text. */
  leaf: Accept<G> | undefined = undefined;
  stopsAtStart = false;
  stopsAtEnd = false;
  hears = Hears.Nothing;
  /** The element's own matches have the places from `base` up to `height`. */
  base = 1;
  height = 1;
  /** In the order in which the matches begin. */
  accepts: Accept<G>[] = [];
  /** Those that lead to attributes. The ones whose goals take attributes in any order are not among `accepts`. */
  attributeAccepts: Accept<G>[] = [];
  /** By name id: those of `attributeAccepts` that are not among `accepts`, and want that attribute. */
  readonly byAttribute: (Accept<G>[] | undefined)[] = objectArray();
  /** The cursors that can go further. */
  cursors: Cursor<G>[] = [];
  /** The cursors for which the element's content was consulted. To a user, they are undecided until its end tag. */
  undecided: Cursor<G>[] = [];
  /** Whether this element or one around it has `undecided` cursors. */
  inUndecided = false;
  /** Tells apart the insides of different kinds of record, also where no cursor is left. */
  scope = -1;
  /** What has been made from this state after its element had begun, by the cause. */
  variants: Map<unknown, State<G>> | undefined = undefined;

  /** Starts with all that an element has from its parent. */
  constructor(parent?: State<G>) {
    if (!parent) return;
    this.hears = parent.hears;
    this.base = this.height = parent.height;
    this.inUndecided = parent.inUndecided;
    this.scope = parent.scope;
  }

  /** A copy that can be changed, for an element that has begun, and whose end tag is wanted. */
  variant(): State<G> {
    const { base, accepts, cursors, undecided } = this;
    const own = { base, accepts: [...accepts], cursors: [...cursors], undecided, stopsAtEnd: true };
    return Object.assign(new State(this), own);
  }
}

/** Adds cursors to a state. Those at the end of their routes begin matches, which may bring cursors of their own. */
export function addCursors<G extends Goal<G>>(
  state: State<G>,
  cursors: Cursor<G>[],
  bound: Namespaces,
  level = 0,
): void {
  if (level > MOST_NESTING) throw new TypeError("A selector holds itself with no step down. Give it a child's path");
  // The cursors of one goal and owner are always neighbours.
  const groups: { goal: G; owner: number; routes: Route[] }[] = [];
  for (const cursor of cursors) {
    const { point, owner } = cursor;
    const last = groups.at(-1);
    if (point.step) state.cursors.push(cursor);
    else if (last?.goal === point.goal && last.owner === owner) last.routes.push(point.route);
    else groups.push({ goal: point.goal, owner, routes: [point.route] });
  }
  for (const { goal, owner, routes } of groups) {
    const tests: NameTest[] = [];
    for (const { attribute } of routes) if (attribute) tests.push(attribute);
    if (tests.length < routes.length) {
      const place = state.height++;
      state.accepts.push({ goal, owner, place, filter: undefined, routes });
      state.hears |= goal.hears ?? Hears.Nothing;
      const inner = goal.inner?.() ?? [];
      state.scope = inner[0]?.id ?? state.scope;
      const started = inner.map((point) => ({ point, owner: place }));
      addCursors(state, started, bound, level + 1);
    }
    if (tests.length > 0) {
      const place = goal.takesAttributes ? -1 : state.height++;
      const accept = { goal, owner, place, filter: new NameFilter(tests, bound), routes };
      state.attributeAccepts.push(accept);
      if (place >= 0) state.accepts.push(accept);
    }
  }
}

/** Works out where the walk must stop for a new state. With `always`, that is at both of its tags. */
export function planStops<G extends Goal<G>>(state: State<G>, parent: State<G>, always: boolean): void {
  const { accepts, attributeAccepts } = state;
  state.stopsAtEnd = always || accepts.length > 0 || (state.hears & Hears.Tags) !== 0;
  state.stopsAtStart = state.stopsAtEnd || attributeAccepts.length > 0;
  if (always || parent.hears !== Hears.Nothing) return;
  const idle = accepts.find(({ goal }) => goal.servesChildren)?.place;
  const wanted = [...accepts, ...attributeAccepts].filter(({ goal, owner }) => !goal.servesChildren && owner !== idle);
  if (wanted.length === 0) state.onLeaf = OnLeaf.Skip;
  else if (wanted.length === 1 && !wanted[0].filter && wanted[0].goal.takesLeaf) {
    state.onLeaf = OnLeaf.Hit;
    state.leaf = wanted[0];
  }
}
