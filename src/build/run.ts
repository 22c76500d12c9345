import type { EntityEvent } from "../common/event-types.ts";
import { objectArray } from "../common/objects.ts";
import { type CaptureFactory, type Definition, Reads } from "../describe/definition.ts";
import type { NodeContext } from "../describe/node-context.ts";
import type { RecordOptions } from "../describe/options.ts";
import { type Failure, MISSING, Several } from "../describe/outcome.ts";
import type { Automaton, State } from "../path/automaton.ts";
import type { AttributeFinder } from "../path/tests.ts";
import type { NameTable } from "../scan/names.ts";
import type { Stage } from "../scan/stage.ts";
import { attributesEnd, Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";
import { type CallbackHost, Callbacks } from "./callback.ts";
import { LookBacks } from "./look-back.ts";
import { Match } from "./match.ts";
import { Output } from "./output.ts";
import { Goal, Into, type Plan, Planner } from "./plan.ts";
import { finishRecord } from "./record.ts";
import { feedContent, feedTag } from "./sinks.ts";
import { deliver, emptySlots } from "./slots.ts";
import { attributeRecord, deliverLeaf, deliverToken, eachAttribute, Leaf, leafText, tokenValue } from "./values.ts";

/**
 * Runs one top-level selector over one stream's tokens.
 *
 * A thread is a state of an automaton, with the match that owns what it finds. Each open element has the threads that
 * can still find something below it; they lie on one stack, and an end tag only lowers its top.
 */
export class Run<T> extends Output implements Stage<T>, CallbackHost {
  declare out: T[];
  /** Whether an element with `xsi:nil="true"` counts as missing. */
  nilIsMissing = true;
  private readonly states: State<Goal>[] = objectArray();
  private readonly owners: Match[] = objectArray();
  private threads = 0;
  /** By the number of open elements: where the innermost one's threads start. */
  private readonly frames = [0];
  /** The open matches that want text or events, outermost first. */
  private readonly sinks: Match[] = objectArray();
  private readonly planner: Planner;
  private readonly callbacks: Callbacks;
  private readonly lookBacks: LookBacks | undefined;
  /** Stands in as the owner of matches that have none. */
  private readonly outside: Match;
  private names: NameTable | undefined;
  /** Of the latest start tag. */
  private leaf: Leaf | number = Leaf.No;
  /** Where to go on in the batch, after a wait. */
  private resume = 0;

  constructor(definition: Definition, options: RecordOptions, mayWait = true) {
    super(definition, options, mayWait);
    this.planner = new Planner(options.namespaces ?? {});
    this.callbacks = new Callbacks(this, this.planner.namespaces);
    const { start } = this.planner.top(definition);
    const [ancestors, document] = [this.planner.kept(false), this.planner.kept(true)];
    this.lookBacks = (ancestors ?? document) && new LookBacks(ancestors, document);
    this.outside = new Match(this, new Goal({ reads: Reads.Text }, Into.Top), undefined as never, -1, 0, 0);
    this.addThread(start, this.outside);
  }

  consume(tokens: Tokens): Promise<void> | undefined {
    if (tokens.names !== this.names) this.useNames(tokens.names);
    const { data, length } = tokens;
    const { sinks, trail } = this;
    trail.tokens = tokens;
    this.waiting = undefined;
    let index = this.resume;
    while (index < length) {
      const kind = data[index] & Kind.Mask;
      if (kind === Kind.Open) index = this.open(tokens, index);
      else {
        if (kind === Kind.Close) this.close(index);
        else if (sinks.length > 0 || kind === Kind.Entity) this.content(tokens, index, kind);
        index += Slot.Size;
      }
      if (this.waiting !== undefined) {
        this.resume = index;
        return this.waiting;
      }
    }
    this.resume = 0;
    this.lookBacks?.locate(trail);
    this.locateMatches();
  }

  /** Starts to follow an automaton from the element that has just opened. */
  follow({ start }: Automaton<Goal>, owner: Match): void {
    if (start.live) this.addThread(start, owner);
    if (!start.idle) this.accept(start, owner);
  }

  attributes(each: (name: string, value: string) => unknown): Failure | undefined {
    return eachAttribute(this.trail, each);
  }

  private useNames(names: NameTable): void {
    const following = this.states.slice(0, this.threads).map(({ automaton }) => automaton);
    for (const automaton of new Set([...this.planner.automata, ...this.callbacks.automata.values(), ...following])) {
      automaton.forget();
    }
    this.names = names;
  }

  private addThread(state: State<Goal>, owner: Match): void {
    this.states[this.threads] = state;
    this.owners[this.threads++] = owner;
  }

  /** Returns the index of the next token to look at. For a leaf that needs no match, that is after its end tag. */
  private open(tokens: Tokens, index: number): number {
    const { trail, states, owners } = this;
    const { data } = tokens;
    const id = data[index + Slot.Name];
    const content = attributesEnd(data[index], index);
    const leaf = leafText(tokens, content);
    let thread = this.frames[trail.depth];
    const mayBeNil = content > index + Slot.Size && tokens.names.hasNil;
    if (leaf !== Leaf.No && this.sinks.length === 0 && this.lookBacks === undefined && !mayBeNil) {
      // Most elements are leaves that give one field its text, or give nothing. They need never be entered.
      for (const end = this.threads; thread < end; thread++) {
        const state = states[thread].next[id];
        if (state === undefined) break;
        if (state.idle === true) continue;
        const goal = state.only;
        if (goal === undefined || goal.direct !== true) break;
        deliverLeaf(goal, owners[thread], tokens, leaf);
      }
      if (thread === this.threads) {
        trail.pass(tokens.names.list[id]);
        return content + (leaf === Leaf.Empty ? Slot.Size : 2 * Slot.Size);
      }
    }
    this.leaf = leaf;
    this.enter(tokens, index, thread);
    return content;
  }

  /** Enters an element, and moves on the threads from `first`. */
  private enter(tokens: Tokens, index: number, first: number): void {
    const { trail, states, owners, lookBacks, leaf } = this;
    const { data } = tokens;
    const name = tokens.names.list[data[index + Slot.Name]];
    const { depth } = trail;
    trail.push(index, name);
    if (data[index] & Flag.Declares && this.planner.captures) trail.declare();
    if (this.planner.checks) trail.noteType();
    if (depth === 0 && lookBacks?.document) this.keep(lookBacks, lookBacks.document, 0);
    const end = this.threads;
    this.frames[depth + 1] = end;
    for (let thread = first; thread < end; thread++) {
      const state = states[thread].child(name, trail);
      if (state.live && leaf === Leaf.No) this.addThread(state, owners[thread]);
      if (!state.idle) this.accept(state, owners[thread]);
    }
    if (lookBacks !== undefined) {
      if (lookBacks.ancestors && leaf === Leaf.No) this.keep(lookBacks, lookBacks.ancestors, depth + 1);
      lookBacks.serve();
    }
    if (this.sinks.length > 0) this.tag(index, depth);
  }

  private close(index: number): void {
    const { trail, matches } = this;
    const depth = trail.depth - 1;
    if (this.sinks.length > 0) this.tag(index, depth);
    while (matches.length > 0 && matches[matches.length - 1].depth === depth) this.finish(matches.pop() as Match);
    this.threads = this.frames[depth + 1];
    trail.depth = depth;
  }

  private tag(index: number, depth: number): void {
    this.current = index;
    if (this.planner.captures) feedTag(this.sinks, this.trail.tokens, index, depth);
  }

  private content(tokens: Tokens, index: number, kind: Kind): void {
    this.current = index;
    if (this.sinks.length > 0) feedContent(this.sinks, tokens, index, this.trail.depth - 1);
    else if (kind === Kind.Entity) this.warnOfEntity((tokens.event(index) as EntityEvent).name, index);
  }

  /** Starts to keep what records may look back for: from the document at `level` 0, or else from this element. */
  private keep({ kept }: LookBacks, goal: Goal, level: number): void {
    const plan = goal.plan as Plan;
    const match = new Match(this, goal, this.outside, level - 1, this.trail.index, 0);
    match.value = emptySlots(plan);
    kept[level] = match;
    if (level > 0) this.follow(plan.automaton, match);
    else {
      this.threads = 1;
      this.addThread(plan.automaton.start, match);
    }
  }

  /** Acts on the goals that the latest start tag has reached. */
  private accept({ accepts }: State<Goal>, owner: Match): void {
    const { trail, leaf } = this;
    const { tokens } = trail;
    for (let n = 0; n < accepts.length; n++) {
      const { goal, finder } = accepts[n];
      if (goal.into === Into.First && (owner.value as unknown[])[goal.slot] !== undefined) continue;
      if (finder !== undefined) this.readAttributes(goal, finder, owner);
      else if (tokens.names.hasNil && this.nilIsMissing && trail.isNil())
        this.settle(this.check(this.push(goal, owner)), MISSING);
      else if (!goal.direct || leaf === Leaf.No) this.begin(goal, owner);
      else deliverLeaf(goal, owner, tokens, leaf);
    }
  }

  private readAttributes(goal: Goal, finder: AttributeFinder, owner: Match): void {
    const { tokens, index, depth } = this.trail;
    const end = attributesEnd(tokens.data[index], index);
    let at = finder.find(tokens, index + Slot.Size, end);
    if (at < 0) this.noteAttributes(goal, owner);
    else if (goal.into === Into.Top) {
      const values: unknown[] = [];
      for (; at >= 0; at = finder.find(tokens, at + Slot.Size, end)) values.push(tokenValue(tokens, at));
      this.settle(this.push(goal, owner), new Several(values));
    } else {
      const site = goal.located ? new Match(this, goal, owner, depth - 1, index, 0) : owner;
      for (; at >= 0; at = finder.find(tokens, at + Slot.Size, end)) {
        const delivered = deliverToken(goal, owner, tokens, at, site);
        if (finder.single || (delivered && goal.into === Into.First)) break;
      }
    }
  }

  /** Where an attribute that a record needs is not on a tag, keeps the names that are, for the error. */
  private noteAttributes(goal: Goal, owner: Match): void {
    const field = goal.into === Into.First ? owner.goal.plan?.definitions[goal.slot] : undefined;
    if (!field || field.optional || field.ops.some((op) => op.rescues)) return;
    owner.more.attributes ??= [];
    owner.more.attributes[goal.slot] = Array.from(this.trail.attributes(), ([name]) => name);
  }

  private push(goal: Goal, owner: Match): Match {
    const { depth, index } = this.trail;
    const at = goal.into === Into.Many ? (owner.value as unknown[][])[goal.slot].length : 0;
    const match = new Match(this, goal, owner, depth - 1, index, at);
    this.matches.push(match);
    if (goal.into === Into.Top) this.matched = true;
    return match;
  }

  private settle(match: Match, value: unknown): void {
    match.value = value;
    match.more.settled = true;
  }

  /** Starts what must pass the whole element, such as a schema, before the match counts. */
  private check(match: Match): Match {
    const { checks } = match.goal;
    if (checks !== undefined) for (const check of checks) this.begin(check, match);
    return match;
  }

  private begin(goal: Goal, owner: Match): void {
    const match = this.check(this.push(goal, owner));
    const { plan, reads, reader } = goal;
    if (plan !== undefined) {
      match.value = emptySlots(plan);
      if (plan.lookBacks.length > 0) this.lookBacks?.opened.push(match);
      this.follow(plan.automaton, match);
    } else if (reads === Reads.Attributes) {
      this.settle(match, attributeRecord(this.trail, match));
      // A field has them at once, since the element may be the ancestor of a record that looks back for them.
      if (goal.into <= Into.Many && !goal.checks) this.finish(this.matches.pop() as Match);
    } else if (reads === Reads.Callback) {
      const callback = reader.callback ?? (owner.more.handler as (node: NodeContext) => unknown);
      match.value = this.callbacks.run(match, callback);
    } else {
      if (reads === Reads.Capture) match.more.capture = (reader.capture as CaptureFactory)(match, goal.captured++);
      else match.value = "";
      this.sinks.push(match);
    }
  }

  private finish(match: Match): void {
    const { goal, extras, owner } = match;
    const { reads } = goal;
    let { value } = match;
    if (!extras?.settled) {
      // A match's checks begin before it becomes a sink, so this may take off a neighbour; all go at this end tag.
      if (reads <= Reads.OwnText || reads === Reads.Capture) this.sinks.pop();
      if (extras?.failure) value = extras.failure;
      else if (reads === Reads.Fields) value = finishRecord(match, this.trail);
      else if (reads === Reads.Capture) value = extras?.capture?.end();
      else if (extras?.closers) this.runClosers(extras.closers, match);
    }
    if (goal.into === Into.Top) this.emit(match, value);
    else deliver(goal, owner, value, match.size, match, match.at);
  }
}
