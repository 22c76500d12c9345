import { isThenable } from "../common/objects.ts";
import type { Chunk } from "../decode/input.ts";
import type { ParseOptions } from "../scan/options.ts";
import { DONE, type Feed, type Read } from "./feed.ts";

/** A string, or a plain view of any kind of bytes. Undefined for anything else. */
export function toChunk(value: unknown): Chunk | undefined {
  if (typeof value === "string") return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  return value instanceof ArrayBuffer ? new Uint8Array(value) : undefined;
}

/**
 * Checks that a feed gives chunks, and reports progress. What arrives after a cancellation is dropped. `least` is the
 * length of a slice, which could otherwise end early between two records and pass for the whole.
 */
export function chunkFeed(feed: Feed<unknown>, { onProgress }: ParseOptions, least = 0): Feed<Chunk> {
  let bytes = 0;
  let cancelled = false;
  const check = ({ done, value }: Read<unknown>): Read<Chunk> => {
    if (done && !cancelled && bytes < least)
      throw new TypeError(`Expected ${least} bytes from slice(), found ${bytes}`);
    if (done || cancelled) return DONE;
    const chunk = toChunk(value);
    if (chunk === undefined) throw new TypeError(`Expected a Uint8Array or string chunk, found ${typeof value}`);
    if (onProgress || least) {
      bytes += typeof chunk === "string" ? utf8Length(chunk) : chunk.length;
      onProgress?.({ bytes });
    }
    return { done: false, value: chunk };
  };
  return {
    read() {
      const read = feed.read();
      return isThenable(read) ? read.then(check) : check(read);
    },
    cancel(reason) {
      cancelled = true;
      feed.cancel(reason);
    },
  };
}

/** A text's length in UTF-8. Each half of a surrogate pair counts for two bytes, so a chunk may be cut between them. */
function utf8Length(text: string): number {
  let length = text.length;
  for (let at = 0; at < text.length; at++) {
    const unit = text.charCodeAt(at);
    if (unit >= 0x80) length += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2;
  }
  return length;
}
