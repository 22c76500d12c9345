import { clip, NOWHERE } from "../common/errors.ts";
import type { EntityEvent } from "../common/event-types.ts";
import { Reads } from "../describe/definition.ts";
import type { NodeContext } from "../describe/node-context.ts";
import { MISSING, Several } from "../describe/outcome.ts";
import { SUPPLY_ENTITY } from "../dtd/dtd.ts";
import type { NameFilter } from "../match/names.ts";
import { type Accept, Hears, type State } from "../match/state.ts";
import { Leaf, type Walk } from "../match/walk.ts";
import { attributesEnd, Kind, Slot } from "../scan/tokens.ts";
import { Callbacks } from "./callback.ts";
import { Content } from "./content.ts";
import type { Delivery } from "./delivery.ts";
import type { FieldAdvisor } from "./field-advisor.ts";
import type { Host } from "./host.ts";
import { LookBacks } from "./look-back.ts";
import { Match } from "./match.ts";
import { type Goal, Role } from "./plan.ts";
import type { Planner } from "./planner.ts";
import { Records } from "./record.ts";
import { deliver, isFilled } from "./slots.ts";
import { attributeRecord, deliverToken, spellTokens, tokenValue } from "./values.ts";

/** Builds values from a walk's hits. It begins a match at each accepted start tag, and finishes it at the end tag. */
export class Builder {
  /** Whether an element with `xsi:nil="true"` counts as missing. */
  nilIsMissing = true;
  readonly lookBacks: LookBacks;
  private readonly matches: (Match | undefined)[];
  private readonly content: Content;
  private readonly callbacks: Callbacks;
  private readonly records: Records;

  constructor(
    private readonly walk: Walk<Goal>,
    private readonly planner: Planner,
    private readonly host: Host,
    private readonly delivery: Delivery,
    advisor: FieldAdvisor,
  ) {
    this.matches = host.matches;
    this.content = new Content(walk, host);
    this.lookBacks = new LookBacks(walk, planner.shared);
    this.records = new Records(walk.trail, this.lookBacks, advisor);
    this.callbacks = new Callbacks(walk.trail, planner.routes, (points, place) => {
      for (const accept of walk.extend(points, place)) this.accept(accept);
    });
    this.beginDocument().more.position = NOWHERE;
  }

  leaf(): void {
    const { walk } = this;
    const { goal, owner: place } = walk.state.leaf as Accept<Goal>;
    const owner = this.matches[place];
    if (owner === undefined || owner.slots === undefined || isFilled(goal, owner.slots)) return;
    deliverToken(goal, owner, walk.trail.tokens, walk.text, owner);
  }

  open(): void {
    const { state, trail } = this.walk;
    const { accepts } = state;
    if (trail.depth === 1 && this.planner.kept.slots > 0) this.beginDocument();
    if (this.planner.hasChecks === true) trail.noteType();
    for (let n = 0; n < accepts.length; n++) this.accept(accepts[n]);
    if (state.attributeAccepts.length > 0) this.takeAttributes(state);
    if (this.lookBacks.opened.length > 0) this.lookBacks.serve();
    if (this.content.count > 0) this.content.tag(true);
  }

  close(): void {
    const { matches, content } = this;
    const { state, trail } = this.walk;
    if (content.count > 0) content.close(trail.depth - 1);
    for (let place = state.height - 1; place >= state.base; place--) {
      const match = matches[place];
      if (match === undefined) continue;
      matches[place] = undefined;
      this.finish(match);
    }
  }

  other(): void {
    const { at, trail } = this.walk;
    if (this.content.count > 0) this.content.other();
    else if ((trail.tokens.data[at] & Kind.Mask) === Kind.Entity) {
      // An entity that no value needs may still hide elements that a path would have matched.
      const { name } = trail.tokens.event(at) as EntityEvent;
      const message = (): string => `Selectors cannot see what &${clip(name)}; stands for. ${SUPPLY_ENTITY}`;
      this.host.warn("unresolved-entity", name, message);
    }
  }

  /** Takes what the open matches still need from the tokens at hand, before those are gone. */
  endStretch(): void {
    this.host.locateMatches();
    this.content.endStretch();
    const { states, trail } = this.walk;
    for (let place = 1; place < states[trail.depth].height; place++) {
      const match = this.matches[place];
      if (match) spellTokens(match, trail.tokens);
    }
  }

  /** Each root has a new document, which owns the top-level matches and keeps the values of absolute paths. */
  private beginDocument(): Match {
    const { planner, matches, host } = this;
    if (matches[0]) this.release(matches[0]);
    const match = new Match(host, planner.ancestor, undefined as never, -1, this.walk.at, 0);
    match.slots = [];
    matches[0] = this.lookBacks.ancestors[0] = match;
    return match;
  }

