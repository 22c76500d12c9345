// Where a command's results go: standard output, or a file that is replaced only on success.
import { accessSync, constants, realpathSync, statSync } from "node:fs";
import { type FileHandle, open, rename, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { ignore } from "../../common/objects.ts";
import type { OutputFlags } from "../flags.ts";
import { statOf } from "../input/files.ts";
import { type Input, isFile, locationOf, STDIN } from "../input/names.ts";
import { ClosedPipe, cannot, refuseWarnings, usage } from "../problem.ts";
import { scratchFolder } from "../scratch.ts";
import { makeWayFor, printableLines } from "../terminal.ts";

export type Piece = string | Uint8Array;

const STDOUT = "-";

/** Writes all that `pieces` gives. It is asked for each only once the one before has been taken. */
export async function send(pieces: AsyncIterable<Piece> | Iterable<Piece>, output: string = STDOUT): Promise<void> {
  try {
    await (output === STDOUT ? print(pieces) : save(pieces, output));
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === "EPIPE") throw new ClosedPipe();
    throw syscall ? cannot("write it", output === STDOUT ? "<stdout>" : output, error) : error;
  }
}

/** Refuses an output that would replace an input or the DTD, under any name. */
export function refuseOverwrite(inputs: (Input | string)[], { output, dtd }: OutputFlags): void {
  const target = output === undefined || output === STDOUT ? undefined : statOf(output);
  if (!target?.isFile()) return;
  for (const input of (dtd === undefined ? inputs : [...inputs, dtd]).map(locationOf)) {
    const source = input === STDIN ? statOf("/dev/stdin") : isFile(input) ? statOf(input) : undefined;
    if (source?.dev === target.dev && source.ino === target.ino) {
      throw usage(`The output would replace ${output}, which is an input. Name another file with -o`);
    }
  }
}

async function print(pieces: AsyncIterable<Piece> | Iterable<Piece>): Promise<void> {
  const { stdout } = process;
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  for await (let piece of pieces) {
    if (piece.length === 0) continue;
    if (stdout.isTTY) {
      piece = printableLines(typeof piece === "string" ? piece : decoder.decode(piece, { stream: true }));
      makeWayFor(piece);
    }
    await new Promise<void>((resolve, reject) => stdout.write(piece, (error) => (error ? reject(error) : resolve())));
  }
}

async function save(pieces: AsyncIterable<Piece> | Iterable<Piece>, output: string): Promise<void> {
  const old = statSync(output, { throwIfNoEntry: false });
  // A device or a named pipe cannot be replaced, and has nothing to lose.
  if (old && !old.isFile()) return writeFile(output, pieces);
  if (old) accessSync(output, constants.W_OK);
  const target = old ? realpathSync(output) : output;
  const draft = join(scratchFolder(dirname(target)), "output");
  const file = await open(draft, "wx");
  try {
    await (/\.gz$/i.test(output) ? writeGzip(file, pieces) : writeFile(file, pieces));
    refuseWarnings();
    if (old) {
      // Only root may give a file away.
      await file.chown(old.uid, old.gid).catch(ignore);
      await file.chmod(old.mode);
    }
    await syncFile(file);
  } finally {
    await file.close();
  }
  await rename(draft, target);
}

/** Call before a file is renamed into place, so that a power cut cannot leave the name on an empty file. */
export async function syncFile(file: FileHandle): Promise<void> {
  await file.sync().catch((error: NodeJS.ErrnoException) => {
    // Some file systems cannot sync at all.
    if (error.code !== "EINVAL" && error.code !== "ENOTSUP") throw error;
  });
}

async function writeGzip(file: FileHandle, pieces: AsyncIterable<Piece> | Iterable<Piece>): Promise<void> {
  const [{ createGzip }, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream/promises")]);
  // The stream reads ahead, and a piece is valid only until the next is asked for.
  async function* copies(): AsyncGenerator<Buffer> {
    for await (const piece of pieces) yield Buffer.from(piece);
  }
  await pipeline(copies, createGzip(), (packed) => writeFile(file, packed));
}
