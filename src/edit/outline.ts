// What `update` needs to know of a held element: where the elements that its fields may lead to lie, and their text.
// It is read from the tokens only when `update` is called, so that a rule which never calls it pays little.
import { isBlank } from "../common/grammar.ts";
import type { Reader } from "../describe/definition.ts";
import type { Draft } from "../fill/draft.ts";
import { eachField, isWritable } from "../fill/fields.ts";
import { readsText } from "../fill/fill.ts";
import type { Name } from "../scan/names.ts";
import { Flag, Kind, Slot, type TokenSource, type Tokens } from "../scan/tokens.ts";
import type { Splice } from "./splice.ts";
import { Offset, Tag } from "./tag.ts";
import { TokenCopy } from "./token-copy.ts";

/** The input between two pieces of markup, such as tags or comments, with the text that it stands for. */
export interface TextRange {
  readonly start: number;
  end: number;
  text: string;
  /** Whether the range has a CDATA section, and whether it has any other text than white space. */
  hasCdata: boolean;
  hasPlainText: boolean;
  /** What `update` has put in its place. */
  splice?: Splice;
}

/** An element of the input that `update` may have to change. */
export interface Branch {
  readonly tag: Tag;
  readonly name: Name;
  /** Whether a field may read its text. Only then does `parts` have its text, and all of its children. */
  readonly isText: boolean;
  readonly parts: (Branch | TextRange)[];
  /** Where its last child element starts. */
  lastChild: number;
  /** Whether a child element has no prefix. */
  hasBareChild: boolean;
  /** Whether anything stands between its tags. */
  hasContent: boolean;
  /** The children that `update` has added, and where they are written. */
  added?: { drafts: Draft[]; place: Splice };
}

/** A tag that has been made for the start tag at `index`. */
interface Note {
  index: number;
  tag: Tag;
  /** Whether the element is held for a record, which `update` may be asked to change. */
  isRecord: boolean;
}

/** Stands among the names for the record's own element. */
const RECORD = ".";

/** About what a branch or a range costs, beside its characters. */
const BRANCH_BYTES = 1024;
const RANGE_BYTES = 128;

/** Once 32 MiB have been copied for one element, its tokens are read as they come, and only the outline is kept. */
const MOST_SAVED_BYTES = 33_554_432;

/** The local names in the paths of the records' fields. Each is true if a field reads the text of such an element. */
export function namesInFields(records: Reader[]): Map<string, boolean> {
  const names = new Map<string, boolean>();
  const note = (name: string, isText: boolean): unknown => names.set(name, isText || names.get(name) === true);
  for (const record of records) {
    eachField(record, (field, _, owner) => {
      if (!isWritable(field)) return;
      for (const { test } of field.steps) note(test.localName as string, false);
      const last = field.steps.at(-1) ?? owner?.steps.at(-1);
      if (readsText(field) && !field.attribute && !field.definition.many) note(last?.test.localName ?? RECORD, true);
    });
  }
  return names;
}

/** The outline of one held element, and of those that are held inside it. */
export class Outline {
  /** Whether the outline has outgrown its limit, and so has been dropped. */
  private overflowed = false;
  private size = 0;
  /** By depth, from the outermost element: the open elements. One that no field leads to has no branch. */
  private readonly open: (Branch | undefined)[] = [];
  /** Copies of tokens that have gone and are yet to be read, and what they hold in all. */
  private saved: { tokens: Tokens; shift: number; notes: Note[] }[] = [];
  private savedBytes = 0;
  /** The notes for the tokens at hand, from `next` on. */
  private notes: Note[] = [];
  /** The branch of the element that ended last. */
  private closed: Branch | undefined;

  constructor(
    readonly root: Tag,
    /** The first of the tokens at hand that has been neither read nor saved. */
    public next: number,
    private readonly names: Map<string, boolean>,
    private readonly mostBytes: number,
  ) {}

  /** Notes the tag that has been made for a start tag, so that rules and `update` change the same one. */
  note(index: number, tag: Tag, isRecord: boolean): void {
    if (!this.overflowed) this.notes.push({ index, tag, isRecord });
  }

  /** Call before the tokens at hand go. To copy them costs far less than to read them, and most are never read. */
  save(tokens: Tokens, to: number): void {
    const { next, notes } = this;
    if (next === to || this.overflowed) return;
    if (this.savedBytes > MOST_SAVED_BYTES) {
      this.readTo(tokens, to);
      return;
    }
    const copy = new TokenCopy(tokens, next, to, this.root.document.encoding === "utf-8");
    this.saved.push({ tokens: copy.tokens, shift: next, notes });
    this.savedBytes += copy.size;
    this.next = to;
    this.notes = [];
  }

