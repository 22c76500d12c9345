// Lists and streams the members of a zip archive.
import { statSync } from "node:fs";
import { open } from "node:fs/promises";
import { type Entry, type FileEntry, Reader, ZipReader } from "@zip.js/zip.js";
import { XmlError } from "../../common/errors.ts";
import { crc32 } from "../../gzip/crc.ts";
import { gunzipped } from "./gzip.ts";
import type { Member } from "./member.ts";

const STORED = 0;
const DEFLATE = 8;
/** The shortest header of a gzip member: https://www.rfc-editor.org/rfc/rfc1952#section-2.3 */
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, DEFLATE, 0, 0, 0, 0, 0, 0, 0);

/** Opens the file for each read, so that a listed archive holds no descriptor. Reads are large, and so are few. */
class FileReader extends Reader<string> {
  constructor(private readonly path: string) {
    super(path);
    this.size = statSync(path).size;
  }

  override async readUint8Array(position: number, length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size - position)));
    const file = await open(this.path);
    try {
      const { bytesRead } = await file.read(bytes, 0, bytes.length, position);
      return bytes.subarray(0, bytesRead);
    } finally {
      await file.close();
    }
  }
}

export async function zipMembers(path: string): Promise<Member[]> {
  // A member's name never becomes a path here, so one such as `../a` does no harm, and must not spoil the others.
  const reader = new ZipReader(new FileReader(path), { useWebWorkers: false, filenameValidation: "tolerant" });
  const files = (await reader.getEntries()).filter((entry: Entry): entry is FileEntry => !entry.directory);
  return files.map((entry) => ({
    name: entry.filename,
    size: entry.uncompressedSize,
    chunks: () => chunksOf(entry),
  }));
}

/** zip.js discards good output when it meets a fault, so the two usual methods are read and checked here. */
function chunksOf(entry: FileEntry): AsyncIterable<Uint8Array> {
  const method = entry.encrypted ? undefined : entry.compressionMethod;
  if (method === STORED) return stored(entry);
  return method === DEFLATE ? inflated(entry) : dataOf(entry, false);
}

function damaged(what: string): Error {
  return new Error(`the member is damaged (${what})`);
}

async function* stored(entry: FileEntry): AsyncGenerator<Uint8Array> {
  let crc = 0;
  for await (const chunk of dataOf(entry, true)) {
    crc = crc32(crc, new DataView(chunk.buffer, chunk.byteOffset), 0, chunk.length);
    yield chunk;
  }
  if (crc !== ((entry.crc32 ?? 0) | 0)) throw damaged("the checksum is not that of its bytes");
}

/** A deflated member is gzip but for the header and the trailer. */
async function* inflated(entry: FileEntry): AsyncGenerator<Uint8Array> {
  async function* asGzip(): AsyncGenerator<Uint8Array> {
    const trailer = Buffer.alloc(8);
    trailer.writeUInt32LE((entry.crc32 ?? 0) >>> 0, 0);
    trailer.writeUInt32LE(entry.uncompressedSize % 2 ** 32, 4);
    yield GZIP_HEADER;
    yield* dataOf(entry, true);
    yield trailer;
  }
  try {
    yield* gunzipped(asGzip, entry.uncompressedSize);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    throw damaged(error.reason.split(": ")[1] ?? "it has been cut off");
  }
}

/** A member's bytes, still packed if `passThrough` is set. */
async function* dataOf(entry: FileEntry, passThrough: boolean): AsyncGenerator<Uint8Array> {
  let controller!: TransformStreamDefaultController<Uint8Array>;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start(given) {
      controller = given;
    },
  });
  // A member that is refused at once, as an encrypted one is, never touches the stream.
  const unpacked = entry.getData(writable, { passThrough, checkCrc32: !passThrough });
  unpacked.catch((error: unknown) => controller.error(error));
  yield* readable;
  await unpacked;
}
