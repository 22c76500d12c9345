import { clip } from "../../common/errors.ts";
import type { DoctypeEvent, OpenEvent, XmlEvent } from "../../common/event-types.ts";
import { isBlank } from "../../common/grammar.ts";
import { MIB } from "../../common/limits.ts";
import type { ReadOptions } from "../../describe/options.ts";
import { EventBuilder } from "../../events/from-tokens.ts";
import type { Stage } from "../../scan/stage.ts";
import type { Tokens } from "../../scan/tokens.ts";
import { DocumentWriter } from "../output/documents.ts";
import { Problem } from "../problem.ts";
import { warn } from "../terminal.ts";
import { type Marker, readMarker, readTrailer, restore } from "./marker.ts";

/** Of white space and comments among a part's last end tags. */
const MOST_HELD = MIB;
/** Events among a part's first start tags. */
const MOST_AT_START = 10_000;

/**
 * Joins parts. A part's last end tags are held back, and where the next part starts with the same elements, both
 * those end tags and its start tags are dropped.
 */
export class Merger implements Stage<Uint8Array> {
  out: Uint8Array[] = [];
  private readonly writer: DocumentWriter;
  private builder = new EventBuilder();
  /** The elements that are open in the output, and its DOCTYPE. */
  private readonly open: OpenEvent[] = [];
  private doctype: DoctypeEvent | undefined;
  /** An end tag and all that has followed it, while that may be the end of a part. */
  private held: XmlEvent[] = [];
  private heldSize = 0;
  /** Of the part being read: its name and marker, and until it has been joined, the events that it started with. */
  private name = "";
  private marker: Marker | undefined;
  private start: XmlEvent[] | undefined;
  /** How many of its start tags have been found to repeat open elements. */
  private shared = 0;
  /** The number that the part before gave for this one, and that this one gives for the next. */
  private expected: number | undefined;
  private next: number | undefined;
  /** The name and marker of the part before. */
  private previous: { name: string; marker: Marker | undefined } | undefined;
  private parts = 0;
  /** The fewest levels that parts must share: the root, unless the output may have several. */
  private readonly least: number;

  /** `depth` is how many levels of elements are shared by parts that have no marker. */
  constructor(
    private readonly depth: number | undefined,
    { documents }: ReadOptions,
  ) {
    this.least = documents === "multiple" || documents === "fragment" ? 0 : 1;
    this.writer = new DocumentWriter({ fragment: documents === "fragment" });
  }

  /** Call before each part is read. */
  begin(name: string): void {
    this.previous = { name: this.name, marker: this.marker };
    this.name = name;
    this.builder = new EventBuilder();
    this.expected = this.next;
    this.next = undefined;
    this.marker = undefined;
    this.start = [];
    this.shared = 0;
    this.parts++;
  }

  consume(tokens: Tokens): undefined {
    this.builder.consume(tokens);
    this.takeEvents();
  }

  end(): void {
    this.builder.end();
    this.takeEvents();
    if (this.start) this.join(this.start);
    this.checkOrder();
  }

  /** The rest of the output, after the last part. */
  finish(): Uint8Array {
    if (this.next) warn(this.name, `This is not the last part: part ${this.next} is missing after it`);
    this.release();
    this.writer.end();
    return this.writer.take();
  }

  private takeEvents(): void {
    for (const event of this.builder.out.splice(0)) {
      const next = readTrailer(event);
      if (next) this.next = next;
      else if (this.start) this.atStart(event, this.start);
      else this.pass(event);
    }
    this.out.push(this.writer.take());
  }

  private atStart(event: XmlEvent, start: XmlEvent[]): void {
    const marker = this.marker || this.shared > 0 ? undefined : readMarker(event);
    const wanted = this.parts === 1 ? 0 : Math.max(this.least, this.marker?.continues ?? this.depth ?? 0);
    if (marker) this.noteMarker(marker);
    else if (event.type === "open" && this.shared < wanted && this.repeats(event)) {
      if (this.shared++ === 0) this.checkDoctype(start);
      if (this.shared === wanted) this.join(start);
    } else {
      start.push(event);
      if (event.type === "open" && this.shared === 0 && wanted > 0) this.refuseRoot(event);
      if (!isFiller(event) || start.length > MOST_AT_START) this.join(start);
    }
  }

