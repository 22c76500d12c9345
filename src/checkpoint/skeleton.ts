// The skeleton of a document so far: as little XML as brings a new run to the state of this one. It has the start tags
// of the open elements, each element that a field may look back to, and the tags of the elements around those.
import type { Match } from "../build/match.ts";
import { type KeptWatcher, Role } from "../build/plan.ts";
import type { Run } from "../build/run.ts";
import { XMLNS_NAMESPACE, XSI_NAMESPACE } from "../common/grammar.ts";
import { type Limits, MIB } from "../common/limits.ts";
import { TextBuffer } from "../common/text-buffer.ts";
import { attributesEnd, Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";
import type { Piece } from "./format.ts";
import type { ResumablePlanner } from "./planner.ts";

/** A list that starts with its latest piece. Its links never change, so a reference to one is a snapshot. */
export interface Link {
  /** Undefined in place of a skeleton that has grown too large to keep. */
  readonly piece: Piece | undefined;
  readonly previous: Link | undefined;
  /** About what the list holds. */
  readonly bytes: number;
}

/** It stands for the whole skeleton until the element ends that kept too much. */
const LOST: Link = { piece: undefined, previous: undefined, bytes: Infinity };
/** What a piece costs to hold, beside its characters. */
const PIECE_BYTES = 192;
/** A skeleton may have this share of `limits.openBytes`, since it is held beside its values and a checkpoint copies it. */
const SHARE = 0.25;

/** An element whose start tag is in the skeleton. It may have ended since the skeleton was last brought up to date. */
interface Frame {
  readonly serial: number;
  /** The skeleton without this element. */
  readonly before: Link | undefined;
  readonly endTag: string;
  /** The depth of the outermost element that keeps a value from this one. The document's depth is -1. */
  keptBy: number;
  /** The index of the first token of its content that has not been copied. */
  next: number;
  /** For an element that is copied whole: how many elements are open in the copy, itself included, and its length. */
  copy?: { open: number; length: number };
}

type Owner = Pick<Match, "depth">;

function isRecord(match: Match | undefined): match is Match {
  return match?.goal.role === Role.Top;
}

function escaped(text: string): string {
  return text.replace(/[&<"\]\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function startTag(tokens: Tokens, index: number, isWanted?: (id: number) => boolean): string {
  const { data, names } = tokens;
  let tag = `<${names.list[data[index + Slot.Name]].name}`;
  for (let at = index + Slot.Size; at < attributesEnd(data[index], index); at += Slot.Size) {
    const { id, name, namespace } = names.list[data[at + Slot.Name]];
    if (isWanted && !isWanted(id) && namespace !== XMLNS_NAMESPACE && namespace !== XSI_NAMESPACE) continue;
    tag += ` ${name}="${data[at] & Flag.Unresolved ? `&${tokens.unresolved.get(at)};` : escaped(tokens.text(at))}"`;
  }
  return tag + (data[index] & Flag.SelfClosing ? "/>" : ">");
}

function endTag({ data, names }: Tokens, index: number): string {
  return data[index] & Flag.SelfClosing ? "" : `</${names.list[data[index + Slot.Name]].name}>`;
}

/** Follows a run. It does nothing for most elements, and catches up only when it is asked or a value is kept. */
export class Skeleton implements KeptWatcher {
  private last: Link | undefined;
  /** By depth. An element that is copied whole has no frames inside it. */
  private readonly frames: Frame[] = [];
  /** The copy has come to a CDATA section that goes on in the next token. */
  private inCdata = false;
  /** The part of the copy that has not become a piece yet: how it starts, and the XML after that. */
  private copied: Piece = ["", null];
  private copiedXml = new TextBuffer();
  private readonly mostBytes: number;
  private readonly mostCopied: number;

  constructor(
    private readonly run: Run<unknown>,
    private readonly planner: ResumablePlanner,
    { recordBytes, openBytes }: Limits,
  ) {
    this.mostBytes = Math.max(openBytes * SHARE, MIB);
    this.mostCopied = Math.min(recordBytes, this.mostBytes);
  }

  /** The skeleton at the walk's latest hit, with no more than `levels` of the open elements added to it. */
  update(levels = Infinity): Link | undefined {
    const { frames } = this;
    const { depth, trail } = this.run.walk;
    while (frames.length > depth || frames.at(-1)?.serial !== trail.serials[frames.length - 1]) this.closeFrame();
    if (frames.length < Math.min(depth, levels) && !frames.at(-1)?.copy) this.openFrames(depth, levels);
    return this.last;
  }

  /** Takes what is needed from the tokens at hand, before those are gone. */
  endStretch(): void {
    // Nearly every batch ends inside a record. Unless fields look back, no checkpoint needs anything of that.
    const record = this.planner.keptGoals.length > 0 ? undefined : this.run.host.matches.find(isRecord);
    this.update(record?.depth);
    const frame = this.frames.at(-1);
    if (!frame?.copy) return;
    this.copyContent(frame);
    frame.next = -1;
  }

  began(owner: Owner): void {
    if (this.endsWithRecord(owner)) return;
    this.update();
    const frame = this.frames.at(-1) as Frame;
    if (frame.endTag) frame.copy ??= { open: 1, length: 0 };
  }

  stored(owner: Owner): void {
    if (this.endsWithRecord(owner)) return;
    if (!this.run.walk.closing) this.update();
    const frame = this.frames.at(-1);
    if (frame) frame.keptBy = Math.min(frame.keptBy, owner.depth);
  }

  /** Whether what an element keeps is gone before the next checkpoint, since the element is a record or is inside one. */
  private endsWithRecord({ depth }: Owner): boolean {
    const isAround = (match: Match | undefined): boolean => isRecord(match) && match.depth <= depth;
    return !this.planner.keptValuesLookBack && this.run.host.matches.some(isAround);
  }

  private add(piece: Piece): void {
    const bytes = (this.last?.bytes ?? 0) + PIECE_BYTES + piece[0].length;
    this.last = bytes > this.mostBytes ? LOST : { piece, previous: this.last, bytes };
  }

  /** Ends the piece that is being copied, and begins the next. */
  private takeCopied(next: Piece = ["", null]): Piece {
    const { copied } = this;
    copied[0] += this.copiedXml.text();
    this.copied = next;
    this.copiedXml = new TextBuffer();
    return copied;
  }

  private piece(xml: string, passed: number[] | null, index: number, isLocated: boolean): Piece {
    if (!isLocated) return [xml, passed];
    const { line, column, offset } = this.run.walk.trail.tokens.position(index);
    return [xml, passed, line, column, offset];
  }

  /** Adds the open elements that have no frames yet. All of them began in the tokens at hand. */
  private openFrames(depth: number, levels: number): void {
    const { frames, planner } = this;
    const { trail, states, passed } = this.run.walk;
    const { tokens } = trail;
    const starts: number[] = [];
    for (let at = passed - Slot.Size, closed = 0; starts.length < depth - frames.length; at -= Slot.Size) {
      const kind = tokens.data[at] & Kind.Mask;
      if (kind === Kind.Close) closed++;
      else if (kind === Kind.Open && closed > 0) closed--;
      else if (kind === Kind.Open) starts.push(at);
    }
    for (const start of starts.reverse().slice(0, levels - frames.length)) {
      const serial = trail.serials[frames.length];
      const next = attributesEnd(tokens.data[start], start);
      frames.push({ serial, before: this.last, endTag: endTag(tokens, start), keptBy: Infinity, next });
      // Attributes that no field looks back to are left out, so that a guess need not know them.
      const { accepts } = states[frames.length];
      const isWanted = (id: number): boolean =>
        accepts.some(({ goal, filter }) => goal.kept && (filter?.has(tokens.names, id) ?? true));
      const xml = startTag(tokens, start, isWanted);
      this.add(this.piece(xml, planner.routes.passedBy(frames.length, serial), start, planner.kept.slots > 0));
    }
  }

  private closeFrame(): void {
    const { frames } = this;
    const frame = frames.pop() as Frame;
    const parent = frames.at(-1);
    // What a root holds is of no use to the next document.
    if (parent && frame.keptBy < frames.length) {
      parent.keptBy = Math.min(parent.keptBy, frame.keptBy);
      if (frame.copy) this.copyContent(frame);
      if (frame.copy && frame.copy.length > this.mostCopied) this.last = LOST;
      else if (frame.endTag) this.add(frame.copy ? this.takeCopied() : [frame.endTag, null]);
    } else this.last = frame.before;
    this.inCdata = false;
    if (frame.copy) this.takeCopied();
  }

  /** Copies an element's tokens, up to its end tag or to the end of those at hand. */
  private copyContent({ copy, next }: Frame): void {
    const { trail, from, to } = this.run.walk;
    const { tokens } = trail;
    for (let at = next < 0 ? from : next; at < to && copy?.open && copy.length <= this.mostCopied; at += Slot.Size) {
      const kind = tokens.data[at] & Kind.Mask;
      const xml = this.spell(tokens, at);
      if (kind === Kind.Open) copy.open++;
      else if (kind === Kind.Close) copy.open--;
      copy.length += xml.length;
      if (kind === Kind.Open && this.planner.keptValuesSeePositions) {
        this.add(this.takeCopied(this.piece(xml, null, at, true)));
      } else this.copiedXml.add(xml);
    }
  }

  private spell(tokens: Tokens, index: number): string {
    const head = tokens.data[index];
    const kind = head & Kind.Mask;
    if (kind === Kind.Open) return startTag(tokens, index);
    if (kind === Kind.Close) return endTag(tokens, index);
    if (kind === Kind.Text) return escaped(tokens.text(index)).replaceAll("&#10;", "\n");
    if (kind === Kind.Cdata) {
      const start = this.inCdata ? "" : "<![CDATA[";
      this.inCdata = (head & Flag.More) !== 0;
      return start + tokens.text(index) + (this.inCdata ? "" : "]]>");
    }
    if (kind !== Kind.Event && kind !== Kind.Entity) return "";
    const event = tokens.event(index);
    if (event.type === "entity") return `&${event.name};`;
    if (event.type === "comment") return `<!--${event.text}-->`;
    return event.type === "instruction" ? `<?${event.target} ${event.text}?>` : "";
  }
}
