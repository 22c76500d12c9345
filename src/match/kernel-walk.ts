import { XSI_NAMESPACE } from "../common/grammar.ts";
import { asking, type Kernel } from "../kernel/instance.ts";
import { Answer, Area, Level, Most, Register, Row, RowFlag } from "../kernel/layout.ts";
import type { Name } from "../scan/names.ts";
import { Slot } from "../scan/tokens.ts";
import { IN_PARENT_NAMESPACE } from "./automaton.ts";
import type { Guard } from "./routes.ts";
import { type Accept, type Answers, type Goal, judge, type State } from "./state.ts";
import type { Walk } from "./walk.ts";

/** What the user of a `KernelWalk` wants done at an element: the numbers of its actions at the two tags, or 0. */
export interface Actions {
  atStart: number;
  atEnd: number;
}

/** Numbers the actions, from `Answer.First`. Where it gives none, the record is left to the walk. */
export interface ActionTable<G> {
  clear(): void;
  forElement(accepts: Accept<G>[]): Actions | undefined;
  forAttribute(wantedBy: Accept<G>[]): number | undefined;
}

/** The elements that share a row of the kernel's table. A bare name's match depends on its parent's namespace. */
interface RowKey<G> {
  readonly state: State<G>;
  readonly namespace: string | undefined;
}

let walks = 0;

/**
 * Lets the kernel go ahead of a walk, over whole records. The kernel's table is a copy of the transitions that the walk
 * has made already, so all that is new or unusual is still seen first by the walk and its observer.
 */
export class KernelWalk<G extends Goal<G>> {
  private readonly id = ++walks;
  private kernel!: Kernel;
  /** The automaton's generation that the rows stand for. */
  private generation = -1;
  private readonly rows: RowKey<G>[] = [];
  private readonly rowsOf = new Map<State<G>, number[]>();
  /** Added to a quarter of a token's address, this gives its index. */
  private bias = 0;

  constructor(
    private readonly walk: Walk<G>,
    private readonly actions: ActionTable<G>,
  ) {}

  /** The index of the token at which the kernel stopped. */
  get stopped(): number {
    return this.kernel.words[Register.Stopped / 4] / 4 + this.bias;
  }

  /**
   * Lists the hits of up to `most` records, from the walk's place up to the token `to`. No match may be open. Returns
   * how many records there are, or -1 if the kernel cannot start here.
   */
  list(kernel: Kernel, to: number, most: number): number {
    const { automaton, states, trail, depth, passed } = this.walk;
    const { words } = kernel;
    if (depth >= Most.Depth) return -1;
    if (kernel.rowsOwner !== this.id || this.generation !== automaton.generation || this.rows.length === Most.Rows) {
      this.kernel = kernel;
      this.generation = automaton.generation;
      kernel.rowsOwner = this.id;
      this.rows.length = Answer.First;
      this.rowsOf.clear();
      this.actions.clear();
    }
    let level = Area.Levels - Level.Size;
    for (let n = 0; n <= depth; n++) {
      const row = this.rowFor(states[n], n > 0 ? trail.names[n - 1].namespace : undefined);
      if (row === Answer.Refused) return -1;
      level += Level.Size;
      words[(level + Level.Row) / 4] = row;
      words[(level + Level.Token) / 4] = 0;
    }
    this.bias = passed - Area.Tokens / 4;
    words.set(trail.tokens.data.subarray(passed, to), Area.Tokens / 4);
    asking.answer = this.answer;
    const records = kernel.follow(4 * (to - this.bias), level, most, this.bias);
    asking.answer = undefined;
    return records;
  }

  /** Brings the walk to the end tag of the last record that was listed, or with none, as far as the kernel came. */
  advance(records: number): void {
    const { walk, rows, bias } = this;
    const { words } = this.kernel;
    const depth = words[Register.ResumeDepth / 4];
    for (let n = 1; n <= depth; n++) {
      const level = Area.ResumeLevels + n * Level.Size;
      const token = words[(level + Level.Token) / 4];
      if (token !== 0) walk.enter(n, token / 4 + bias, rows[words[(level + Level.Row) / 4]].state);
    }
    walk.moveTo(words[Register.Resume / 4] / 4 + bias, depth, records > 0);
  }

  /** Says what the table does not: the row of an element, or the action for an attribute. */
  private readonly answer = (row: number, address: number): number => {
    const { state, namespace } = this.rows[row];
    const index = address / 4 + this.bias;
    const { data, names } = this.walk.trail.tokens;
    const name = names.list[data[index + Slot.Name]];
    if (name.isAttribute) return this.attributeAction(row, name);
    let isByName = true;
    const passes = (guard: Guard): boolean | undefined => {
      if (guard === IN_PARENT_NAMESPACE) return namespace === undefined || namespace === name.namespace;
      isByName = false;
      return guard.keepsTrack ? undefined : this.walk.testAhead(guard, index);
    };
    let child = state.next[name.id];
    if (child?.fork) {
      let found: Answers<G>[0] = child.fork.answers;
      for (const guards of child.fork.questions) found &&= (found as Answers<G>)[judge(guards, passes) ?? -1];
      child = found as State<G> | undefined;
    }
    if (!child) return Answer.Refused;
    const answer = this.rowFor(child, name.namespace);
    return isByName ? this.remember(row, name, answer) : answer;
  };

  private attributeAction(row: number, name: Name): number {
    const { state } = this.rows[row];
    const mayBeWanted = state.attributeAccepts.length > 0 || this.walk.observesAllAttributes;
    const wantedBy = mayBeWanted ? state.byAttribute[name.id] : [];
    if (!wantedBy) return Answer.Refused;
    const isNil = name.localName === "nil" && name.namespace === XSI_NAMESPACE && state.accepts.length > 0;
    const action = wantedBy.length > 0 ? this.actions.forAttribute(wantedBy) : Answer.Unwanted;
    return this.remember(row, name, isNil ? Answer.Refused : (action ?? Answer.Refused));
  }

  private remember(row: number, { id }: Name, answer: number): number {
    if (id < Most.Names) this.kernel.view.setUint16(Area.Rows + row * Row.Size + Row.ByName + 2 * id, answer, true);
    return answer;
  }

  private rowFor(state: State<G>, namespace: string | undefined): number {
    const { rows, rowsOf } = this;
    const { bytes, view } = this.kernel;
    const known = rowsOf.get(state) ?? [];
    for (const row of known) if (rows[row].namespace === namespace) return row;
    const { accepts, attributeAccepts, base, height } = state;
    const actions = rows.length < Most.Rows && this.actions.forElement(accepts);
    if (!actions) return Answer.Refused;
    const row = rows.push({ state, namespace }) - 1;
    const address = Area.Rows + row * Row.Size;
    const flags =
      (base === 1 && height > 1 ? RowFlag.Record : 0) |
      (actions.atEnd > 0 ? RowFlag.AtEnd : 0) |
      (accepts.length + attributeAccepts.length > 0 || this.walk.observesAllAttributes ? RowFlag.Attributes : 0);
    rowsOf.set(state, [...known, row]);
    bytes.fill(0, address, address + Row.Size);
    view.setUint16(address + Row.Flags, flags, true);
    view.setUint16(address + Row.AtStart, actions.atStart, true);
    view.setUint16(address + Row.AtEnd, actions.atEnd, true);
    return row;
  }
}
