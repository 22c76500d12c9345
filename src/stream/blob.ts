import { type Feed, streamFeed } from "./feed.ts";

const SLICE_BYTES = 4_194_304;
/** More than a Blob that stands for a file gives in one chunk on Node. */
const PROBE_BYTES = 262_144;

/**
 * The chunks of a Blob. Node copies one that is in memory in a single step, which holds up the event loop, so a large
 * one is read in slices. One from `openAsBlob` is not, since its `size` may be too low although its stream is whole.
 */
export function blobFeed(blob: Blob): Feed<unknown> {
  const { size } = blob;
  if (!(size > SLICE_BYTES && typeof Blob === "function" && blob instanceof Blob)) return streamFeed(blob.stream());
  let current = streamFeed(blob.slice(Math.floor(size / 2), Math.floor(size / 2) + PROBE_BYTES).stream());
  let cancelled = false;
  async function* readAll(): AsyncGenerator<Uint8Array, undefined> {
    const isInMemory = (await current.read()).value?.length === PROBE_BYTES;
    current.cancel(undefined);
    for (let start = 0; start < size && !cancelled; start += isInMemory ? SLICE_BYTES : size) {
      current = streamFeed((isInMemory ? blob.slice(start, start + SLICE_BYTES) : blob).stream());
      for (let read = await current.read(); !read.done; read = await current.read()) yield read.value;
    }
  }
  const chunks = readAll();
  return {
    read: () => chunks.next(),
    cancel(reason) {
      cancelled = true;
      current.cancel(reason);
    },
  };
}
