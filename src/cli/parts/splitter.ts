import { sizeOf } from "../../capture/size.ts";
import type { CloseEvent, OpenEvent, XmlEvent } from "../../common/event-types.ts";
import { MIB } from "../../common/limits.ts";
import type { Definition } from "../../describe/definition.ts";
import type { ReadOptions } from "../../describe/options.ts";
import type { Stage } from "../../scan/stage.ts";
import type { Tokens } from "../../scan/tokens.ts";
import { DocumentWriter } from "../output/documents.ts";
import { type Marker, markerEvent, setAside, trailerEvent } from "./marker.ts";
import { RecordEvents } from "./record-events.ts";

/** More of one part. */
export interface PartBytes {
  part: number;
  bytes: Uint8Array;
}

/** How much of what follows a full part is held back, to see whether it belongs with another record. */
const MOST_HELD = MIB;
const NODE_BYTES = 32;

/**
 * Cuts a document into parts. Every event goes to exactly one part, and a part starts by repeating the prolog and the
 * start tags that are open. Between two records, the cut comes where fewest elements are open, so that a record's
 * wrapper and headings go with it.
 */
export class Splitter implements Stage<PartBytes> {
  out: PartBytes[] = [];
  /** How many records there have been. A match inside another is part of that one. */
  records = 0;
  readonly events: RecordEvents;
  private readonly writer: DocumentWriter;
  private part = 1;
  /** The marker that has yet to be written, since a declaration may come before it. */
  private marker: Marker | undefined = { part: 1, continues: 0 };
  /** The declaration and DOCTYPE of the document being written, and the elements that are open in it. */
  private prolog: XmlEvent[] = [];
  private readonly open: OpenEvent[] = [];
  /** The depth of the record that is open. */
  private recordDepth: number | undefined;
  /** The events since the place of the next cut. */
  private held: XmlEvent[] = [];
  private heldSize = 0;

  constructor(
    definition: Definition,
    private readonly size: number,
    options: ReadOptions,
  ) {
    this.events = new RecordEvents(definition, options, (event, isMatch) => this.event(setAside(event), isMatch));
    this.writer = new DocumentWriter({ fragment: options.documents === "fragment" });
  }

  consume(tokens: Tokens): undefined {
    this.events.consume(tokens);
    this.deliver();
  }

  end(): void {
    this.events.end();
    this.release();
    this.writer.end();
    this.deliver();
  }

  private event(event: XmlEvent, isMatch: boolean): void {
    const isFull = this.records === this.part * this.size;
    if (this.recordDepth !== undefined) {
      if (event.type === "close" && event.depth === this.recordDepth) this.recordDepth = undefined;
      this.write(event);
    } else if (isMatch) {
      if (isFull) this.cut();
      this.records++;
      this.recordDepth = (event as OpenEvent).depth;
      this.write(event);
    } else if (isFull) this.hold(event);
    else this.write(event);
  }

  private hold(event: XmlEvent): void {
    this.held.push(event);
    this.heldSize += NODE_BYTES + sizeOf(event, NODE_BYTES);
    const leavesAncestor = event.type === "close" && event.depth < this.open.length;
    if (leavesAncestor || this.heldSize > MOST_HELD) this.release();
  }

  private release(): void {
    for (const event of this.held) this.write(event);
    this.held = [];
    this.heldSize = 0;
  }

  private cut(): void {
    const { writer, open } = this;
    for (const tag of open.toReversed()) writer.event({ ...tag, type: "close" } satisfies CloseEvent);
    writer.event(trailerEvent(this.part + 1));
    writer.end();
    this.deliver();
    this.marker = { part: ++this.part, continues: open.length };
    if (open.length > 0) for (const event of [...this.prolog, ...open]) this.emit(event);
    this.release();
  }

  private write(event: XmlEvent): void {
    if (event.type === "open") this.open.push(event);
    else if (event.type === "close") {
      this.open.pop();
      if (event.depth === 0) this.prolog = [];
    } else if (event.type === "declaration" || event.type === "doctype") this.prolog.push(event);
    this.emit(event);
  }

  private emit(event: XmlEvent): void {
    if (this.marker && event.type !== "declaration") {
      this.writer.event(markerEvent(this.marker));
      this.marker = undefined;
    }
    this.writer.event(event);
  }

  private deliver(): void {
    const bytes = this.writer.take();
    if (bytes.length > 0) this.out.push({ part: this.part, bytes });
  }
}
