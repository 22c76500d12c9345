import { Byte } from "../common/constants.ts";
import { type Chunk, STEP_BYTES } from "../decode/input.ts";
import { Unpacker } from "../gzip/unpacker.ts";
import { DONE, type Feed } from "./feed.ts";
import { Turns } from "./turns.ts";

/** Whether input that starts with `chunk` is gzip. Its first magic byte is enough: XML cannot start with it. */
export function mayBeGzip(chunk: Chunk | undefined): boolean {
  return typeof chunk === "object" && chunk[0] === Byte.Gzip && (chunk.length === 1 || chunk[1] === Byte.GzipSecond);
}

/** Unpacks a feed, only as far as it is read. Bytes that are read are valid until the next read. */
export function gunzip(feed: Feed<Chunk>): Feed<Chunk> {
  const unpacker = new Unpacker();
  const turns = new Turns();
  /** What the unpacker has not been given of the latest chunk. It gets a step at a time, since any amount may unpack to nothing. */
  let packed: Uint8Array = new Uint8Array(0);
  let cancelled = false;
  return {
    async read() {
      while (!cancelled) {
        const turn = turns.due();
        if (turn) await turn;
        const bytes = unpacker.step();
        if (bytes) return { done: false, value: bytes };
        if (packed.length === 0) {
          const { done, value } = await feed.read();
          if (done) break;
          if (typeof value === "string") throw new TypeError("Expected more gzip bytes, found a string chunk");
          packed = value;
        }
        unpacker.push(packed.subarray(0, STEP_BYTES));
        packed = packed.subarray(STEP_BYTES);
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
