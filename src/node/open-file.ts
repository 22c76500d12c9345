import { open, realpath, stat } from "node:fs/promises";
import { ignore } from "../common/objects.ts";

/** The first read is small, since many callers want only a few bytes. Later reads double, up to the most. */
const FIRST_READ_BYTES = 65_536;
const MOST_READ_BYTES = 524_288;

/** A range of a file's bytes. It holds nothing open between readings, so there is nothing to close. */
export interface FileSource extends AsyncIterable<Uint8Array> {
  /** The number of bytes. For a whole file, that is its size when `openFile` was called. */
  readonly size: number;
  /** A part of this range. As with a `Blob`, a negative index counts from the end. */
  slice(start?: number, end?: number): FileSource;
  stream(): ReadableStream<Uint8Array>;
  arrayBuffer(): Promise<ArrayBuffer>;
}

/**
 * A file as a source that can be read from any place, as checkpoints and parts need. Use it in place of
 * `fs.openAsBlob`, which on Node 20 gives a file of 4 GiB or more the wrong size.
 *
 * @example
 * ```ts
 * import { writeFile } from "node:fs/promises";
 * import { records, text } from "xmlsift";
 * import { openFile } from "xmlsift/node";
 *
 * await writeFile("note.xml", "<note>hi</note>");
 * const file = await openFile("note.xml");
 * console.log(file.size, await records(file, text("note")).first()); // 15 hi
 * ```
 */
export async function openFile(path: string | URL): Promise<FileSource> {
  const stats = await stat(path);
  if (!stats.isFile()) {
    throw new TypeError(`openFile takes a regular file, and ${path} is not one. For a pipe, use createReadStream`);
  }
  return fileRange(await realpath(path), 0, stats.size);
}

function fileRange(path: string, first: number, size: number): FileSource {
  const clamp = (index: number): number => Math.min(Math.max(Math.trunc(index < 0 ? size + index : index), 0), size);
  const chunks = (): AsyncGenerator<Uint8Array, undefined> => readChunks(path, first, first + size);
  return {
    size,
    slice: (start = 0, end = size) => fileRange(path, first + clamp(start), Math.max(clamp(end) - clamp(start), 0)),
    [Symbol.asyncIterator]: chunks,
    stream() {
      const iterator = chunks();
      const source: UnderlyingDefaultSource<Uint8Array> = {
        async pull(controller) {
          const { done, value } = await iterator.next();
          if (done) controller.close();
          else controller.enqueue(value);
        },
        cancel: async () => void (await iterator.return(undefined)),
      };
      return new ReadableStream(source, { highWaterMark: 0 });
    },
    async arrayBuffer() {
      const bytes = new Uint8Array(size);
      let length = 0;
      for await (const chunk of chunks()) {
        bytes.set(chunk, length);
        length += chunk.length;
      }
      return bytes.buffer;
    },
  };
}

/** Reads one chunk ahead, so that the disk works while the caller does. Each chunk is the caller's to keep. */
async function* readChunks(path: string, start: number, end: number): AsyncGenerator<Uint8Array, undefined> {
  const file = await open(path);
  const read = async (at: number): Promise<Uint8Array> => {
    const length = Math.min(FIRST_READ_BYTES + at - start, MOST_READ_BYTES, end - at);
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafeSlow(length), 0, length, at);
    if (bytesRead === 0 && length > 0) throw new Error(`${path} has become shorter since openFile was called`);
    return buffer.subarray(0, bytesRead);
  };
  let next = read(start);
  try {
    for (let at = start, chunk = await next; chunk.length > 0; chunk = await next) {
      at += chunk.length;
      next = read(at);
      next.catch(ignore);
      yield chunk;
    }
  } finally {
    await next.catch(ignore);
    await file.close();
  }
}
