// All the paths of a stream, those of nested records too, become one deterministic automaton over name ids. Its states
// are made as the document asks for them. However many paths there are, a start tag then costs one look-up in an array.
import type { Name } from "../scan/names.ts";
import { type Namespaces, needsParentNamespace, passes } from "./names.ts";
import type { Guard, Point } from "./routes.ts";
import { type Answers, addCursors, type Cursor, type Goal, planStops, State, Verdict } from "./state.ts";

/** States and their transitions, counted in array entries. Past this, all are dropped and made again as needed. */
const MOST_ENTRIES = 1 << 21;
const STATE_ENTRIES = 128;
const CURSOR_ENTRIES = 8;
const BRANCH_ENTRIES = 10;

export const IN_PARENT_NAMESPACE: Guard = {
  readsContent: false,
  test: ({ names, depth }) => depth === 1 || names[depth - 1].namespace === names[depth - 2].namespace,
};

function keyOf<G>(cursors: Cursor<G>[]): string {
  let key = "";
  for (const { point, owner } of cursors) key += `${point.id}:${owner},`;
  return key;
}

export class Automaton<G extends Goal<G>> {
  /** The state of the document, outside its root. */
  readonly start: State<G> = new State();
  private readonly states = new Map<string, State<G>>();
  private entries = 0;
  /** How many times the transitions have been dropped. */
  generation = 0;

  /** Goals that an element reaches together are accepted in the order of their points. */
  constructor(
    points: Point<G>[],
    readonly namespaces: Namespaces,
  ) {
    this.start.cursors = points.filter(({ step }) => step).map((point) => ({ point, owner: 0 }));
  }

  get full(): boolean {
    return this.entries > MOST_ENTRIES;
  }

  /** Drops every transition, as when the table of names has been replaced. `open` are the states still in use. */
  forget(open: State<G>[]): void {
    for (const state of [...this.states.values(), ...open]) {
      state.next.length = state.byAttribute.length = 0;
      state.variants = undefined;
    }
    this.states.clear();
    this.entries = 0;
    this.generation++;
  }

  /** Counts the room that a cache by name id is about to take. */
  reserve(cache: unknown[], id: number): void {
    this.entries += Math.max(id - cache.length, 1);
  }

  /**
   * The state of a child called `name`, or a stand-in with a fork, where guards need `verdicts`. States
   * with different marks are kept apart, although the paths cannot tell them apart.
   */
  follow(parent: State<G>, name: Name, mark: string, verdicts?: Verdict[]): State<G> {
    const questions: Guard[][] = [];
    /** The cursors of several owners may stand at one point, which is asked about once. */
    const asked = new Map<Point<G>, number>();
    const cursors: Cursor<G>[] = [];
    const undecided: Cursor<G>[] = [];
    const reach = (point: Point<G>, owner: number): void => {
      // Only a neighbour can be the same, since those of one owner stand together.
      for (let n = cursors.length - 1; n >= 0 && cursors[n].owner === owner; n--)
        if (cursors[n].point === point) return;
      cursors.push({ point, owner });
    };
    for (const cursor of parent.cursors) {
      const { point, owner } = cursor;
      const { step, next, top } = point;
      if (step?.deep) reach(point, owner);
      if (!step || !next || !passes(step.test, name, this.namespaces)) continue;
      const guards =
        !top && needsParentNamespace(step.test, name) ? [IN_PARENT_NAMESPACE, ...point.guards] : point.guards;
      if (guards.length > 0 && !asked.has(point)) asked.set(point, questions.push(guards) - 1);
      const verdict = guards.length > 0 ? verdicts?.[asked.get(point) as number] : Verdict.Passed;
      if (verdict === Verdict.PassedByContent || verdict === Verdict.FailedByContent) undecided.push(cursor);
      if (verdict === Verdict.PassedByContent || verdict === Verdict.Passed) reach(next, owner);
    }
    if (verdicts || questions.length === 0) return this.state(parent, cursors, undecided, mark);
    this.entries += STATE_ENTRIES + CURSOR_ENTRIES * questions.length;
    return Object.assign(new State<G>(), { fork: { questions, answers: [] } });
  }

  /** Makes room in a fork's answers for the verdicts that may follow a new one. */
  branch(): Answers<G> {
    this.entries += BRANCH_ENTRIES;
    return new Array(4);
  }

  /** A variant of a state, which `change` makes once for each `cause`. */
  vary(state: State<G>, cause: unknown, change: (variant: State<G>) => void): State<G> {
    state.variants ??= new Map();
    let variant = state.variants.get(cause);
    if (!variant) {
      variant = state.variant();
      change(variant);
      state.variants.set(cause, variant);
      this.entries += STATE_ENTRIES + CURSOR_ENTRIES * variant.cursors.length;
    }
    return variant;
  }

  private state(parent: State<G>, cursors: Cursor<G>[], undecided: Cursor<G>[], mark: string): State<G> {
    const isRoot = parent === this.start;
    const { height, hears, scope, inUndecided } = parent;
    const flags = 4 * hears + 2 * Number(isRoot) + Number(inUndecided);
    const key = `${flags} ${height} ${scope} ${keyOf(cursors)} ${keyOf(undecided)} ${mark}`;
    let state = this.states.get(key);
    if (!state) {
      state = new State(parent);
      state.undecided = undecided;
      state.inUndecided ||= undecided.length > 0;
      addCursors(state, cursors, this.namespaces);
      planStops(state, parent, isRoot || undecided.length > 0);
      this.states.set(key, state);
      this.entries += STATE_ENTRIES + CURSOR_ENTRIES * (cursors.length + state.cursors.length);
    }
    return state;
  }
}
