import { constants, type Stats } from "node:fs";
import { type FileHandle, open } from "node:fs/promises";
import { ignore } from "../common/objects.ts";

/** Whether `error` is a system error with one of `codes`. */
export function hasCode(error: unknown, ...codes: string[]): boolean {
  return codes.includes((error as NodeJS.ErrnoException | undefined)?.code ?? "");
}

/** The result of `action`, or undefined if what it acts on is not there. */
export async function unlessMissing<T>(action: Promise<T>): Promise<T | undefined> {
  try {
    return await action;
  } catch (error) {
    if (hasCode(error, "ENOENT")) return undefined;
    throw error;
  }
}

/** The bytes from `start` to `end`, or to the end of the file if that comes first. */
export async function readRange(file: FileHandle, start: number, end: number): Promise<Uint8Array> {
  const bytes = new Uint8Array(end - start);
  let length = 0;
  while (length < bytes.length) {
    const { bytesRead } = await file.read(bytes, length, bytes.length - length, start + length);
    if (bytesRead === 0) break;
    length += bytesRead;
  }
  return bytes.subarray(0, length);
}

/** Writes all of `bytes`, where one system call may write only some. */
export async function writeAt(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length; ) {
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}

/** Runs `action` on an open folder. Where a system cannot open a folder or do that to one, nothing happens. */
export async function withFolder(path: string, action: (folder: FileHandle) => Promise<void>): Promise<void> {
  let folder: FileHandle | undefined;
  try {
    folder = await open(path, constants.O_RDONLY | constants.O_DIRECTORY | constants.O_NOFOLLOW);
    await action(folder);
  } catch (error) {
    if (!hasCode(error, "EISDIR", "EPERM", "EACCES", "EINVAL", "ENOTSUP", "EBADF", "ENOTDIR", "ELOOP")) throw error;
  } finally {
    await folder?.close();
  }
}

/**
 * Opens what this process has made to the users of `file`, whatever the umask: it gets the file's owner and group as
 * far as the system allows, and `mode`. If the group cannot be set, the group's part of `mode` is left out.
 */
export async function shareWithUsersOf(file: Stats, made: FileHandle, mode: number): Promise<void> {
  await made.chown(file.uid, file.gid).catch(() => made.chown(-1, file.gid).catch(ignore));
  const { gid } = await made.stat();
  const forOthers = mode & 0o007;
  await made.chmod(gid === file.gid ? mode : (mode & 0o707) | (forOthers << 3)).catch(ignore);
}
