import type { Position } from "../common/errors.ts";
import type { CloseEvent, OpenEvent, XmlAttribute, XmlEvent } from "../common/event-types.ts";
import { isBlank } from "../common/grammar.ts";
import { MIB } from "../common/limits.ts";
import { objectArray } from "../common/objects.ts";
import { CDATA_START } from "../scan/markup.ts";
import type { Stage } from "../scan/stage.ts";
import { attributesEnd, Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";

/** The event for the start tag at `index`. */
export function openEvent(tokens: Tokens, index: number, depth: number): OpenEvent {
  const { data } = tokens;
  const { list } = tokens.names;
  const head = data[index];
  const attributes: XmlAttribute[] = [];
  for (let at = index + Slot.Size, end = attributesEnd(head, index); at < end; at += Slot.Size) {
    const { name, prefix, localName, namespace } = list[data[at + Slot.Name]];
    const attribute: XmlAttribute = { name, prefix, localName, namespace, value: tokens.text(at) };
    if (data[at] & Flag.Unresolved) attribute.entity = tokens.unresolved.get(at);
    attributes.push(attribute);
  }
  const { name, prefix, localName, namespace } = list[data[index + Slot.Name]];
  const selfClosing = (head & Flag.SelfClosing) !== 0;
  return { type: "open", name, prefix, localName, namespace, attributes, selfClosing, depth };
}

/** The event for the end tag at `index`. */
export function closeEvent(tokens: Tokens, index: number, depth: number): CloseEvent {
  const { name, prefix, localName, namespace } = tokens.names.list[tokens.data[index + Slot.Name]];
  return { type: "close", name, prefix, localName, namespace, depth };
}

/** Makes events from tokens. It joins the parts of a run of text, so that events do not depend on the chunks. */
export class EventBuilder implements Stage<XmlEvent> {
  out: XmlEvent[] = objectArray();
  private depth = 0;
  /** The run of text or CDATA section that has not ended yet. */
  private run: "text" | "cdata" | undefined;
  private text = "";
  private runPosition: Position | undefined;

  constructor(
    /** Is given each event with its position. Without it, no positions are worked out. */
    private readonly place?: (event: XmlEvent, position: Position) => void,
  ) {}

  consume(tokens: Tokens, from = 0, to: number = tokens.length): undefined {
    const { data } = tokens;
    for (let index = from; index < to; index += Slot.Size) {
      const head = data[index];
      const kind = head & Kind.Mask;
      if (kind === Kind.Text) {
        this.append("text", tokens, index);
        continue;
      }
      if (this.run === "text") this.endRun();
      if (kind === Kind.Cdata) {
        this.append("cdata", tokens, index);
        if (!(head & Flag.More)) this.endRun();
      } else if (kind !== Kind.Break) {
        let event: XmlEvent;
        if (kind === Kind.Open) event = openEvent(tokens, index, this.depth++);
        else event = kind === Kind.Close ? closeEvent(tokens, index, --this.depth) : tokens.event(index);
        this.place?.(event, tokens.position(index));
        this.out.push(event);
        if (kind === Kind.Open) index = attributesEnd(head, index) - Slot.Size;
      }
    }
  }

  end(): void {
    if (this.run) this.endRun();
  }

  private append(run: "text" | "cdata", tokens: Tokens, index: number): void {
    if (this.place && !this.run) {
      const { data } = tokens;
      const opening = run === "cdata" && !(data[index] & Flag.Ready) ? CDATA_START.length : 0;
      this.runPosition = tokens.source.locate(data[index + Slot.Start] - opening);
    }
    this.run = run;
    this.text += tokens.text(index);
    while (this.text.length > MIB) {
      const cut = (this.text.charCodeAt(MIB) & 0xfc00) === 0xdc00 ? MIB - 1 : MIB;
      this.emit(this.text.slice(0, cut));
      this.text = this.text.slice(cut);
    }
  }

  private endRun(): void {
    this.emit(this.text);
    this.text = "";
    this.run = undefined;
  }

  private emit(text: string): void {
    const type = this.run as "text" | "cdata";
    if (this.depth === 0 && type === "text" && isBlank(text)) return;
    const event: XmlEvent = { type, text };
    this.place?.(event, this.runPosition as Position);
    this.out.push(event);
  }
}
