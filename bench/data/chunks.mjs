// Moves documents between files, chunks and streams.
import { closeSync, openSync, writeFileSync } from "node:fs";

export const CHUNK_BYTES = 65_536;

/** Cuts bytes into plain `Uint8Array` views. */
export function* cut(bytes, size = CHUNK_BYTES) {
  for (let at = 0; at < bytes.length; at += size) {
    yield new Uint8Array(bytes.buffer, bytes.byteOffset + at, Math.min(size, bytes.length - at));
  }
}

export const repeatsFor = (body, megabytes) => Math.ceil((megabytes * 1e6) / body.length);

/** Yields a document of any size without holding it. Each chunk is a copy, so a reader that keeps one pays for it. */
export function* repeat({ head, body, tail }, megabytes) {
  yield head;
  for (let left = repeatsFor(body, megabytes); left > 0; left--) {
    for (const chunk of cut(body)) yield chunk.slice();
  }
  yield tail;
}

export function toStream(chunks) {
  const iterator = chunks[Symbol.iterator]();
  return new ReadableStream({
    pull(controller) {
      const { done, value } = iterator.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
}

export function writeChunks(path, chunks) {
  const file = openSync(path, "w");
  for (const chunk of chunks) writeFileSync(file, chunk);
  closeSync(file);
}
