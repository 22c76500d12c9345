import type { XmlEvent } from "../common/event-types.ts";
import { isBlank } from "../common/grammar.ts";
import { isThenable } from "../common/objects.ts";
import type { BinaryContent, RawContent, XmlNode } from "../events/node.ts";
import type { Feed } from "../stream/feed.ts";
import { Digits } from "./digits.ts";
import { type Converter, isAsync, openFeed } from "./iterables.ts";
import type { Serializer } from "./serializer.ts";
import { describe, valueText } from "./values.ts";
import { DocumentReader } from "./verify.ts";

const NOTHING: readonly unknown[] = [];

/** A list of content that is being written: an array, or a feed. */
interface Frame {
  items: readonly unknown[];
  /** How many items have been read. */
  index: number;
  feed: Feed<unknown> | undefined;
  converter: Converter | undefined;
  /** Whether the items are a node's children, so that its end tag follows them. */
  closes: boolean;
  /** The depth inside the nearest node. Events among its children may not close more than they opened. */
  floor: number;
}

function isText(item: unknown): boolean {
  if (typeof item === "string") return !isBlank(item);
  const { type, text } = (item ?? {}) as { type?: string; text?: unknown };
  return type === "text" ? isText(text) : type === "cdata" || type === "entity" || type === "binary";
}

/** Takes content of any shape and depth to a serializer, in steps, with a stack of its own in place of recursion. */
export class ContentWriter {
  private readonly serializer: Serializer;
  private readonly stack: Frame[] = [];
  /** Whether there is no way to wait. */
  private readonly synchronous: boolean;
  /** Whether all content goes inside some other document's element. */
  private readonly embedded: boolean;
  /** The depth at which to look next for content that holds itself. */
  private nextCycleCheck = 1024;

  constructor(serializer: Serializer, mode?: "synchronous" | "embedded") {
    this.serializer = serializer;
    this.synchronous = mode === "synchronous";
    this.embedded = mode === "embedded";
  }

  /** Sets what to write next, once `run` has finished what came before. */
  add(content: unknown): void {
    this.push([content], undefined, undefined, false, 0);
  }

  /** `add`, for the items of a feed. */
  addFeed(feed: Feed<unknown>): void {
    this.push(NOTHING, feed, undefined, false, 0);
  }

  /**
   * Writes until all is written (true) or the serializer holds `limit` bytes (false). Where a feed has to be waited
   * for, it gives a promise: call it again after that.
   */
  run(limit: number): boolean | PromiseLike<void> {
    const { stack, serializer } = this;
    while (stack.length > 0) {
      if (serializer.size >= limit) return false;
      const frame = stack[stack.length - 1];
      if (frame.index < frame.items.length) this.visit(frame.items[frame.index++], frame.floor);
      else if (frame.feed) {
        const result = frame.feed.read();
        if (isThenable(result)) return result.then((settled) => this.receive(frame, settled));
        this.receive(frame, result);
      } else {
        stack.pop();
        if (frame.closes) this.closeNode(frame.floor);
      }
    }
    return true;
  }

  /** Stops, and cancels the feeds that are being read. */
  cancel(reason: unknown): void {
    for (const frame of this.stack.splice(0).reverse()) {
      frame.feed?.cancel(reason);
      frame.feed = undefined;
    }
  }

  private receive(frame: Frame, { done, value }: IteratorResult<unknown>): void {
    if (!frame.feed) return;
    if (done) frame.feed = undefined;
    else if (frame.index++ === 0 && value instanceof Uint8Array) frame.converter ??= new DocumentReader();
    if (frame.converter) this.visit(done ? frame.converter.end() : frame.converter.push(value), frame.floor);
    else if (!done) this.visit(value, frame.floor);
  }

  private visit(item: unknown, floor: number): void {
    const { serializer } = this;
    if (typeof item === "string") serializer.text(item);
    else if (item === null || item === undefined) return;
    else if (typeof item !== "object") serializer.text(valueText(item, serializer.fail));
    else if (Array.isArray((item as XmlNode).children)) this.openNode(item as XmlNode);
    else if (Array.isArray(item)) this.push(item, undefined, undefined, false, floor);
    else if (item instanceof Date) serializer.text(valueText(item, serializer.fail));
    else if ("type" in item && !isAsync(item)) this.typed(item as XmlEvent | RawContent | BinaryContent, floor);
    else if (ArrayBuffer.isView(item)) serializer.fail("invalid-value", "Found bytes. binary() writes them as text");
    else this.read(item, undefined, floor);
  }

  private openNode(node: XmlNode): void {
    const { serializer } = this;
    const { children } = node;
    serializer.open(node);
    if (children.length === 1 && typeof children[0] === "string") serializer.text(children[0]);
    else if (children.length > 0) {
      if (serializer.layout && children.some(isText)) serializer.layout.keep();
      this.push(children, undefined, undefined, true, serializer.depth);
      return;
    }
    serializer.close();
  }

  private closeNode(depth: number): void {
    const { serializer } = this;
    if (serializer.depth !== depth)
      serializer.fail("unexpected-end", "An open event among a node's children has no close");
    serializer.close();
  }

  private typed(item: XmlEvent | RawContent | BinaryContent, floor: number): void {
    const { serializer } = this;
    if (item.type === "raw") serializer.raw(valueText(item.xml, serializer.fail));
    else if (item.type === "binary") {
      const digits = new Digits(item.encoding, serializer.fail);
      this.read(item.data instanceof Uint8Array ? [item.data] : item.data, digits, floor);
    } else if (item.type === "close" && floor > 0 && serializer.depth === floor) {
      serializer.fail("mismatched-tag", `The close event </${item.name}> among a node's children has no open`);
    } else {
      // A document that is written inside another leaves its prolog behind.
      const isProlog = item.type === "declaration" || item.type === "doctype";
      if (!isProlog || (floor === 0 && !this.embedded)) serializer.event(item);
    }
  }

  private read(source: object, converter: Converter | undefined, floor: number): void {
    const { fail } = this.serializer;
    const isObject = typeof source === "object" && source !== null;
    if (isObject && this.synchronous && isAsync(source)) {
      fail("invalid-value", "stringify() cannot wait for a stream or an async iterable. Use write()");
    }
    const feed = isObject ? openFeed(source, fail) : undefined;
    if (!feed) {
      const expected = converter ? "bytes" : "text, a node, an event or an iterable (fromObject() takes plain objects)";
      fail("invalid-value", `Expected ${expected}, found ${describe(source)}`);
    }
    this.push(NOTHING, feed, converter, false, floor);
  }

  private push(
    items: readonly unknown[],
    feed: Feed<unknown> | undefined,
    converter: Converter | undefined,
    closes: boolean,
    floor: number,
  ): void {
    if (this.stack.push({ items, index: 0, feed, converter, closes, floor }) < this.nextCycleCheck) return;
    this.nextCycleCheck *= 2;
    const lists = this.stack.map((frame) => frame.items).filter((list) => list !== NOTHING);
    if (new Set(lists).size < lists.length) this.serializer.fail("invalid-value", "A node or an array holds itself");
  }
}