  /** Reads all tokens up to `to`. If the last is a record's end tag, it gives that record's branch. */
  readTo(tokens: Tokens, to: number): Branch | undefined {
    for (const copy of this.saved) this.read(copy.tokens, 0, copy.tokens.length, copy.notes, copy.shift);
    this.read(tokens, this.next, to, this.notes, 0);
    this.saved = [];
    this.notes = [];
    this.next = to;
    if (this.overflowed) {
      this.open.length = 0;
      this.closed = undefined;
    }
    return this.closed;
  }

  /** `shift` is how much higher the notes' indexes are than those of `tokens`. */
  private read(tokens: Tokens, from: number, to: number, notes: Note[], shift: number): void {
    const { open } = this;
    const { data } = tokens;
    let noted = 0;
    for (let at = from; at < to && !this.overflowed; at += Slot.Size) {
      const kind = data[at] & Kind.Mask;
      const parent = open[open.length - 1];
      if (parent && kind !== Kind.Attribute && kind !== Kind.Close) parent.hasContent = true;
      if (kind === Kind.Open) {
        const note = noted < notes.length && notes[noted].index === at + shift ? notes[noted++] : undefined;
        open.push(this.enter(tokens, at, parent, note));
      } else if (kind === Kind.Close) {
        open.pop();
        if (parent) this.leave(tokens, at, parent, open[open.length - 1]);
      } else if (parent?.isText && kind !== Kind.Attribute) this.content(tokens, at, parent);
      this.overflowed = this.size > this.mostBytes;
    }
  }

  private enter(tokens: Tokens, index: number, parent: Branch | undefined, noted?: Note): Branch | undefined {
    if (!parent && !noted?.isRecord) return undefined;
    const name = tokens.names.list[tokens.data[index + Slot.Name]];
    const isText = this.names.get(name.localName);
    const isWanted = parent !== undefined && (parent.isText || isText !== undefined);
    if (parent) {
      parent.lastChild = offsetOf(tokens, index + Slot.Start);
      parent.hasBareChild ||= name.prefix === "";
    }
    if (!isWanted && !noted?.isRecord) return undefined;
    const tag = noted?.tag ?? childTag(tokens, index, name, (parent as Branch).tag);
    if (parent) tag.nestIn(parent.tag);
    const branch: Branch = {
      tag,
      name,
      isText: Boolean(isText || parent?.isText || (noted?.isRecord && this.names.get(RECORD))),
      parts: [],
      lastChild: Offset.None,
      hasBareChild: false,
      hasContent: false,
    };
    this.size += BRANCH_BYTES;
    if (parent?.isText && !tag.implied) endRange(parent, tag.start);
    parent?.parts.push(branch);
    if (branch.isText) this.startRange(branch, tag.startTagEnd);
    return branch;
  }

  private leave(tokens: Tokens, index: number, branch: Branch, parent: Branch | undefined): void {
    const { tag } = branch;
    tag.locateEnd(tokens, index);
    this.closed = branch;
    if (branch.isText) endRange(branch, tag.endTagStart);
    if (parent?.isText && !tag.implied) this.startRange(parent, tag.end);
  }

  private content(tokens: Tokens, index: number, branch: Branch): void {
    const head = tokens.data[index];
    const kind = head & Kind.Mask;
    if (kind === Kind.Text || kind === Kind.Cdata) {
      const range = lastRange(branch);
      const text = tokens.text(index);
      range.text += text;
      range.hasCdata ||= kind === Kind.Cdata;
      range.hasPlainText ||= kind === Kind.Text && !isBlank(text);
      this.size += text.length;
    } else if (kind === Kind.Event && !(head & Flag.Implied)) {
      endRange(branch, offsetOf(tokens, index + Slot.Start));
      this.startRange(branch, offsetOf(tokens, index + Slot.End));
    }
  }

  private startRange({ parts }: Branch, start: number): void {
    parts.push({ start, end: start, text: "", hasCdata: false, hasPlainText: false });
    this.size += RANGE_BYTES;
  }
}

/** A tag for an element that no rule has matched. Its line is not counted, so its errors give that of its record. */
function childTag(tokens: Tokens, index: number, { name }: Name, parent: Tag): Tag {
  const position = { line: 0, column: 0, offset: offsetOf(tokens, index + Slot.Start) };
  return new Tag(tokens, index, position, `${parent.path}/${name}`, parent.depth + 1, parent, parent.document);
}

function offsetOf({ data, source }: Tokens, slot: number): number {
  return (source as Required<TokenSource>).offsetAt(data[slot]);
}

/** Elements that come from an entity have no bytes of their own, so one range goes on past them. */
function lastRange({ parts }: Branch): TextRange {
  let n = parts.length - 1;
  while ("tag" in parts[n]) n--;
  return parts[n] as TextRange;
}

function endRange(branch: Branch, end: number): void {
  lastRange(branch).end = end;
}
