import { XmlLimitError } from "../common/errors.ts";
import { type Limits, resolveLimits } from "../common/limits.ts";
import type { Input } from "../decode/input.ts";
import { type Accept, Hears } from "../match/state.ts";
import { Hit, Leaf, type Walk } from "../match/walk.ts";
import { attributesEnd, Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";
import type { Documents } from "./documents.ts";
import { Element } from "./element.ts";
import type { Handler, Handlers, Wait } from "./handlers.ts";
import type { EditOptions } from "./options.ts";
import type { Splicer } from "./splicer.ts";
import { Tag } from "./tag.ts";
import { Updater } from "./updater.ts";

/** An open element that waits for its end tag and the values of selectors. */
interface Held {
  tag: Tag;
  element: Element;
  holders: Handler[];
}

/** About what a tag costs while it waits inside a held element, toward `limits.recordBytes`. */
const TAG_BYTES = 256;
const MOST_CHECKS_REMEMBERED = 1024;

/** Goes through a walk's hits, calls the handlers, and gives the splicer the tags that may change. */
export class Follower {
  private readonly walk: Walk<Handler>;
  private readonly limits: Limits;
  private readonly updater: Updater;
  /** By the number of open elements: their path, its two parts, and the serial number of the element that has it. */
  private readonly paths = [{ path: "", outer: "", name: "", serial: 0 }];
  /** The open elements that are held back, outermost first. */
  private readonly held: Held[] = [];
  /** The innermost open `Tag`. */
  private top: Tag | undefined;
  /** Whether `top` leaves out its content, so that no handler need see that. */
  private muted = false;
  /** The outermost open tag that declares a prefix in the input. Outside it, no edit can leave one undeclared. */
  private declarer: Tag | undefined;
  /** The sum of `extraBytes` over the tags that wait inside a held element. */
  private extraBytes = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly handlers: Handlers,
    private readonly splicer: Splicer,
    private readonly documents: Documents,
    options: EditOptions,
  ) {
    this.limits = resolveLimits(options.limits);
    this.walk = handlers.walk;
    this.updater = new Updater(handlers, splicer, this.limits, options.namespaces ?? {});
  }

  startBatch(): void {
    this.walk.startBatch(this.tokens);
    this.startStretch();
  }

  /** Works until the batch has ended (true), the splicer has work to do (false), or a handler has (a promise). */
  run(): boolean | PromiseLike<unknown> {
    const { walk, top, handlers } = this;
    const { trail } = walk;
    for (;;) {
      const hit = this.nextHit();
      const { at, state } = walk;
      if (hit === Hit.End) {
        const wait = handlers.catchUp(walk.to);
        if (wait) return wait;
        this.updater.endStretch();
        if (!walk.nextStretch()) return true;
        this.startStretch();
      } else if (hit === Hit.Close) {
        if (walk.depth === 0) this.documents.next();
        if (walk.depth === top?.depth) return this.close(at, top) ?? false;
      } else if (hit === Hit.Content) {
        const isEvent = (trail.tokens.data[at] & Kind.Mask) === Kind.Event;
        if (isEvent && trail.depth === 0) this.documents.markup(this.tokens, at, this.tokens.source as Input);
      } else if (this.muted) continue;
      else if (state.accepts.length > 0 || trail.tokens.data[at] & Flag.Declares)
        return this.open(at, state.accepts) ?? false;
      else if (top?.watches && this.needsCheck(at, top)) {
        const tag = this.createTag(at);
        this.updater.opened(at, tag);
        this.splicer.add(tag);
        this.count(tag);
        return false;
      }
    }
  }

  /** The output may go up to `offset`, unless an element before that waits for its predicate. */
  settle(offset: number): void {
    this.splicer.settled = Math.min(offset, this.walk.waitsFrom ?? offset);
  }

  /**
   * Fails if a held element that reaches to `offset` is too large. An element that waits for its predicate is counted by
   * the walk until then, so that the same one is blamed wherever the batches end.
   */
  checkSize(offset: number): void {
    if (this.held.length === 0) return;
    const { tag } = this.held[0];
    const tagBytes = (this.splicer.waiting - 1) * TAG_BYTES + this.extraBytes;
    if (Math.min(offset, this.walk.waitsFrom ?? offset) - tag.start + tagBytes <= this.limits.recordBytes) return;
    throw new XmlLimitError("recordBytes", this.limits, "An element that a rule holds back is too large", tag.place);
  }

  /** Counts a tag whose handlers have ended, if it has to wait inside a held element. */
  private count(tag: Tag): void {
    this.extraBytes = this.held.length > 0 ? this.extraBytes + tag.extraBytes : 0;
    this.checkSize(tag.startTagEnd);
  }

  private startStretch(): void {
    this.handlers.startStretch();
    this.updater.startStretch();
  }

  private nextHit(): Hit {
    try {
      return this.walk.next();
    } catch (error) {
      // A predicate could not be judged. What came before its start tag is sound.
      const { tokens, index } = this.walk.trail;
      const { offset } = tokens.position(index);
      this.settle(offset);
      this.checkSize(offset);
      throw error;
    }
  }

  private open(index: number, accepts: Accept<Handler>[]): Wait {
    const tag = this.createTag(index);
    this.top = tag;
    tag.watches = tag.parent?.watches ?? false;
    if (tag.bindings && tag.bindings.size > Number(tag.bindings.has(""))) this.declarer ??= tag;
    if (accepts.length > 0 || tag.watches) this.splicer.add(tag);
    if (accepts.length === 0) {
      this.updater.opened(index, tag);
      this.count(tag);
      this.hearInside(tag);
      return;
    }
    tag.pending = true;
    const element = new Element(tag, this.updater);
    const holders = this.handlers.holders(accepts);
    this.updater.opened(index, tag, holders);
    if (holders) this.held.push({ tag, element, holders });
    const wait = this.handlers.atStart(accepts, element);
    if (wait) return wait.then(() => this.opened(tag, holders !== undefined));
    this.opened(tag, holders !== undefined);
  }

  private opened(tag: Tag, isHeld: boolean): void {
    tag.pending = isHeld;
    if (!isHeld) this.count(tag);
    tag.watches ||= isHeld || tag.rebinds;
    this.muted = tag.hidesContent;
    // An element that holds only text has no tags to skip or to check.
    if (this.walk.text !== Leaf.No) return;
    if (this.muted) this.walk.skipContent();
    else if (tag.watches) this.hearInside(tag);
  }

  /** Has the walk stop at the element's end tag, and at each tag inside it if their prefixes must be checked. */
  private hearInside({ watches }: Tag): void {
    this.walk.hear(watches && this.declarer ? Hears.Tags : Hears.Nothing);
  }

  private close(index: number, tag: Tag): Wait {
    const { trail } = this.walk;
    // No handler runs for a match in content that is left out, but its errors must not wait for the end of the batch.
    const behind = this.muted && this.handlers.catchUp(index);
    if (behind) return behind.then(() => this.close(index, tag));
    this.top = tag.parent;
    if (tag === this.declarer) this.declarer = undefined;
    this.muted = false;
    if (!tag.pending && !tag.changesEnd) return;
    tag.locateEnd(trail.tokens, index);
    if (tag.pending) {
      this.checkSize(tag.end);
      const { element, holders } = this.held.pop() as Held;
      const wait = this.handlers.atEnd(holders, element, trail.serials[tag.depth]);
      if (wait) return wait.then(() => this.closed(tag));
    }
    this.closed(tag);
  }

  private closed(tag: Tag): void {
    if (tag.changesEnd) this.splicer.add(tag);
    if (!tag.pending) return;
    tag.pending = false;
    this.updater.closed(tag);
    this.count(tag);
  }

  /** Whether the start tag at `index` uses prefixes in a way that has not been seen inside `top`. */
  private needsCheck(index: number, top: Tag): boolean {
    const { data, names } = this.walk.trail.tokens;
    let use = names.list[data[index + Slot.Name]].prefix;
    for (let at = index + Slot.Size, end = attributesEnd(data[index], index); at < end; at += Slot.Size) {
      const { name, prefix } = names.list[data[at + Slot.Name]];
      if (prefix) use += ` ${name}`;
    }
    if (!use || top.checked?.has(use)) return false;
    if (!top.checked || top.checked.size === MOST_CHECKS_REMEMBERED) top.checked = new Set();
    top.checked.add(use);
    return true;
  }

  private createTag(index: number): Tag {
    const { tokens, depth } = this.walk.trail;
    return new Tag(tokens, index, tokens.position(index), this.path(), depth - 1, this.top, this.documents.current);
  }

  /** The path of the open elements. Only the steps that have changed since the last call are joined anew. */
  private path(): string {
    const { paths } = this;
    const { names, serials, depth } = this.walk.trail;
    let known = Math.min(depth, paths.length) - 1;
    while (known > 0 && paths[known].serial !== serials[known - 1]) known--;
    for (; known < depth; known++) {
      const outer = paths[known].path;
      const { name } = names[known];
      const last = paths[known + 1];
      // Siblings of one name share one string.
      if (last?.name === name && last.outer === outer) last.serial = serials[known];
      else paths[known + 1] = { path: `${outer}/${name}`, outer, name, serial: serials[known] };
    }
    return paths[depth].path;
  }
}
