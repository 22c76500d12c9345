import { MIB } from "../common/limits.ts";

/** The largest chunk that is copied. A larger one is most likely a whole document, and is not worth holding twice. */
export const MOST_COPIED: number = 16 * MIB;

/**
 * Copies chunks of bytes as they arrive, since a stream reads ahead and its source may reuse one buffer.
 * A copy is valid until the next but one is made.
 */
export class ChunkCopier {
  private buffers: Uint8Array[] = [];

  copy<T>(chunk: T): T | Uint8Array {
    if (!(chunk instanceof Uint8Array) || chunk.length > MOST_COPIED) return chunk;
    const [older, newer] = this.buffers;
    const buffer = older?.length >= chunk.length ? older : new Uint8Array(chunk.length);
    this.buffers = [newer, buffer];
    buffer.set(chunk);
    return buffer.subarray(0, chunk.length);
  }
}
