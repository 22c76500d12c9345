import type { XmlErrorCode } from "../common/codes.ts";
import { type Place, type Position, quote, XmlError } from "../common/errors.ts";
import { declaredPrefix, XML_NAMESPACE } from "../common/grammar.ts";
import { Byte } from "../decode/bytes.ts";
import type { XmlContent } from "../events/node.ts";
import { Flag, Slot, type TokenSource, type Tokens } from "../scan/tokens.ts";

/** In place of an offset, for an attribute that is not written in the input. */
export const enum Offset {
  None = -1,
}

/** An attribute as it stands after the edits so far. Offsets are in bytes of the input. */
export interface Attribute {
  readonly name: string;
  readonly prefix: string;
  /** Undefined once the attribute has been removed. */
  value: string | undefined;
  /** An entity in its value that could not be replaced. */
  entity: string | undefined;
  changed: boolean;
  /** Where the white space before its name starts. */
  readonly start: number;
  readonly valueStart: number;
  readonly valueEnd: number;
  readonly singleQuoted: boolean;
}

/** Stands for every empty list, since a held element may keep a million tags. It is never added to. */
const NONE: never[] = [];

/** Adds an item to a list of a tag's. The first gets an array with no room to spare. */
export function withItem<T>(list: T[], item: T, where: "push" | "unshift" = "push"): T[] {
  if (list.length === 0) return [item];
  list[where](item);
  return list;
}

/** About what a tag costs for each attribute, and for each insertion, after its first. */
const ATTRIBUTE_BYTES = 160;
const INSERTION_BYTES = 256;

/** Each call of a method such as `append` leaves one array of its arguments. */
function countItems(calls: XmlContent[]): number {
  let count = 0;
  for (const call of calls) count += Array.isArray(call) ? call.length : 1;
  return count;
}

/** The content that handlers have put in and around an element. */
export class Insertions {
  before: XmlContent[] = NONE;
  first: XmlContent[] = NONE;
  last: XmlContent[] = NONE;
  after: XmlContent[] = NONE;
  /** What stands in the element's place, once it has been removed. */
  replacement: XmlContent[] | undefined;
  /** Whether its children are left out. */
  emptied = false;
}

/** What a document settles for all of its elements. */
export interface Document {
  encoding: string;
  /** What the declaration or the option calls the encoding, which may be a narrower charset. */
  label: string;
  /** Whether the document has a declaration or a DOCTYPE, which cannot stand without a root. */
  hasProlog: boolean;
  /** Whether its DTD may give `xmlns` attributes by default. */
  defaultsNamespaces: boolean;
}

/**
 * An element of the input that a rule matched or that declares namespaces: where its tags lie, and what is to become of
 * them. It keeps nothing of the batch that it came from, so it can wait for its end tag. A million tags may wait
 * inside a held element, so every field here costs.
 */
export class Tag {
  /** The offset, line and column of its start tag. The line is 0 where it has not been counted. */
  readonly start: number;
  private readonly line: number;
  private readonly column: number;
  readonly originalName: string;
  name: string;
  prefix: string;
  attributes: Attribute[] = NONE;
  /** The flags of its start tag's token. */
  private readonly flags: number;
  readonly nameEnd: number;
  /** After the last attribute that is written, or else the name. */
  readonly attributesEnd: number;
  readonly startTagEnd: number;
  endTagStart = 0;
  end = 0;
  insertions: Insertions | undefined;
  /** The namespaces that it declares in the output, by prefix. */
  bindings: Map<string, string> | undefined;
  /** Whether its name or an attribute has changed. */
  retagged = false;
  /** Whether a prefix that the input may use inside it has changed its meaning, or lost it. */
  rebinds = false;
  /** Whether handlers may still change it. */
  pending = false;
  /** Whether the output has come to its start tag. */
  reached = false;
  /** Whether this tag or one around it rebinds a prefix, or still may, so that the prefixes inside must be checked. */
  watches = false;
  /** The uses of prefixes inside it that are due to be checked already. */
  checked: Set<string> | undefined;
  /** The tag to ask next about a prefix. `lookup` moves it past tags that declare none, so that depth costs nothing. */
  private outer: Tag | undefined;

