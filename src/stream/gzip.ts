import { Byte } from "../common/constants.ts";
import { XmlError } from "../common/errors.ts";
import { ignore } from "../common/objects.ts";
import type { Chunk } from "../decode/input.ts";
import { DONE, type Feed } from "./feed.ts";

/** Input is unpacked in pieces of this size, since all that a piece gives is held at once. */
const PIECE_BYTES = 16_384;

/** Whether input that starts with `chunk` is gzip. Its first magic byte is enough: XML cannot start with it. */
export function mayBeGzip(chunk: Chunk | undefined): boolean {
  return typeof chunk === "object" && chunk[0] === Byte.Gzip && (chunk.length === 1 || chunk[1] === Byte.GzipSecond);
}

/**
 * Unpacks a feed. The decompressor is driven by hand, since a pipe through it would read without bound on Node 20,
 * and would discard what had been unpacked before an error.
 */
export function gunzip(feed: Feed<Chunk>): Feed<Chunk> {
  const { readable, writable } = new DecompressionStream("gzip");
  const writer = writable.getWriter();
  const reader = readable.getReader();
  const unpacked: Uint8Array[] = [];
  let packed: Uint8Array = new Uint8Array(0);
  let feeding = false;
  let ended = false;
  let failure: { error: unknown } | undefined;
  let wake = ignore;

  async function collect(): Promise<void> {
    try {
      for (let read = await reader.read(); !read.done; read = await reader.read()) {
        unpacked.push(read.value);
        wake();
      }
    } catch (cause) {
      const reason = `The gzip data is damaged or cut off: ${(cause as Error).message || (cause as Error).cause}`;
      failure ??= { error: new XmlError("invalid-gzip", reason, undefined, { cause }) };
    }
    ended = true;
    wake();
  }

  async function supply(): Promise<void> {
    feeding = true;
    try {
      if (packed.length === 0) {
        const { done, value } = await feed.read();
        if (done) return void writer.close().catch(ignore);
        if (typeof value === "string") throw new TypeError("Expected more gzip bytes, found a string chunk");
        packed = value;
      }
    } catch (error) {
      failure ??= { error };
      return void writer.close().catch(ignore);
    }
    // The last byte goes alone: where the data proves cut off, Node discards what the last write would have given.
    const piece = packed.slice(0, Math.min(packed.length - 1 || 1, PIECE_BYTES));
    packed = packed.subarray(piece.length);
    if (piece.length > 0) await writer.write(piece).catch(ignore);
    feeding = false;
    wake();
  }

  collect();
  return {
    async read() {
      while (unpacked.length === 0 && !ended) {
        await new Promise<void>((resolve) => {
          wake = resolve;
          if (!feeding) supply();
        });
      }
      const value = unpacked.shift();
      if (value) return { done: false, value };
      if (failure) throw failure.error;
      return DONE;
    },
    cancel(reason) {
      feed.cancel(reason);
      reader.cancel(reason).catch(ignore);
    },
  };
}
