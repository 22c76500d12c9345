// Reads the bytes of a file.
import { close, closeSync, open, openSync, read, readSync, type Stats, statSync } from "node:fs";
import { promisify } from "node:util";
import { ignore } from "../../common/objects.ts";
import { type PackedFormat, packedFormat, SIGNATURE_BYTES } from "../../decode/packed.ts";

/** Each batch has a cost, so the command's are nearly as large as the kernel's 512 KiB. */
export const BATCH_BYTES = 491_520;
const CHUNK_BYTES = 2 * BATCH_BYTES;
const LEAST_CHUNK_BYTES = 4096;

/** Undefined for a file that cannot be looked at, which is reported when it is opened. */
export function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** The bytes of a regular file from `start` to `end`, or to its own end if that comes first. */
export function fileBytes(path: string, start: number, end: number): Buffer {
  const bytes = Buffer.allocUnsafe(end - start);
  const fd = openSync(path, "r");
  try {
    return bytes.subarray(0, readSync(fd, bytes, 0, bytes.length, start));
  } finally {
    closeSync(fd);
  }
}

/** How a regular file is packed, by its first bytes. */
export function packingOf(path: string): PackedFormat | undefined {
  return packedFormat(fileBytes(path, 0, SIGNATURE_BYTES));
}

/**
 * The chunks of a path or an open descriptor, each valid until the next is asked for. They come from two buffers in
 * turn, so that one is filled while the other is parsed. A pipe is not read ahead, since a read that is waiting for it
 * would keep the process from ending.
 */
export async function* fileChunks(file: string | number, stats: Stats): AsyncGenerator<Uint8Array> {
  const fd = typeof file === "number" ? file : await promisify(open)(file, "r");
  const readsAhead = stats.isFile();
  const size = readsAhead ? Math.min(CHUNK_BYTES, stats.size + LEAST_CHUNK_BYTES) : CHUNK_BYTES;
  const buffers = [Buffer.allocUnsafeSlow(size), Buffer.allocUnsafeSlow(size)];
  const fill = (): Promise<Uint8Array> => {
    const [buffer] = buffers.reverse();
    return new Promise((resolve, reject) => {
      read(fd, buffer, 0, size, null, (error, n) => (error ? reject(error) : resolve(buffer.subarray(0, n))));
    });
  };
  let next: Promise<Uint8Array> | undefined;
  try {
    for (let chunk = await fill(); chunk.length > 0; chunk = await (next ?? fill())) {
      next = readsAhead ? fill() : undefined;
      next?.catch(ignore);
      yield chunk;
    }
  } finally {
    await next?.catch(ignore);
    if (fd !== file) close(fd, ignore);
  }
}
