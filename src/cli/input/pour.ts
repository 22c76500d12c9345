import type { Writable } from "node:stream";

/**
 * Writes chunks to a stream, and ends it even if they fail. It stops when the stream closes. Unlike `pipeline`, it asks
 * for a chunk only once the one before has been used, so the source may reuse its buffers.
 */
export async function pour(chunks: AsyncIterable<Uint8Array>, target: Writable): Promise<void> {
  let wake = (): void => {};
  target.once("close", () => wake());
  try {
    for await (const chunk of chunks) {
      if (target.destroyed) return;
      await new Promise<void>((resolve) => {
        wake = resolve;
        target.write(chunk, () => resolve());
      });
    }
  } finally {
    target.end();
  }
}
