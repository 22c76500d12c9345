// Blocks of memory that have been used once. Fresh memory costs more to get than to fill, since each page of it faults.
import { MIB } from "../../common/limits.ts";

const MOST_SPARES = 8;
const LARGEST_SPARE = MIB;

/** The smallest first. */
const spares: ArrayBufferLike[] = [];

/** Bytes that may hold anything, in a buffer that nothing else uses. */
export function allocate(length: number): Uint8Array {
  const index = spares.findIndex(({ byteLength }) => byteLength >= length);
  return index < 0 ? Buffer.allocUnsafeSlow(length) : Buffer.from(spares.splice(index, 1)[0], 0, length);
}

/** Takes back what `allocate` gave. It must not be read again. */
export function release({ buffer }: Uint8Array): void {
  if (buffer.byteLength > LARGEST_SPARE) return;
  spares.splice(spares.findLastIndex(({ byteLength }) => byteLength < buffer.byteLength) + 1, 0, buffer);
  if (spares.length > MOST_SPARES) spares.shift();
}