  /** Whether a start tag is that of the next open element. */
  private repeats(event: OpenEvent): boolean {
    const open = this.open[this.shared];
    return open !== undefined && spell(open) === spell(event);
  }

  /** Writes the held end tags but for those of the shared elements, and then what the part started with. */
  private join(start: XmlEvent[]): void {
    const { shared, held } = this;
    if (shared < this.least && this.parts > 1) {
      throw new Problem("Too much comes before its root for it to be joined", { where: this.name });
    }
    this.held = [];
    this.heldSize = 0;
    this.start = undefined;
    for (const event of held) if (event.type !== "close" || event.depth >= shared) this.write(event);
    for (const event of start) {
      if (shared === 0 || (event.type !== "declaration" && event.type !== "doctype")) this.pass(event);
    }
  }

  private pass(event: XmlEvent): void {
    if (event.type === "close" || (this.held.length > 0 && isFiller(event))) {
      this.held.push(event);
      this.heldSize += 1 + ("text" in event ? event.text.length : 0);
      if (this.heldSize > MOST_HELD) this.release();
    } else {
      this.release();
      this.write(event);
    }
  }

  private release(): void {
    if (this.held.length === 0) return;
    for (const event of this.held) this.write(event);
    this.held = [];
    this.heldSize = 0;
  }

  private write(event: XmlEvent): void {
    if (event.type === "open") this.open.push(event);
    else if (event.type === "close") {
      this.open.pop();
      if (event.depth === 0) this.doctype = undefined;
    } else if (event.type === "doctype") this.doctype = event;
    this.writer.event(restore(event));
  }

  private noteMarker(marker: Marker): void {
    this.marker = marker;
    if (marker.part === 1 || marker.continues >= this.least) return;
    const message = "This part starts a new root. Give the --documents that the parts were split with";
    throw new Problem(message, { where: this.name });
  }

  private checkOrder(): void {
    const { expected, name, marker, previous } = this;
    const part = marker?.part ?? 1;
    if (part > 1 && previous?.marker && previous.marker.split !== marker?.split) {
      warn(name, `This part and ${previous.name} come from different splits, so records may be missing or repeated`);
    }
    if (part === (expected ?? 1)) return;
    if (part === 1) warn(name, `Part ${expected} of the document before it is missing`);
    else warn(name, `This is part ${part}, and it does not come after part ${part - 1}`);
  }

  private checkDoctype(start: XmlEvent[]): void {
    const own = start.find((event) => event.type === "doctype");
    const summary = (doctype?: DoctypeEvent): string => JSON.stringify([doctype?.systemId, doctype?.internalSubset]);
    if (summary(own) === summary(this.doctype)) return;
    throw new Problem("Its DOCTYPE is not that of the parts before it", { where: this.name });
  }

  private refuseRoot(root: OpenEvent): never {
    const where = this.name;
    if (this.open.length === 0)
      throw new Problem("The part before it has no root to join, or too much after it", { where });
    const lines = [`  expected ${clip(spell(this.open[0]), 400)}`, `  found    ${clip(spell(root), 400)}`];
    throw new Problem("Its root is not that of the parts before it", { where, lines });
  }
}

/** Whether an event may stand between the tags at which parts are joined. */
function isFiller(event: XmlEvent): boolean {
  return event.type === "text" ? isBlank(event.text) : !["open", "close", "cdata", "entity"].includes(event.type);
}

/** A start tag, in a form that is the same for the same name and attributes. */
function spell({ name, attributes }: OpenEvent): string {
  const spelt = attributes.map((attribute) => ` ${attribute.name}=${JSON.stringify(attribute.value)}`).sort();
  return `<${name}${spelt.join("")}>`;
}