  /** Offers the latest start tag's attributes to the fields that take them in any order. */
  private takeAttributes(state: State<Goal>): void {
    const { walk, matches } = this;
    const { tokens, serial } = walk.trail;
    const { data, names } = tokens;
    const { byAttribute } = state;
    for (let at = walk.at + Slot.Size, end = attributesEnd(data[walk.at], walk.at); at < end; at += Slot.Size) {
      const id = data[at + Slot.Name];
      const wanters = byAttribute[id] ?? walk.wantersOf(state, id);
      names.list[id].seenAt = serial;
      for (let n = 0; n < wanters.length; n++) {
        const { goal, owner: place } = wanters[n];
        const owner = matches[place];
        if (owner === undefined || owner.slots === undefined || isFilled(goal, owner.slots)) continue;
        deliverToken(goal, owner, tokens, at, owner);
      }
    }
  }

  /** Acts on a goal that the latest start tag has reached. */
  private accept({ goal, owner: ownerPlace, place, filter }: Accept<Goal>): void {
    const { walk } = this;
    const { trail } = walk;
    const owner = this.matches[ownerPlace];
    if (owner === undefined) return;
    let at = 0;
    if (goal.isField === true) {
      const { slots } = owner;
      if (slots === undefined || (filter === undefined && isFilled(goal, slots))) return;
      if (goal.isList === true) at = (slots[goal.slot] as unknown[] | undefined)?.length ?? 0;
    } else if (goal.servesChildren === true && walk.text !== Leaf.No) return;
    if (filter !== undefined) {
      this.readAttributes(goal, owner, place, filter);
      return;
    }
    const isNil = trail.tokens.names.hasNil === true && this.isNil(goal);
    if (goal.takesLeaf === true && walk.text !== Leaf.No && !isNil) {
      deliverToken(goal, owner, trail.tokens, walk.text, owner);
      return;
    }
    const match = new Match(this.host, goal, owner, trail.depth - 1, walk.at, at);
    this.matches[place] = match;
    const { plan } = goal;
    if (goal.watcher !== undefined && (goal.reads !== Reads.Attributes || goal.checks.length > 0)) {
      goal.watcher.began(owner);
    }
    if (isNil) match.settle(MISSING);
    else if (goal.muted === true) goal.captured++;
    else if (plan === undefined) this.begin(match, place);
    else {
      match.slots = new Array(plan.slots);
      if (goal.servesChildren === true) this.lookBacks.ancestors[trail.depth] = match;
      else if (plan.lookBacks.length > 0) this.lookBacks.opened.push(match);
    }
  }

  private isNil({ role }: Goal): boolean {
    return this.nilIsMissing && role !== Role.Check && role !== Role.Ancestor && this.walk.trail.isNil();
  }

  /** Begins any match but a record's. */
  private begin(match: Match, place: number): void {
    const { goal, owner } = match;
    if (goal.reads === Reads.Attributes) {
      match.settle(attributeRecord(this.walk.trail, match));
      // A field has them at once, since the element may be the ancestor of a record that looks back for them.
      if (!goal.isField || goal.checks.length > 0) return;
      this.matches[place] = undefined;
      this.finish(match);
    } else if (goal.reads === Reads.Callback) {
      const callback = goal.reader.callback ?? (owner.extras?.handlers?.[goal.slot] as (node: NodeContext) => unknown);
      match.value = this.callbacks.run(match, place, callback);
    } else if (goal.hears === Hears.Text && this.walk.text !== Leaf.No) {
      // The whole text is one token, so there is nothing to gather.
      const text = this.walk.text === Leaf.Empty ? "" : this.walk.trail.tokens.text(this.walk.text);
      match.value = text;
      match.hold(text.length);
    } else this.content.begin(match);
  }

  /** Reads attributes for a goal that must have them in its turn, or with their position. */
  private readAttributes(goal: Goal, owner: Match, place: number, filter: NameFilter): void {
    const { tokens, index, depth } = this.walk.trail;
    const end = attributesEnd(tokens.data[index], index);
    const values: unknown[] = [];
    let site: Match | undefined;
    for (let at = filter.find(tokens, index + Slot.Size, end); at >= 0; at = filter.find(tokens, at + Slot.Size, end)) {
      if (goal.isField && isFilled(goal, owner.slots as unknown[])) return;
      site ??= new Match(this.host, goal, owner, depth - 1, index, 0);
      if (goal.ordered) site.more.ordinal = (at - index) / Slot.Size;
      if (goal.role === Role.Top) values.push(tokenValue(tokens, at));
      else deliverToken(goal, owner, tokens, at, site);
    }
    if (values.length === 0) return;
    site?.settle(new Several(values));
    this.matches[place] = site;
  }

  private finish(match: Match): void {
    const { goal, extras } = match;
    let value = goal.muted === true ? MISSING : match.value;
    if (extras?.failure !== undefined) value = extras.failure;
    else if (match.slots !== undefined) value = goal.servesChildren === true ? MISSING : this.records.finish(match);
    else if (extras?.capture) value = extras.capture.end();
    else if (extras?.closers) this.delivery.runClosers(extras.closers, match);
    if (match.extras !== undefined) this.release(match);
    if (goal.role === Role.Top) this.delivery.emit(match, value);
    else deliver(goal, match.owner, value, match.size, match, match.at);
  }

  /** What a match holds is about to be its owner's, or gone. */
  private release(match: Match): void {
    const { extras } = match;
    if (!extras?.counted) return;
    this.host.count(-extras.counted, match);
    extras.counted = 0;
  }
}
