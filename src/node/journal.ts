import { createHash } from "node:crypto";
import { type FileHandle, open, readFile, unlink } from "node:fs/promises";
import { dirname } from "node:path";
import { readRange, shareWithUsersOf, unlessMissing, withFolder, writeAt } from "./files.ts";

/** The end of a file, as it was before an append began to overwrite it. */
export interface Tail {
  offset: number;
  bytes: Uint8Array;
}

/** A journal holds a digest, the tail's offset, and the tail's bytes. */
const enum Layout {
  Offset = 32,
  Bytes = 40,
}

const ANCHOR_BYTES = 4096;

/** Covers the bytes before the tail too, so that a journal is void if it is incomplete or its file was replaced. */
async function digest(file: FileHandle, { offset, bytes }: Tail): Promise<Buffer> {
  const anchor = await readRange(file, Math.max(0, offset - ANCHOR_BYTES), offset);
  return createHash("sha256").update(`${offset} `).update(anchor).update(bytes).digest();
}

/** Saves what is about to be overwritten. */
export async function saveJournal(path: string, file: FileHandle, tail: Tail): Promise<void> {
  const record = Buffer.concat([await digest(file, tail), Buffer.alloc(Layout.Bytes - Layout.Offset), tail.bytes]);
  record.writeDoubleBE(tail.offset, Layout.Offset);
  const status = await file.stat();
  const journal = await open(path, "wx", 0o600);
  try {
    await shareWithUsersOf(status, journal, status.mode & 0o666);
    await writeAt(journal, record, 0);
    await journal.datasync();
  } finally {
    await journal.close();
  }
  // The journal survives a loss of power only once its name, and its new folder's name, are on the disk too.
  await Promise.all([dirname(path), dirname(dirname(path))].map((folder) => withFolder(folder, (it) => it.sync())));
}

/** The tail that an unfinished append saved from this file, if there is one. */
export async function loadJournal(path: string, file: FileHandle): Promise<Tail | undefined> {
  const record = await unlessMissing(readFile(path));
  if (!record || record.length < Layout.Bytes) return undefined;
  const tail = { offset: record.readDoubleBE(Layout.Offset), bytes: record.subarray(Layout.Bytes) };
  if (!Number.isSafeInteger(tail.offset) || tail.offset < 0) return undefined;
  return (await digest(file, tail)).equals(record.subarray(0, Layout.Offset)) ? tail : undefined;
}

export async function removeJournal(path: string): Promise<void> {
  await unlessMissing(unlink(path));
}

/** Puts the file back as it was. It may be interrupted and done again. */
export async function restore(file: FileHandle, { offset, bytes }: Tail): Promise<void> {
  await file.truncate(offset + bytes.length);
  await writeAt(file, bytes, offset);
  await file.datasync();
}
