import { NOWHERE, type Position, XmlSyntaxError } from "../common/errors.ts";
import type { OpenEvent, XmlEvent } from "../common/event-types.ts";
import { declaredPrefix } from "../common/grammar.ts";
import { OpenElements } from "../scan/elements.ts";
import type { Tokenizer } from "../scan/options.ts";
import { Flag, Kind, type TokenSource, Tokens } from "../scan/tokens.ts";
import { OriginMark } from "./origin.ts";

const OTHER_TYPES = /^(comment|instruction|declaration|doctype)$/;

/** Turns a caller's events back into tokens, one event a batch, so that selectors have one kind of input. */
export class EventTokenizer implements Tokenizer<XmlEvent>, TokenSource {
  readonly bytes: Uint8Array = new Uint8Array(0);
  readonly tokens: Tokens = new Tokens(this);
  done = false;
  /** The options of the parser that the events came from, once one of its events has been seen. */
  inherited: object | undefined;
  private readonly elements = new OpenElements();
  private position: Position = NOWHERE;
  private fresh = false;

  locate(): Position {
    return this.position;
  }

  push(event: XmlEvent): void {
    if (typeof event?.type !== "string") {
      throw new TypeError("Expected XML events. Pipe bytes or text through new XmlParseStream() first");
    }
    const { tokens, elements } = this;
    const origin = OriginMark.read(event);
    const { line = 0, column = 0, offset = 0 } = origin?.position ?? event;
    this.position = { line, column, offset };
    this.inherited ??= origin?.options;
    this.fresh = true;
    elements.startBatch(tokens);
    if (event.type === "open") this.open(event);
    else if (event.type === "close") this.close(event.name);
    else if (event.type === "text") this.add(Kind.Text, event.text);
    else if (event.type === "cdata") this.add(Kind.Cdata, event.text);
    else if (event.type === "entity") this.add(Kind.Entity, event);
    else if (OTHER_TYPES.test(event.type)) this.add(Kind.Event, event);
    else throw new TypeError(`Expected an XML event, found the type "${event.type}"`);
  }

  finish(): void {
    const { elements } = this;
    if (elements.depth > 0) {
      const reason = `Expected a close event for "${elements.top.name}", found the end of the events`;
      throw new XmlSyntaxError("unexpected-end", reason, { ...this.position, path: elements.path });
    }
    this.done = true;
  }

  step(): boolean {
    const { fresh } = this;
    this.fresh = false;
    return fresh;
  }

  private add(head: number, value: string | XmlEvent, name = 0): number {
    const index = this.tokens.add(head, name, 0, 0);
    this.tokens.setValue(index, value);
    return index;
  }

  private open({ name, namespace = "", attributes = [], selfClosing }: OpenEvent): void {
    const { tokens, elements } = this;
    const { id } = elements.names.intern(name, namespace, false);
    tokens.add(Kind.Open | (selfClosing ? Flag.SelfClosing : 0) | (attributes.length << Flag.CountShift), id, 0, 0);
    for (const { name, namespace = "", value, entity } of attributes) {
      const head = Kind.Attribute | (entity ? Flag.Unresolved : 0);
      const index = this.add(head, value, elements.names.intern(name, namespace, true).id);
      if (entity) tokens.unresolved.set(index, entity);
      if (declaredPrefix(name) !== undefined) tokens.data[0] |= Flag.Declares;
    }
    elements.push(id);
  }

  /** A close with nothing open is passed over, since the events may have been joined midway. */
  private close(name: string): void {
    const { elements } = this;
    if (elements.depth === 0) return;
    const { top } = elements;
    if (top.name !== name) {
      const reason = `Expected a close event for "${top.name}", found one for "${name}"`;
      throw new XmlSyntaxError("mismatched-tag", reason, { ...this.position, path: elements.path });
    }
    this.tokens.add(Kind.Close, top.id, 0, 0);
    elements.pop();
  }
}