  constructor(
    tokens: Tokens,
    index: number,
    { line, column, offset }: Position,
    readonly path: string,
    readonly depth: number,
    /** The nearest `Tag` around it. */
    readonly parent: Tag | undefined,
    readonly document: Document,
  ) {
    const { data } = tokens;
    const input = tokens.source as Required<TokenSource>;
    const { list } = tokens.names;
    const head = data[index];
    const { name, prefix, spelling } = list[data[index + Slot.Name]];
    this.start = offset;
    this.line = line;
    this.column = column;
    this.originalName = this.name = name;
    this.prefix = prefix;
    this.outer = parent;
    this.flags = head;
    this.nameEnd = this.implied ? offset : input.offsetAt(data[index + Slot.Start] + 1 + spelling.length);
    const count = head >> Flag.CountShift;
    if (count > 0) this.attributes = new Array(count);
    let start = this.nameEnd;
    for (let n = 0, at = index + Slot.Size; n < count; n++, at += Slot.Size) {
      const { name, prefix } = list[data[at + Slot.Name]];
      const written = (data[at] & Flag.Implied) === 0;
      this.attributes[n] = {
        name,
        prefix,
        value: tokens.text(at),
        entity: data[at] & Flag.Unresolved ? tokens.unresolved.get(at) : undefined,
        changed: false,
        start: written ? start : Offset.None,
        valueStart: written ? input.offsetAt(data[at + Slot.Start]) : Offset.None,
        valueEnd: written ? input.offsetAt(data[at + Slot.End]) : Offset.None,
        singleQuoted: written && input.bytes[data[at + Slot.End]] === Byte.Apos,
      };
      if (written) start = input.offsetAt(data[at + Slot.End] + 1);
    }
    this.attributesEnd = start;
    this.startTagEnd = this.implied ? offset : input.offsetAt(data[index + Slot.End]);
    if (head & Flag.Declares) this.readBindings();
  }

  get place(): Place {
    if (this.line === 0 && this.parent) return { ...this.parent.place, path: this.path };
    return { line: this.line, column: this.column, offset: this.start, path: this.path };
  }

  get selfClosing(): boolean {
    return (this.flags & Flag.SelfClosing) !== 0;
  }

  /** Whether the element comes from an entity, so that it has no bytes of its own. */
  get implied(): boolean {
    return (this.flags & Flag.Implied) !== 0;
  }

  /** Whether nothing that the input has inside it comes out. */
  get hidesContent(): boolean {
    return this.insertions !== undefined && (this.insertions.emptied || this.insertions.replacement !== undefined);
  }

  /** Whether there is anything to do at its end tag. */
  get changesEnd(): boolean {
    return this.insertions !== undefined || this.name !== this.originalName;
  }

  /** About what it costs to keep, beyond the cost of a tag with one attribute and one insertion. */
  get extraBytes(): number {
    const bytes = Math.max(this.attributes.length - 1, 0) * ATTRIBUTE_BYTES;
    if (!this.insertions) return bytes;
    const { before, first, last, after, replacement } = this.insertions;
    const count =
      countItems(before) + countItems(first) + countItems(last) + countItems(after) + (replacement?.length ?? 0);
    return bytes + Math.max(count - 1, 0) * INSERTION_BYTES;
  }

  /** Notes where the element ends, from the token of its end tag. */
  locateEnd({ data, source }: Tokens, index: number): void {
    const input = source as Required<TokenSource>;
    const hasEndTag = !this.selfClosing && !this.implied;
    this.endTagStart = hasEndTag ? input.offsetAt(data[index + Slot.Start]) : this.startTagEnd;
    this.end = hasEndTag ? input.offsetAt(data[index + Slot.End]) : this.startTagEnd;
  }

  /** Says that a tag has been made for the element just around this one, and may come to declare prefixes. */
  nestIn(tag: Tag): void {
    this.outer = tag;
  }

  fail(code: XmlErrorCode, reason: string): never {
    throw new XmlError(code, reason, this.place);
  }

  /** Brings `bindings` in line with the attributes. */
  readBindings(): void {
    this.bindings = new Map();
    for (const { name, value } of this.attributes) {
      const prefix = declaredPrefix(name);
      if (prefix !== undefined && value !== undefined) this.bindings.set(prefix, value);
    }
  }

  /** What a prefix means inside the element, in the output. */
  lookup(prefix: string): string | undefined {
    while (this.outer && !this.outer.bindings && !this.outer.pending) this.outer = this.outer.outer;
    for (let tag: Tag | undefined = this; tag; tag = tag.outer) {
      const namespace = tag.bindings?.get(prefix);
      if (namespace !== undefined) return namespace;
    }
    return prefix === "xml" ? XML_NAMESPACE : undefined;
  }

  /** Checks that its prefixes are declared in the output, and that they keep its attributes distinct. */
  checkNamespaces(): void {
    if (this.prefix) this.namespaceOf(this.name, this.prefix);
    let seen: Set<string> | undefined;
    for (const { name, prefix, value } of this.attributes) {
      if (!prefix || prefix === "xmlns" || value === undefined) continue;
      const expanded = `{${this.namespaceOf(name, prefix)}}${name.slice(prefix.length + 1)}`;
      seen ??= new Set();
      if (seen.has(expanded)) this.fail("duplicate-attribute", `Two attributes would both be ${quote(expanded)}`);
      seen.add(expanded);
    }
  }

  private namespaceOf(name: string, prefix: string): string {
    const namespace = this.lookup(prefix);
    if (namespace !== undefined) return namespace;
    const reason = `The edit leaves the prefix of ${quote(name)} undeclared`;
    return this.fail("undeclared-prefix", `${reason}. Give it or an element around it an xmlns:${prefix} attribute`);
  }
}
