// Gives the XML of an input that may be packed. The format is told by the first bytes, whatever the name.
import { statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { Byte } from "../../common/constants.ts";
import type { Chunk } from "../../decode/input.ts";
import { packedFormat } from "../../decode/packed.ts";
import { type Feed, iterableFeed } from "../../stream/feed.ts";
import { cannot, Problem } from "../problem.ts";
import { scratchFile } from "../scratch.ts";
import { fileChunks, packingOf } from "./files.ts";
import { type Input, label } from "./names.ts";
import { type Opened, openBytes, regularFile, spooled } from "./open.ts";

/** A guess at how many times larger XML is than its gzip, which only sizes a buffer. */
const GZIP_RATIO = 16;
/** Without `--long`, zstd refuses the large windows with which dumps are often packed. */
const ARGUMENTS = { bzip2: ["-dc"], xz: ["-dc"], zstd: ["-dc", "--long=31"] };
/** The longest signature of a format that is unpacked, which is that of bzip2. */
const HEAD_BYTES = 10;
const ZIP = "Expected XML, found a zip archive. Name a member with --entry";

/** The regular file whose bytes are an input's XML as they stand, if there is one. */
export function plainFile(input: Input): string | undefined {
  const path = input.entry === undefined && input.contentType === undefined ? regularFile(input) : undefined;
  try {
    return path !== undefined && packingOf(path) === undefined ? path : undefined;
  } catch {
    // A file that cannot be read is reported when it is opened.
    return undefined;
  }
}

/** Opens an input, and unpacks the formats that are best read from a file. `unpacked` sees to the others. */
export async function openInput(input: Input): Promise<Opened & { entry?: string }> {
  const where = label(input.location);
  const path = regularFile(input.entry === undefined ? input : await spooled(input));
  if (path === undefined) return openBytes(input);
  const packing = packingOf(path);
  if (input.entry !== undefined || packing === "7z") {
    const { oneMember } = await import("./archive.ts");
    const member = await oneMember(path, input.entry, where).catch((error: unknown) => {
      throw cannot(packing === "7z" ? "read it" : "read it as a zip archive", where, error);
    });
    return { source: member.chunks(), size: member.size, entry: input.entry && member.name };
  }
  if (packing === "zip") {
    const { listing, membersOf } = await import("./archive.ts");
    const members = await membersOf(path).catch(() => new Map());
    throw new Problem(ZIP, { where, lines: listing([...members.keys()]) });
  }
  return packing === "gzip" && input.contentType === undefined ? openGzip(path) : openBytes(input);
}

async function openGzip(path: string): Promise<Opened> {
  const { gunzipped } = await import("./gzip.ts");
  const stats = statSync(path);
  let position = 0;
  async function* packed(): AsyncGenerator<Uint8Array> {
    position = 0;
    for await (const chunk of fileChunks(path, stats)) {
      position += chunk.length;
      yield chunk;
    }
  }
  return { source: gunzipped(packed, GZIP_RATIO * stats.size), size: stats.size, position: () => position };
}

/** The same feed of bytes, passed through the system's tool if it is bzip2, xz, zstd or 7z. */
export function unpacked(feed: Feed<Chunk>, where: string, onWarning: (message: string) => void): Feed<Chunk> {
  const output = iterableFeed<Chunk>(unpack(feed as Feed<Uint8Array>, where, onWarning));
  return {
    read: output.read,
    cancel(reason) {
      output.cancel(reason);
      feed.cancel(reason);
    },
  };
}

async function* unpack(
  feed: Feed<Uint8Array>,
  where: string,
  onWarning: (message: string) => void,
): AsyncGenerator<Uint8Array> {
  const head = await readHead(feed);
  async function* whole(): AsyncGenerator<Uint8Array> {
    yield head;
    for (let read = await feed.read(); !read.done; read = await feed.read()) yield read.value;
  }
  const format = packedFormat(head);
  if (format === "zip") throw new Problem(ZIP, { where });
  if (format === "7z") {
    // An archive's directory is at its end, so 7-Zip cannot read one from a pipe.
    const copy = scratchFile();
    await writeFile(copy, whole());
    yield* (await (await import("./archive.ts")).oneMember(copy, undefined, where)).chunks();
  } else if (format === "bzip2" || format === "xz" || format === "zstd") {
    yield* (await import("./tools.ts")).runTool(format, ARGUMENTS[format], { stdin: whole(), onWarning });
  } else yield* whole();
}

/** Enough of a feed to tell its format. No signature has a "<", so XML that trickles in is not kept waiting. */
async function readHead(feed: Feed<Uint8Array>): Promise<Uint8Array> {
  let head: Uint8Array = new Uint8Array(0);
  for (let read = await feed.read(); !read.done; read = await feed.read()) {
    head = head.length > 0 ? Buffer.concat([head, read.value]) : read.value;
    if (head.length >= HEAD_BYTES || head.includes(Byte.Lt)) break;
    // The source may reuse its buffer.
    head = Buffer.from(head);
  }
  return head;
}
