// Streams one member of a zip archive.
import { statSync } from "node:fs";
import { type FileHandle, open, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Entry, type FileEntry, Reader, ZipReader } from "@zip.js/zip.js";
import { quote } from "../../common/errors.ts";
import { ignore } from "../../common/objects.ts";
import { cannot, Problem } from "../problem.ts";
import { scratchFolder } from "../scratch.ts";
import { isFile, label } from "./names.ts";
import { type Opened, openInput } from "./open.ts";

const MOST_LISTED = 30;

class FileReader extends Reader<FileHandle> {
  constructor(
    private readonly file: FileHandle,
    size: number,
  ) {
    super(file);
    this.size = size;
  }

  override async readUint8Array(position: number, length: number): Promise<Uint8Array> {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.size - position)));
    const { bytesRead } = await this.file.read(bytes, 0, bytes.length, position);
    return bytes.subarray(0, bytesRead);
  }
}

export async function openEntry(input: string, name: string): Promise<Opened> {
  const file = await open(await seekable(input));
  try {
    const entries = await entriesOf(file, label(input));
    const entry = entries.find(({ filename }) => filename === name);
    if (entry) return { source: memberChunks(entry, file), size: entry.uncompressedSize };
    const lines = listing(entries, name);
    throw new Problem(`The archive has no member ${quote(name)}. It holds:`, { where: label(input), lines });
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** For an archive that was read as XML: its members, as lines for a message. There are none if they cannot be read. */
export async function listMembers(path: string): Promise<string[]> {
  if (!statSync(path).isFile()) return [];
  const file = await open(path);
  const entries = await entriesOf(file, path).catch(() => []);
  await file.close();
  return listing(entries, ".xml");
}

/** An archive's directory is at its end, so one that comes as a stream is first copied to a temporary file. */
async function seekable(input: string): Promise<string> {
  if (isFile(input) && statSync(input).isFile()) return input;
  const { source } = await openInput(input);
  const copy = join(scratchFolder(), "archive.zip");
  await writeFile(copy, "body" in source ? (source.body ?? "") : source);
  return copy;
}

async function entriesOf(file: FileHandle, where: string): Promise<FileEntry[]> {
  const reader = new ZipReader(new FileReader(file, (await file.stat()).size), { useWebWorkers: false });
  const entries = await reader.getEntries().catch((error: unknown) => {
    throw cannot("read it as a zip archive", where, error);
  });
  return entries.filter((entry: Entry): entry is FileEntry => !entry.directory);
}

/** The members' names, with those first that hold `wanted`. */
function listing(entries: FileEntry[], wanted: string): string[] {
  const rank = ({ filename }: FileEntry): number => (filename.toLowerCase().includes(wanted.toLowerCase()) ? 0 : 1);
  const lines = entries.toSorted((a, b) => rank(a) - rank(b)).map(({ filename }) => `  ${filename}`);
  const more = lines.length - MOST_LISTED;
  return more > 0 ? [...lines.slice(0, MOST_LISTED), `  and ${more} more`] : lines;
}

async function* memberChunks(entry: FileEntry, file: FileHandle): AsyncGenerator<Uint8Array> {
  let controller!: TransformStreamDefaultController<Uint8Array>;
  const { readable, writable } = new TransformStream<Uint8Array, Uint8Array>({
    start(given) {
      controller = given;
    },
  });
  // A member that is refused at once, as an encrypted one is, never touches the stream.
  const unpacked = entry.getData(writable, { checkCrc32: true });
  unpacked.catch((error: unknown) => controller.error(error));
  try {
    yield* readable;
    await unpacked;
  } finally {
    file.close().catch(ignore);
  }
}
