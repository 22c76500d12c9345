import type { Handler } from "htmlparser2";
import type { DoctypeEvent, XmlEvent } from "../common/event-types.ts";
import { ignore } from "../common/objects.ts";
import { Byte } from "../decode/bytes.ts";
import type { ScanState } from "../scan/state.ts";
import { Flag, Kind, Slot } from "../scan/tokens.ts";
import { characterLength } from "./characters.ts";
import { type Attribute, openElement } from "./elements.ts";
import { metaCharset } from "./html-input.ts";
import type { Spans } from "./html-parser.ts";

const DOCTYPE = /^!doctype\s*(\S*)(?:\s+(public|system)\s*("[^"]*"|'[^']*')\s*("[^"]*"|'[^']*')?)?/i;

function doctypeEvent(text: string): DoctypeEvent {
  const [, name = "", keyword = "", first, second] = DOCTYPE.exec(text) ?? [];
  const [publicId, systemId] = keyword.toLowerCase() === "public" ? [first, second] : [undefined, first];
  const event: DoctypeEvent = { type: "doctype", name: name.toLowerCase() };
  if (publicId) event.publicId = publicId.slice(1, -1);
  if (systemId) event.systemId = systemId.slice(1, -1);
  return event;
}

/** Turns htmlparser2's events into tokens. The state's `pos` is the start of the construct that they belong to. */
export class HtmlTokens implements Spans, Partial<Handler> {
  /** The index in the window up to which constructs have been read, and the UTF-16 units before it. */
  index = 0;
  private units = 0;
  /** The index in the window up to which the parser has been given text. */
  given = 0;
  /** The encoding that the first `meta` element with one named, for `HtmlTokenizer` to apply. */
  charset: string | undefined;
  /** The input has ended, so htmlparser2's last end tags are ignored for `closeAll`: it also closes a tag that was cut off. */
  ended = false;
  private attributes: Attribute[] = [];
  /** The token of a start tag, until the next construct. An element that is closed before then is empty. */
  private justOpened = -1;

  constructor(private readonly s: ScanState) {}

  text(start: number, end: number): void {
    this.begin(this.advance(start));
    this.advance(end);
  }

  reference(end: number): void {
    this.begin(this.lastBefore(Byte.Amp, this.advance(end)));
  }

  markup(inside: number, end: number): void {
    this.begin(this.lastBefore(Byte.Lt, this.advance(inside)));
    this.tagEnd(end);
  }

  tagStart(start: number): void {
    this.begin(this.advance(start));
  }

  tagEnd(end: number): void {
    const { s } = this;
    if (this.advance(end) - s.pos > s.limits.tokenBytes) s.tooLong();
  }

  onopentagname(): void {
    this.attributes = [];
  }

  onattribute(name: string, value: string): void {
    const { s, attributes } = this;
    if (attributes.push({ name, value, at: 0 }) > s.maxAttributes) {
      s.tooManyAttributes();
    }
  }

  onopentag(name: string): void {
    const { s, attributes } = this;
    // HTML has its own rules for repeated attributes and for prefixes, so nothing here is a repair.
    this.justOpened = openElement(s, { name, attributes, start: s.pos, end: this.index }, ignore);
    if (name === "meta")
      this.charset ||= metaCharset((wanted) => attributes.find(({ name }) => name === wanted)?.value);
  }

  onclosetag(_name: string, isImplied: boolean): void {
    if (!this.ended) this.close(isImplied);
  }

  ontext(text: string): void {
    if (text) this.add(Kind.Text, text);
  }

  oncomment(text: string): void {
    this.add(Kind.Event, { type: "comment", text });
  }

  onprocessinginstruction(_name: string, text: string): void {
    this.add(Kind.Event, doctypeEvent(text));
  }

  closeAll(): void {
    this.index = this.given;
    this.begin(this.given);
    while (this.s.elements.depth > 0) this.close(true);
  }

  private close(isImplied: boolean): void {
    const { tokens, elements, pos } = this.s;
    const id = elements.top.id;
    if (this.justOpened >= 0) {
      tokens.data[this.justOpened] |= Flag.SelfClosing;
      tokens.add(Kind.Close | Flag.SelfClosing | Flag.Implied, id, pos, tokens.data[this.justOpened + Slot.End]);
    } else tokens.add(Kind.Close | Flag.Implied, id, pos, isImplied ? pos : this.index);
    this.justOpened = -1;
    elements.pop();
  }

  private add(kind: Kind, value: string | XmlEvent): void {
    const { tokens, pos } = this.s;
    tokens.setValue(tokens.add(kind, 0, pos, this.index), value);
  }

  private begin(start: number): void {
    this.s.pos = start;
    this.justOpened = -1;
  }

  private lastBefore(byte: Byte, index: number): number {
    return Math.max(0, this.s.bytes.lastIndexOf(byte, Math.max(0, index - 1)));
  }

  /** Moves on to the given number of UTF-16 units, and returns the index of their end. */
  private advance(to: number): number {
    const { bytes } = this.s;
    let { index, units } = this;
    while (units < to && index < this.given) {
      const length = characterLength(bytes, index) || 1;
      index += length;
      units += length === 4 ? 2 : 1;
    }
    this.units = units;
    this.index = index;
    return index;
  }
}
