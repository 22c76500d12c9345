// Writes an element's tokens as the bytes that `JSON.stringify` would give for its `object()`.
import { warnOfMixedContent } from "../../capture/object.ts";
import { quote } from "../../common/errors.ts";
import { Byte } from "../../decode/bytes.ts";
import type { Site } from "../../describe/definition.ts";
import { Failure } from "../../describe/outcome.ts";
import { hasInk } from "../../inspect/values.ts";
import { Escape } from "../../kernel/rows-layout.ts";
import type { Name, NameTable } from "../../scan/names.ts";
import { attributesEnd, Kind, Slot, type Tokens } from "../../scan/tokens.ts";
import { CLOSE_BRACE, Literal, type RowBuffer } from "../output/buffer.ts";
import { rowEnds } from "../output/formats.ts";
import { sizeOfValue } from "./object-capture.ts";
import type { SelectTask } from "./settings.ts";

/** What is noted of each start tag. A token has four places, so a tag's notes are at the tag's own index. */
const enum Note {
  /** The index of its end tag. */
  Close = 0,
  /** The next sibling with the same name, or `NONE`. */
  Next = 1,
  /** It is not the first of that name. */
  IsRepeat = 2,
}
const NONE = -1;

const FOR_MIXED_CONTENT = "To keep it whole, take it with -f, or use --format xml or xmlsift convert";

/** One key of an object. */
class Key {
  /** What starts its member: as the first of an object, and as a later one. */
  readonly first: Literal;
  readonly later: Literal;
  /** The latest visit of an element that had a child of this name, and the last such child. */
  visit = 0;
  last = NONE;

  constructor(readonly name: string) {
    this.first = new Literal(`{${JSON.stringify(name)}:`);
    this.later = new Literal(`,${JSON.stringify(name)}:`);
  }
}

const TEXT_KEY = new Key("#text");

/** The keys for one table of names. Names that differ only in their namespace share a key. */
class Keys {
  private readonly byId: (Key | undefined)[] = [];
  private readonly byName = new Map<string, Key>();

  constructor(readonly names: NameTable) {}

  get(id: number): Key {
    return this.byId[id] ?? this.add(this.names.list[id]);
  }

  private add({ id, name, isAttribute }: Name): Key {
    const text = isAttribute ? `@${name}` : name;
    const key = this.byName.get(text) ?? new Key(text);
    this.byName.set(text, key);
    while (this.byId.length < id) this.byId.push(undefined);
    this.byId[id] = key;
    return key;
  }
}

export class ObjectWriter {
  private readonly before: Literal;
  private readonly after: Literal;
  /** The member for `--source-field`. */
  private readonly sourceMember: Literal | undefined;
  private readonly keysByTable = new WeakMap<NameTable, Keys>();
  private keys!: Keys;
  private tokens!: Tokens;
  private site!: Site;
  private notes = new Int32Array(0);
  private visits = 0;

  constructor(
    private readonly task: SelectTask,
    private readonly out: RowBuffer,
    source: string,
  ) {
    const { format, sourceField } = task;
    [this.before, this.after] = rowEnds(format).map((text) => new Literal(text));
    if (sourceField === undefined) return;
    this.sourceMember = new Literal(`,${JSON.stringify(sourceField)}:${JSON.stringify(source)}}`);
  }

  /** Writes the element from `from` to `to` as a row, or gives the reason why it cannot be one. */
  write(tokens: Tokens, from: number, to: number, site: Site): Failure | undefined {
    const { out, sourceMember } = this;
    if (this.keys?.names !== tokens.names) this.useNames(tokens.names);
    this.tokens = tokens;
    this.site = site;
    this.noteEndTags(from, to);
    if (sourceMember !== undefined && this.hasKey(from, this.task.sourceField as string)) {
      const name = quote(this.task.sourceField as string);
      return new Failure("invalid-value", `The record has its own ${name}. Give --source-field another name`);
    }
    out.literal(this.before);
    if (sourceMember === undefined) this.element(from);
    else {
      this.members(from);
      out.literal(sourceMember);
    }
    out.literal(this.after);
  }

  private useNames(names: NameTable): void {
    this.keys = this.keysByTable.get(names) ?? new Keys(names);
    this.keysByTable.set(names, this.keys);
  }

  private noteEndTags(from: number, to: number): void {
    const { data } = this.tokens;
    if (this.notes.length < to) this.notes = new Int32Array(2 * to);
    const { notes } = this;
    // Until its end tag has come, an open element's note holds its parent.
    let open = NONE;
    for (let at = from; at < to; at += Slot.Size) {
      const kind = data[at] & Kind.Mask;
      if (kind === Kind.Open) {
        notes[at + Note.Close] = open;
        open = at;
      } else if (kind === Kind.Close) {
        const parent = notes[open + Note.Close];
        notes[open + Note.Close] = at;
        open = parent;
      }
    }
  }

