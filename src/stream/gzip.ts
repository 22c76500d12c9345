import { Byte } from "../common/constants.ts";
import { MIB } from "../common/limits.ts";
import type { Chunk } from "../decode/input.ts";
import { Unpacker } from "../gzip/unpacker.ts";
import { DONE, type Feed } from "./feed.ts";

/** A small chunk can unpack to a thousand times its size. After this much of one, timers and other work get a turn. */
const BYTES_A_TURN = 16 * MIB;

/** Whether input that starts with `chunk` is gzip. Its first magic byte is enough: XML cannot start with it. */
export function mayBeGzip(chunk: Chunk | undefined): boolean {
  return typeof chunk === "object" && chunk[0] === Byte.Gzip && (chunk.length === 1 || chunk[1] === Byte.GzipSecond);
}

/** Unpacks a feed, only as far as it is read. Bytes that are read are valid until the next read. */
export function gunzip(feed: Feed<Chunk>): Feed<Chunk> {
  const unpacker = new Unpacker();
  let sinceTurn = 0;
  let cancelled = false;
  return {
    async read() {
      if (sinceTurn >= BYTES_A_TURN) {
        sinceTurn = 0;
        await new Promise((resolve) => setTimeout(resolve));
      }
      while (!cancelled) {
        const bytes = unpacker.step();
        if (bytes) {
          sinceTurn += bytes.length;
          return { done: false, value: bytes };
        }
        const { done, value } = await feed.read();
        if (done) break;
        if (typeof value === "string") throw new TypeError("Expected more gzip bytes, found a string chunk");
        unpacker.push(value);
        sinceTurn = 0;
      }
      if (!cancelled) unpacker.finish();
      return DONE;
    },
    cancel(reason) {
      cancelled = true;
      feed.cancel(reason);
    },
  };
}
