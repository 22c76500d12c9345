// Serves the matches that want what is inside their element: those that gather text, and captures.
import type { EntityEvent, XmlEvent } from "../common/event-types.ts";
import { objectArray } from "../common/objects.ts";
import { TextBuffer } from "../common/text-buffer.ts";
import { type Capture, type CaptureFactory, Reads } from "../describe/definition.ts";
import { closeEvent, openEvent } from "../events/from-tokens.ts";
import type { Walk } from "../match/walk.ts";
import { Kind, Slot } from "../scan/tokens.ts";
import type { Host } from "./host.ts";
import type { Match } from "./match.ts";
import type { Goal } from "./plan.ts";
import { entityFailure } from "./values.ts";

/** The text of one element, and the matches that want it. */
interface Gathering {
  readonly depth: number;
  readonly buffer: TextBuffer;
  readonly matches: Match[];
}

/** An event costs more to keep than what a capture makes of it, so only captures nested deeper than this share a log. */
const MOST_LIVE_CAPTURES = 4;
const EVENT_BYTES = 128;

export class Content {
  /** Outermost first. Text goes only to the innermost, which passes it on at its end, so nested matches share it. */
  private readonly texts: Gathering[] = objectArray();
  private readonly ownTexts: Gathering[] = objectArray();
  /** The captures that are given each event as it comes, those that will be given the log, and the raw ones. */
  private readonly live: Match[] = objectArray();
  private readonly deferred: Match[] = objectArray();
  private readonly raw: Match[] = objectArray();
  private log: XmlEvent[] = [];
  private logBytes = 0;
  /** How many matches are in those lists. */
  count = 0;

  constructor(
    private readonly walk: Walk<Goal>,
    private readonly host: Host,
  ) {}

  begin(match: Match): void {
    const { goal, depth } = match;
    this.count++;
    if (goal.reader.capture === undefined) {
      const gatherings = goal.reads === Reads.Text ? this.texts : this.ownTexts;
      const last = gatherings.at(-1);
      if (last?.depth === depth) last.matches.push(match);
      else gatherings.push({ depth, buffer: new TextBuffer(), matches: [match] });
    } else if (goal.capturing++ >= MOST_LIVE_CAPTURES && goal.reader.replays) {
      match.more.from = this.log.length;
      this.deferred.push(match);
    } else {
      match.more.from = match.index;
      match.more.capture = (goal.reader.capture as CaptureFactory)(match, goal.captured++);
      (goal.reader.raw ? this.raw : this.live).push(match);
    }
  }

  /** Passes on the start or end tag that the walk has stopped at. */
  tag(isOpen: boolean): void {
    if (this.live.length === 0) return;
    const { at, trail } = this.walk;
    const event = (isOpen ? openEvent : closeEvent)(trail.tokens, at, trail.depth - 1);
    const entity = event.type === "open" && event.attributes.find(({ entity }) => entity)?.entity;
    if (entity) for (const match of [...this.live, ...this.deferred]) match.fail(entityFailure(entity));
    this.capture(event);
  }

  /** Passes on any other token. */
  other(): void {
    const { at, trail } = this.walk;
    const { tokens } = trail;
    const kind = tokens.data[at] & Kind.Mask;
    const { texts, live } = this;
    const last = this.ownTexts.at(-1);
    const own = last?.depth === trail.depth - 1 ? last : undefined;
    if (kind === Kind.Entity) {
      const failure = entityFailure((tokens.event(at) as EntityEvent).name);
      const gathering = [...texts, ...(own ? [own] : [])].flatMap(({ matches }) => matches);
      for (const match of [...gathering, ...live, ...this.deferred, ...this.raw]) match.fail(failure);
    } else if (kind === Kind.Event) {
      if (live.length > 0) this.capture(tokens.event(at));
    } else if (kind !== Kind.Break && (own || texts.length > 0 || live.length > 0)) {
      const text = tokens.text(at);
      own?.matches[0].hold(text.length);
      own?.buffer.add(text);
      if (texts.length > 0) {
        texts[0].matches[0].hold(text.length);
        texts[texts.length - 1].buffer.add(text);
      }
      if (live.length > 0) this.capture({ type: kind === Kind.Text ? "text" : "cdata", text });
    }
  }

  /** At an end tag: leaves each of its element's matches with a value, or with a capture that has had all events. */
  close(depth: number): void {
    const { live, deferred, raw } = this;
    this.tag(false);
    const text = this.endText(this.texts, depth);
    if (text) this.texts.at(-1)?.buffer.add(text);
    this.endText(this.ownTexts, depth);
    while (live.at(-1)?.depth === depth) this.endCapture(live);
    while (raw.at(-1)?.depth === depth) this.giveTokens(this.endCapture(raw), this.walk.at + Slot.Size);
    while (deferred.at(-1)?.depth === depth) this.replay(this.endCapture(deferred));
  }

  /** Before the tokens at hand are gone. */
  endStretch(): void {
    for (const match of this.raw) this.giveTokens(match, this.walk.to);
  }

  private endText(gatherings: Gathering[], depth: number): string | undefined {
    if (gatherings.at(-1)?.depth !== depth) return undefined;
    const { buffer, matches } = gatherings.pop() as Gathering;
    const text = buffer.text();
    for (const match of matches) {
      match.value = text;
      match.size = text.length;
    }
    this.count -= matches.length;
    return text;
  }

  private endCapture(list: Match[]): Match {
    const match = list.pop() as Match;
    match.goal.capturing--;
    this.count--;
    return match;
  }

  private capture(event: XmlEvent): void {
    for (const { extras } of this.live) if (!extras?.failure) extras?.capture?.event(event);
    if (this.deferred.length === 0) return;
    const bytes = EVENT_BYTES * (event.type === "open" ? 1 + event.attributes.length : 1);
    this.log.push(event);
    this.logBytes += bytes;
    this.host.count(bytes, this.deferred[0]);
  }

  private replay(match: Match): void {
    const { log } = this;
    const { goal, more } = match;
    more.capture = (goal.reader.capture as CaptureFactory)(match, goal.captured++);
    if (!more.failure) for (let at = more.from as number; at < log.length; at++) more.capture.event(log[at]);
    if (this.deferred.length > 0) return;
    this.host.count(-this.logBytes, match);
    this.log = [];
    this.logBytes = 0;
  }

  private giveTokens({ more }: Match, to: number): void {
    const { trail, from } = this.walk;
    const start = more.from ?? from;
    if (!more.failure && start < to) (more.capture as Capture).tokens?.(trail.tokens, start, to);
    more.from = undefined;
  }
}
