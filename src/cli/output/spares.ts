// Blocks of memory that have been used once. Fresh memory costs more to get than to fill, since each page of it faults.
import { MIB } from "../../common/limits.ts";

const MOST_SPARES = 8;
/** Rows that wait for their turn are packed into blocks of this size. Nothing larger is kept. */
export const BLOCK_BYTES: number = MIB;
/** Rows of this size get a block of their own, and so need no packing. */
export const LARGE_BYTES: number = BLOCK_BYTES / 4;
const MOST_BLOCKS = 24;

/** The smallest first. */
const spares: ArrayBufferLike[] = [];
const blocks: ArrayBuffer[] = [];

/** Bytes that may hold anything, in a buffer that nothing else uses. */
export function allocate(length: number): Uint8Array {
  if (length >= LARGE_BYTES && length <= BLOCK_BYTES) return Buffer.from(allocateBlock(), 0, length);
  const index = spares.findIndex(({ byteLength }) => byteLength >= length);
  return index < 0 ? Buffer.allocUnsafeSlow(length) : Buffer.from(spares.splice(index, 1)[0], 0, length);
}

/** A block that may hold anything. It can be handed to another thread, and released there. */
export function allocateBlock(): ArrayBuffer {
  return blocks.pop() ?? Buffer.allocUnsafeSlow(BLOCK_BYTES).buffer;
}

/** Removes up to `count` released blocks, for a thread that has given its own away. */
export function spareBlocks(count: number): ArrayBuffer[] {
  return blocks.splice(0, count);
}

/** Takes back what was allocated here. It must not be read again. */
export function release({ buffer }: Uint8Array): void {
  if (buffer.byteLength === BLOCK_BYTES && blocks.length < MOST_BLOCKS) blocks.push(buffer as ArrayBuffer);
  if (buffer.byteLength >= BLOCK_BYTES) return;
  spares.splice(spares.findLastIndex(({ byteLength }) => byteLength < buffer.byteLength) + 1, 0, buffer);
  if (spares.length > MOST_SPARES) spares.shift();
}
