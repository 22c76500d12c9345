import { NOWHERE, type Place, type Position, XmlLimitError } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import type { Name, NameTable } from "../scan/names.ts";
import { attributesEnd, Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";
import type { Automaton } from "./automaton.ts";
import { Backlog, Extent } from "./backlog.ts";
import { remember } from "./names.ts";
import type { Guard, Point } from "./routes.ts";
import {
  type Accept,
  type Answers,
  addCursors,
  type Goal,
  Hears,
  judge,
  OnLeaf,
  type State,
  type Verdict,
} from "./state.ts";
import { Trail } from "./trail.ts";

/**
 * A selector that holds itself by a path with `//` doubles its matches at each level, before any of them holds a value.
 * Past this many, the open matches themselves are held to `limits.openBytes`.
 */
const MANY_MATCHES = 1 << 16;
const MATCH_BYTES = 512;

/** What a walk has stopped at. */
export const enum Hit {
  /** The end of the tokens at hand. Call `nextStretch`. */
  End,
  /** An element that holds only `text`, which `state.leaf` wants. It is not entered. */
  Leaf,
  /** A start tag. Its element has been entered. */
  Open,
  /** An end tag. Its element is left when the walk goes on. */
  Close,
  /** Text that is heard, or any other token. */
  Content,
}

/** In place of the index of an element's one token of text. */
export const enum Leaf {
  /** It has children or several parts of text, or its end tag is not in this batch. */
  No = -1,
  Empty = 0,
}

/** Is told of each new kind of element and attribute, and of no repeats, so it costs nothing on a long document. */
export interface Observer<G> {
  /** Elements with different marks are never of one kind, nor are their children. */
  mark?(name: Name): string;
  /** The element is the innermost of the walk's trail. */
  element(state: State<G>): void;
  attribute?(name: Name, wantedBy: Accept<G>[]): void;
}

/**
 * Follows the automaton over a stream's tokens, and stops at only those that some goal wants: the hits. Records,
 * edits and splits are all made from hits.
 */
export class Walk<G extends Goal<G>> {
  readonly trail = new Trail();
  /** By the number of open elements: the innermost one's state. */
  readonly states: State<G>[];
  /** Of the latest hit: its token, its element's state, and for a start tag the token of a leaf's text. */
  at = 0;
  state: State<G>;
  text: Leaf | number = Leaf.No;
  /** The stretch of `trail.tokens` that is being walked, and the next token in it. */
  from = 0;
  to = 0;
  private index = 0;
  /** The latest hit was an end tag. */
  closing = false;
  observer: Observer<G> | undefined = undefined;
  /** Whether the observer is also told of the attributes on elements that no path leads to. */
  observesAllAttributes = false;
  private names: NameTable | undefined;
  private backlog: Backlog | undefined;
  /** What is left of the batch while a backlog is walked. */
  private rest: { tokens: Tokens; from: number; to: number } | undefined;
  /** The elements that start before this index are known to end in the stretch. */
  private wholeBefore = 0;
  /** Of the latest fork, by question. */
  private readonly verdicts: Verdict[] = [];

  constructor(
    readonly automaton: Automaton<G>,
    private readonly limits: Limits,
  ) {
    this.state = automaton.start;
    this.states = [automaton.start];
  }

  /** The offset in the input of the element that waits for its predicate, if there is one. */
  get waitsFrom(): number | undefined {
    return this.backlog?.locate(0).offset;
  }

  /** The index after the latest hit. */
  get passed(): number {
    return this.index;
  }

  /** How many elements are open after the latest hit. */
  get depth(): number {
    return this.trail.depth - Number(this.closing);
  }

  /** The index after the latest hit's token in the scanner's window, or -1 if that is not where the token was written. */
  endInWindow(): number {
    const { rest, trail, at } = this;
    // Only the last token of a backlog is still in the window.
    if (rest && at + Slot.Size < this.to) return -1;
    const [{ data }, index] = rest ? [rest.tokens, rest.from - Slot.Size] : [trail.tokens, at];
    return data[index] & Flag.Implied ? -1 : data[index + Slot.End];
  }

  /** A batch may also be given in consecutive ranges. */
  startBatch(tokens: Tokens, from = 0, to: number = tokens.length): void {
    if (tokens.names !== this.names) this.automaton.forget(this.states);
    this.names = tokens.names;
    const { backlog } = this;
    if (!backlog) {
      this.setStretch(tokens, from, to);
      return;
    }
    const end = backlog.extent.find(tokens, from, to);
    backlog.add(tokens, from, end < 0 ? to : end);
    if (end < 0) this.setStretch(tokens, to, to);
    else {
      this.backlog = undefined;
      this.rest = { tokens, from: end, to };
      this.setStretch(backlog.tokens, 0, backlog.tokens.length);
      this.wholeBefore = this.to;
    }
  }

  /** After `Hit.End`: goes on from a backlog to the rest of the batch. False when the batch has ended. */
  nextStretch(): boolean {
    const { rest } = this;
    this.rest = undefined;
    if (rest) this.setStretch(rest.tokens, rest.from, rest.to);
    return rest !== undefined;
  }

  next(): Hit {
    const { trail, states, to } = this;
    const { data, names } = trail.tokens;
    if (this.closing === true) {
      this.closing = false;
      trail.depth--;
    }
    let state = states[trail.depth];
    let index = this.index;
    while (index < to) {
      const head = data[index];
      const kind = head & Kind.Mask;
      if (kind === Kind.Open) {
        const id = data[index + Slot.Name];
        const content = attributesEnd(head, index);
        const hasAttributes = content > index + Slot.Size;
        let child = state.next[id];
        if (child === undefined || child.fork !== undefined || (hasAttributes && this.observesAllAttributes === true)) {
          child = this.resolve(state, index);
          if (child === undefined) break;
        }
        const text = leafText(data, content, to);
        const { onLeaf } = child;
        // A tag with `xsi:nil` is not what it seems, so no shortcut is taken where there may be one.
        if (text !== Leaf.No && onLeaf !== OnLeaf.Enter && !(hasAttributes && (names.hasNil || head & Flag.Declares))) {
          names.list[id].seenAt = ++trail.serial;
          index = content + (text === Leaf.Empty ? Slot.Size : 2 * Slot.Size);
          if (onLeaf === OnLeaf.Skip) continue;
          this.text = text;
          return this.stop(Hit.Leaf, child, index, index);
        }
        trail.push(index, names.list[id]);
        states[trail.depth] = state = child;
        if (head & Flag.Declares) trail.declare();
        else if (child.stopsAtStart === false) {
          index = content;
          continue;
        }
        this.text = text;
        return this.stop(Hit.Open, child, index, content);
      }
      if (kind === Kind.Close) {
        if (state.stopsAtEnd === true) {
          this.closing = true;
          return this.stop(Hit.Close, state, index, index + Slot.Size);
        }
        state = states[--trail.depth];
      } else if (state.hears !== Hears.Nothing || (kind !== Kind.Text && kind !== Kind.Cdata)) {
        return this.stop(Hit.Content, state, index, index + Slot.Size);
      }
      index += Slot.Size;
    }
    this.index = this.to = index;
    return Hit.End;
  }

  /** The accepts of the latest start tag that take an attribute of this name in any order. */
  wantersOf(state: State<G>, id: number): Accept<G>[] {
    const known = state.byAttribute[id];
    if (known !== undefined) return known;
    const { names } = this.trail.tokens;
    const wanters = state.attributeAccepts.filter(({ filter }) => filter?.has(names, id));
    this.observer?.attribute?.(names.list[id], wanters);
    this.automaton.reserve(state.byAttribute, id);
    const unordered = wanters.filter(({ place }) => place < 0);
    return remember(state.byAttribute, id, unordered);
  }

  /** Follows more routes from the element that has just opened, and returns the accepts that it reaches at once. */
  extend(points: Point<G>[], owner: number): Accept<G>[] {
    const { accepts, base } = this.states[this.trail.depth];
    const add = (state: State<G>): void => {
      const cursors = points.map((point) => ({ point, owner }));
      addCursors(state, cursors, this.automaton.namespaces);
    };
    // Several matches on one element may follow the same routes, so the owner is part of the cause. It is a number,
    // which is much quicker to look up than a new string, and negative, to differ from any `Hears`.
    return this.vary(-1 - points[0].id - (owner - base) * 2 ** 32, add).accepts.slice(accepts.length);
  }

  /** Stops at the end tag of the element that has just opened, and inside it also at what `hears` says. */
  hear(hears: Hears): void {
    this.vary(hears, (state) => {
      state.hears |= hears;
    });
  }

  /** Matches nothing inside the element that has just opened, and stops at its end tag. */
  skipContent(): void {
    this.vary("skip", (state) => {
      state.cursors = [];
      state.hears = Hears.Nothing;
    });
  }

  /** Tests a predicate on an element further on. Undefined where that takes more tokens, or is an error. */
  testAhead(guard: Guard, index: number): boolean | undefined {
    const { trail } = this;
    try {
      if (guard.readsContent && new Extent(this.limits, () => NOWHERE).find(trail.tokens, index, this.to) < 0) return;
      trail.index = index;
      return guard.test(trail);
    } catch {
      // The walk will come to the same error, and knows its path.
      return undefined;
    }
  }

  /** For a walk that has been overtaken: the element at `depth` is now the one whose start tag is at `index`. */
  enter(depth: number, index: number, state: State<G>): void {
    const { trail } = this;
    const { data, names } = trail.tokens;
    trail.depth = depth - 1;
    trail.push(index, names.list[data[index + Slot.Name]]);
    if (data[index] & Flag.Declares) trail.declare();
    this.states[depth] = state;
  }

  /** For a walk that has been overtaken: goes on at `index`, or with `closing` stands at that end tag as at a hit. */
  moveTo(index: number, depth: number, closing: boolean): void {
    this.trail.depth = depth;
    this.closing = closing;
    this.stop(Hit.Close, this.states[depth], index, closing ? index + Slot.Size : index);
  }

  private vary(cause: string | number, change: (state: State<G>) => void): State<G> {
    const { states, trail, automaton } = this;
    if (automaton.full) automaton.forget(states);
    states[trail.depth] = automaton.vary(states[trail.depth], cause, change);
    return states[trail.depth];
  }

  private stop(hit: Hit, state: State<G>, at: number, next: number): Hit {
    this.state = state;
    this.at = at;
    this.index = next;
    return hit;
  }

  private setStretch(tokens: Tokens, from: number, to: number): void {
    this.trail.tokens = tokens;
    this.index = this.from = from;
    this.to = to;
    this.wholeBefore = 0;
  }

  /** The slow way to the state for the start tag at `index`. Undefined where its tokens have gone to a backlog. */
  private resolve(parent: State<G>, index: number): State<G> | undefined {
    const { trail, automaton, observer } = this;
    const { data, names } = trail.tokens;
    const id = data[index + Slot.Name];
    const name = names.list[id];
    if (automaton.full) automaton.forget(this.states);
    trail.push(index, name);
    let state = parent.next[id];
    let isNew = state === undefined;
    if (state === undefined) {
      automaton.reserve(parent.next, id);
      state = remember(parent.next, id, automaton.follow(parent, name, observer?.mark?.(name) ?? ""));
    }
    if (state.fork !== undefined) {
      const { verdicts } = this;
      const { questions } = state.fork;
      const last = questions.length - 1;
      let { answers } = state.fork;
      for (let n = 0; n <= last; n++) {
        const verdict = judge(questions[n], this.passes);
        if (verdict === undefined) {
          trail.unpush();
          return undefined;
        }
        verdicts[n] = verdict;
        if (n === last) break;
        answers[verdict] ??= automaton.branch();
        answers = answers[verdict] as Answers<G>;
      }
      isNew = answers[verdicts[last]] === undefined;
      answers[verdicts[last]] ??= automaton.follow(parent, name, observer?.mark?.(name) ?? "", verdicts);
      state = answers[verdicts[last]] as State<G>;
    }
    if (state.height > MANY_MATCHES && state.height * MATCH_BYTES > this.limits.openBytes) {
      throw new XmlLimitError("openBytes", this.limits, "Too many matches lie inside one another", trail.place(index));
    }
    this.states[trail.depth] = state;
    if (isNew) observer?.element(state);
    if (this.observesAllAttributes) {
      for (let at = attributesEnd(data[index], index) - Slot.Size; at > index; at -= Slot.Size) {
        this.wantersOf(state, data[at + Slot.Name]);
      }
    }
    trail.unpush();
    return state;
  }

  private readonly passes = (guard: Guard): boolean | undefined =>
    guard.readsContent && !this.hasWholeElement() ? undefined : guard.test(this.trail);

  /** Whether the latest start tag's element ends in the tokens at hand. If not, a backlog is begun for it. */
  private hasWholeElement(): boolean {
    const { trail } = this;
    const { tokens, index, depth } = trail;
    if (index < this.wholeBefore) return true;
    const position = (): Position => this.backlog?.locate(0) ?? tokens.position(index);
    const place = (): Place => ({ ...position(), path: trail.path(depth) });
    this.wholeBefore = new Extent(this.limits, place).find(tokens, index, tokens.length);
    if (this.wholeBefore >= 0) return true;
    const extent = new Extent(this.limits, place);
    extent.find(tokens, index, this.to);
    this.backlog = new Backlog(extent, tokens, index, this.to);
    return false;
  }
}

/** The index of the one text token of the element whose content starts at `index`, if that is all it has. */
function leafText(data: Int32Array, index: number, end: number): Leaf | number {
  if (index >= end) return Leaf.No;
  const kind = data[index] & Kind.Mask;
  if (kind === Kind.Close) return Leaf.Empty;
  const isText = kind === Kind.Text || kind === Kind.Cdata;
  return isText && index + Slot.Size < end && (data[index + Slot.Size] & Kind.Mask) === Kind.Close ? index : Leaf.No;
}
