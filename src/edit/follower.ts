import { XmlLimitError } from "../common/errors.ts";
import { type Limits, resolveLimits } from "../common/limits.ts";
import type { Input } from "../decode/input.ts";
import type { Accept, State } from "../path/automaton.ts";
import { Trail } from "../path/trail.ts";
import type { Name, NameTable } from "../scan/names.ts";
import { attributesEnd, Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";
import type { Documents } from "./documents.ts";
import { Element } from "./element.ts";
import type { Handler, Handlers, Wait } from "./handlers.ts";
import type { EditOptions } from "./options.ts";
import type { Splicer } from "./splicer.ts";
import { Tag } from "./tag.ts";

/** An open element that waits for its end tag and the values of selectors. */
interface Held {
  tag: Tag;
  element: Element;
  holders: Handler[];
}

/** About what a tag costs while it waits inside a held element, toward `limits.recordBytes`. */
const TAG_BYTES = 256;
const MOST_CHECKS_REMEMBERED = 1024;

/** Goes through batches of tokens, calls the handlers, and gives the splicer the tags that may change. */
export class Follower {
  private readonly trail = new Trail();
  private readonly input: Input;
  private readonly limits: Limits;
  /** By the number of open elements: the innermost one's state. */
  private readonly states: State<Handler>[];
  /** By the number of open elements: their path, and the serial number of the element that it was made for. */
  private readonly paths = [{ path: "", serial: 0 }];
  /** Outermost first. */
  private readonly held: Held[] = [];
  /** The innermost open `Tag`. */
  private top: Tag | undefined;
  /** Whether `top` leaves out its content, so that no handler need see that. */
  private muted = false;
  private names: NameTable | undefined;
  /** The next token to look at. */
  private index = 0;

  constructor(
    private readonly tokens: Tokens,
    private readonly handlers: Handlers,
    private readonly splicer: Splicer,
    private readonly documents: Documents,
    options: EditOptions,
  ) {
    this.input = tokens.source as Input;
    this.limits = resolveLimits(options.limits);
    this.states = [handlers.automaton.start];
    this.trail.tokens = tokens;
  }

  startBatch(): void {
    const { tokens, handlers } = this;
    if (tokens.names !== this.names) handlers.automaton.forget();
    this.names = tokens.names;
    this.index = 0;
    handlers.startBatch();
  }

  /** Works until the batch has ended (true), the splicer has work to do (false), or a handler has (a promise). */
  run(): boolean | PromiseLike<unknown> {
    const { tokens, trail, top, muted } = this;
    const { data, length } = tokens;
    const { list } = tokens.names;
    const topDepth = top === undefined ? -1 : top.depth;
    const watching = top?.watches === true;
    for (let index = this.index; index < length; ) {
      const at = index;
      const head = data[at];
      const kind = head & Kind.Mask;
      index += Slot.Size;
      if (kind === Kind.Open) {
        const name = list[data[at + Slot.Name]];
        index = attributesEnd(head, at);
        trail.push(at, name);
        if (muted) continue;
        const state = this.enter(name);
        if (state.accepts.length > 0 || head & Flag.Declares) {
          this.index = index;
          return this.open(at, state.accepts) ?? false;
        }
        if (watching && this.needsCheck(at, top as Tag)) {
          this.index = index;
          this.splicer.add(this.createTag(at));
          return false;
        }
      } else if (kind === Kind.Close) {
        if (--trail.depth === 0) this.documents.next();
        if (trail.depth === topDepth) {
          this.index = index;
          return this.close(at, top as Tag) ?? false;
        }
      } else if (kind === Kind.Event && trail.depth === 0) this.documents.markup(tokens, at, this.input);
    }
    this.index = length;
    return this.handlers.endBatch() ?? true;
  }

  /** Fails if a held element that reaches to `offset` is too large. */
  checkSize(offset: number): void {
    if (this.held.length === 0) return;
    const { place } = this.held[0].tag;
    if (offset - place.offset + (this.splicer.waiting - 1) * TAG_BYTES <= this.limits.recordBytes) return;
    throw new XmlLimitError("recordBytes", this.limits, "An element that a rule holds back is too large", place);
  }

  private enter(name: Name): State<Handler> {
    const { states, trail } = this;
    try {
      const state = states[trail.depth - 1].child(name, trail);
      states[trail.depth] = state;
      return state;
    } catch (error) {
      // A predicate could not be judged. What came before the tag is sound.
      this.splicer.settled = trail.place(trail.index).offset;
      throw error;
    }
  }

  private open(index: number, accepts: Accept<Handler>[]): Wait {
    const tag = this.createTag(index);
    this.top = tag;
    tag.watches = tag.parent?.watches ?? false;
    if (accepts.length > 0 || tag.watches) this.splicer.add(tag);
    if (accepts.length === 0) return;
    tag.pending = true;
    const element = new Element(tag);
    const holders = this.handlers.holders(accepts, index);
    if (holders) this.held.push({ tag, element, holders });
    const wait = this.handlers.atStart(accepts, element);
    if (wait) return wait.then(() => this.opened(tag, holders !== undefined));
    this.opened(tag, holders !== undefined);
  }

  private opened(tag: Tag, isHeld: boolean): void {
    tag.pending = isHeld;
    tag.watches ||= isHeld || tag.rebinds;
    this.muted = tag.hidesContent;
  }

  private close(index: number, tag: Tag): Wait {
    const { input, trail } = this;
    const { data } = this.tokens;
    this.top = tag.parent;
    this.muted = false;
    if (!tag.pending && !tag.changesEnd) return;
    const hasEndTag = !tag.selfClosing && !tag.implied;
    tag.endTagStart = hasEndTag ? input.offsetAt(data[index + Slot.Start]) : tag.startTagEnd;
    tag.end = hasEndTag ? input.offsetAt(data[index + Slot.End]) : tag.startTagEnd;
    if (tag.pending) {
      this.checkSize(tag.end);
      const { element, holders } = this.held.pop() as Held;
      const wait = this.handlers.atEnd(holders, element, trail.serials[tag.depth]);
      if (wait) return wait.then(() => this.closed(tag));
    }
    this.closed(tag);
  }

  private closed(tag: Tag): void {
    tag.pending = false;
    if (tag.changesEnd) this.splicer.add(tag);
  }

  /** Whether the start tag at `index` uses prefixes in a way that has not been seen inside `top`. */
  private needsCheck(index: number, top: Tag): boolean {
    const { data, names } = this.tokens;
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
    const { tokens, input, trail, top, documents } = this;
    return new Tag(tokens, index, input, this.path(), trail.depth - 1, top, documents.current);
  }

  /** The path of the open elements. Only the steps that have changed since the last call are joined anew. */
  private path(): string {
    const { paths } = this;
    const { names, serials, depth } = this.trail;
    let known = Math.min(depth, paths.length) - 1;
    while (known > 0 && paths[known].serial !== serials[known - 1]) known--;
    for (; known < depth; known++) {
      paths[known + 1] = { path: `${paths[known].path}/${names[known].name}`, serial: serials[known] };
    }
    return paths[depth].path;
  }
}
