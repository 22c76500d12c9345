// A source as bytes, since checkpoints count in bytes, and the reading of only a range of them.
import { isThenable } from "../common/objects.ts";
import { concatBytes, encodeStrictly } from "../decode/bytes.ts";
import { type Chunk, STEP_BYTES } from "../decode/input.ts";
import type { ParseOptions } from "../scan/options.ts";
import { DONE, type Feed, type Read } from "../stream/feed.ts";
import { openSource, type SliceableSource } from "../stream/source.ts";

const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

/** A feed of chunks as steps of bytes, with text as UTF-8. Bytes that are read are valid until the next read. */
export class ByteFeed implements Feed<Uint8Array> {
  /** Whether a chunk was text, which is decoded already whatever a declaration says. */
  isText = false;
  private bytes = NO_BYTES;
  private text = "";
  private ended = false;

  constructor(private readonly chunks: Feed<Chunk>) {}

  /** The next bytes, up to `most` of them. */
  read(most: number = STEP_BYTES): Read<Uint8Array> | PromiseLike<Read<Uint8Array>> {
    while (this.bytes.length === 0 && !this.encodeText()) {
      if (this.ended) return DONE;
      const read = this.chunks.read();
      if (isThenable(read)) {
        return read.then((ready) => {
          this.take(ready);
          return this.read(most);
        });
      }
      this.take(read);
    }
    const value = this.bytes.subarray(0, most);
    this.bytes = this.bytes.subarray(most);
    return { done: false, value };
  }

  /** Waits for the first chunk, so that `isText` is known. */
  async start(): Promise<void> {
    await this.read(0);
  }

  cancel(reason: unknown): void {
    this.chunks.cancel(reason);
  }

  private take({ done, value }: Read<Chunk>): void {
    if (done) this.ended = true;
    else if (typeof value === "string") {
      this.isText = true;
      this.text += value;
    } else {
      this.bytes = this.text ? concatBytes(encodeStrictly(this.text), value) : value;
      this.text = "";
    }
  }

  /** Turns a step of the text into bytes. The first half of a surrogate pair waits for the second. */
  private encodeText(): boolean {
    const { text } = this;
    let length = Math.min(text.length, STEP_BYTES);
    const mayGoOn = length < text.length || !this.ended;
    if (mayGoOn && (text.charCodeAt(length - 1) & 0xfc00) === 0xd800) length--;
    if (length === 0) return false;
    this.bytes = encodeStrictly(text.slice(0, length));
    this.text = text.slice(length);
    return true;
  }
}

/** Reads slices of a source, one at a time. A cancellation reaches the one that is being read. */
export class Slices {
  /** That of the first slice, if it was a response with one. */
  charset: string | undefined;
  isText = false;
  private current: ByteFeed | undefined;
  private cancelled: { reason: unknown } | undefined;

  constructor(readonly source: SliceableSource) {}

  async open(start: number, end: number, options: ParseOptions = {}): Promise<ByteFeed> {
    if (this.cancelled) throw this.cancelled.reason;
    const slice = start < end ? this.source.slice(start, end) : NO_BYTES;
    // As a fragment, a slice of text that has no markup is not mistaken for a file's name.
    const { feed, charset } = await openSource(slice, { ...options, documents: "fragment" }, end - start);
    if (start === 0) this.charset = charset;
    this.current = new ByteFeed(feed);
    if (this.cancelled) this.cancel((this.cancelled as { reason: unknown }).reason);
    return this.current;
  }

  /** The bytes from `start` to `end`, or to the end of the source if that comes first. */
  async read(start: number, end: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(Math.max(Math.min(end, this.source.size) - start, 0));
    const feed = await this.open(start, start + bytes.length);
    let length = 0;
    // One byte more is asked for, so that a response is read to its end and its connection can be used again.
    for (let read = await feed.read(bytes.length + 1); !read.done; read = await feed.read(bytes.length - length + 1)) {
      if (length + read.value.length > bytes.length) {
        throw new TypeError(`Expected ${bytes.length} bytes from slice(), found more. A server may have ignored Range`);
      }
      bytes.set(read.value, length);
      length += read.value.length;
    }
    this.isText ||= feed.isText;
    return bytes.subarray(0, length);
  }

  cancel(reason: unknown): void {
    this.cancelled = { reason };
    this.current?.cancel(reason);
  }
}