  private hasKey(index: number, name: string): boolean {
    const { notes, keys } = this;
    const { data } = this.tokens;
    for (let at = index + Slot.Size; at < notes[index + Note.Close]; at += Slot.Size) {
      const kind = data[at] & Kind.Mask;
      if (kind <= Kind.Attribute && keys.get(data[at + Slot.Name]).name === name) return true;
      if (kind === Kind.Open) at = notes[at + Note.Close];
    }
    return name === TEXT_KEY.name;
  }

  private element(index: number): void {
    const { data } = this.tokens;
    const content = index + Slot.Size;
    const close = this.notes[index + Note.Close];
    let at = content;
    while (at < close && (data[at] & Kind.Mask) > Kind.Attribute) at += Slot.Size;
    if (at === close) this.ownText(content, close);
    else {
      this.members(index);
      this.out.byte(CLOSE_BRACE);
    }
  }

  /** Writes an element as an object, all but the closing brace. */
  private members(index: number): void {
    const { out, tokens, keys, notes } = this;
    const { data } = tokens;
    const content = attributesEnd(data[index], index);
    const close = notes[index + Note.Close];
    let isFirst = true;
    for (let at = index + Slot.Size; at < content; at += Slot.Size) {
      const key = keys.get(data[at + Slot.Name]);
      out.literal(isFirst ? key.first : key.later);
      out.token(tokens, at, Escape.JsonString);
      isFirst = false;
    }
    if (content === close || !this.linkChildren(content, close)) {
      if (isFirst || !this.isEmpty(content, close)) this.textMember(content, close, isFirst);
      return;
    }
    let hasText = false;
    for (let at = content; at < close; at += Slot.Size) {
      const kind = data[at] & Kind.Mask;
      if (kind === Kind.Open) {
        if (notes[at + Note.IsRepeat] === 0) this.children(at, isFirst);
        isFirst = false;
        at = notes[at + Note.Close];
      } else if (kind <= Kind.Cdata && !hasText && hasInk(tokens, at)) {
        this.textMember(content, close, isFirst);
        isFirst = false;
        hasText = true;
        warnOfMixedContent(this.site, keys.get(data[index + Slot.Name]).name, FOR_MIXED_CONTENT);
      }
    }
  }

  /** Whether content that has no elements has no text either. */
  private isEmpty(content: number, close: number): boolean {
    const { tokens } = this;
    for (let at = content; at < close; at += Slot.Size) {
      if ((tokens.data[at] & Kind.Mask) <= Kind.Cdata && sizeOfValue(tokens, at) > 0) return false;
    }
    return true;
  }

  /** Chains the children that have one name. Returns whether there is any child. */
  private linkChildren(content: number, close: number): boolean {
    const { keys, notes } = this;
    const { data } = this.tokens;
    const visit = ++this.visits;
    let found = false;
    for (let at = content; at < close; at += Slot.Size) {
      if ((data[at] & Kind.Mask) !== Kind.Open) continue;
      const key = keys.get(data[at + Slot.Name]);
      if (key.visit === visit) notes[key.last + Note.Next] = at;
      notes[at + Note.IsRepeat] = key.visit === visit ? 1 : 0;
      notes[at + Note.Next] = NONE;
      key.visit = visit;
      key.last = at;
      found = true;
      at = notes[at + Note.Close];
    }
    return found;
  }

  /** The member for a child and its later namesakes. */
  private children(first: number, isFirst: boolean): void {
    const { out, notes } = this;
    const key = this.keys.get(this.tokens.data[first + Slot.Name]);
    out.literal(isFirst ? key.first : key.later);
    if (notes[first + Note.Next] === NONE) {
      this.element(first);
      return;
    }
    for (let at = first; at !== NONE; at = notes[at + Note.Next]) {
      out.byte(at === first ? Byte.OpenBracket : Byte.Comma);
      this.element(at);
    }
    out.byte(Byte.CloseBracket);
  }

  private textMember(content: number, close: number, isFirst: boolean): void {
    this.out.literal(isFirst ? TEXT_KEY.first : TEXT_KEY.later);
    this.ownText(content, close);
  }

  private ownText(content: number, close: number): void {
    const { out, tokens } = this;
    const { data } = tokens;
    if (close === content + Slot.Size && (data[content] & Kind.Mask) <= Kind.Cdata) {
      out.token(tokens, content, Escape.JsonString);
      return;
    }
    out.byte(Byte.Quote);
    for (let at = content; at < close; at += Slot.Size) {
      const kind = data[at] & Kind.Mask;
      if (kind === Kind.Open) at = this.notes[at + Note.Close];
      else if (kind <= Kind.Cdata) out.token(tokens, at, Escape.Json);
    }
    out.byte(Byte.Quote);
  }
}
