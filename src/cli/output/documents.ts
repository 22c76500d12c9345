import type { XmlEvent } from "../../common/event-types.ts";
import { encodeUtf8 } from "../../decode/bytes.ts";
import type { WriteOptions } from "../../write/options.ts";
import { Serializer } from "../../write/serializer.ts";

/** Writes the events of one document, of several back to back, or of a fragment. A line feed ends each, unless it would become text. */
export class DocumentWriter {
  private serializer: Serializer;
  private readonly finished: Uint8Array[] = [];
  private started = false;
  /** The latest event was a fragment's text, which a line feed would add to. */
  private endsInText = false;

  constructor(private readonly options: WriteOptions) {
    this.serializer = new Serializer(options);
  }

  /** How many elements are open. */
  get depth(): number {
    return this.serializer.depth;
  }

  event(event: XmlEvent): void {
    const { type } = event;
    const { fragment, indent } = this.options;
    if (this.serializer.depth === 0) {
      const startsRoot = type === "doctype" || type === "open";
      if (type === "declaration" ? this.started : startsRoot && this.serializer.hasRoot) this.end();
      // The parser gives no event for the white space outside a root.
      if (this.started && !fragment && !indent) this.serializer.text("\n");
    }
    this.started = true;
    this.endsInText = type === "text" || type === "entity";
    this.serializer.event(event);
  }

  /** Ends a document. */
  end(): void {
    if (!this.started) return;
    this.serializer.end();
    this.finished.push(this.serializer.take());
    if (!this.endsInText) this.finished.push(encodeUtf8("\n"));
    this.serializer = new Serializer(this.options);
    this.started = false;
  }

  /** Stops in the middle of a document. `next` is the text that will follow, which is given its indentation. */
  abort(next = ""): void {
    const { layout, depth } = this.serializer;
    this.serializer.abort();
    if (next.startsWith("</") && depth > 0) layout?.close();
    else if (next.startsWith("<")) layout?.child();
  }

  /** Removes the output so far. */
  take(): Uint8Array {
    const latest = this.serializer.take();
    return this.finished.length === 0 ? latest : Buffer.concat([...this.finished.splice(0), latest]);
  }
}
