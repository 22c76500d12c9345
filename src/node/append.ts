import { type FileHandle, open, realpath, stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { XmlError } from "../common/errors.ts";
import { MIB } from "../common/limits.ts";
import { ignore } from "../common/objects.ts";
import { Byte, encodeUtf8 } from "../decode/bytes.ts";
import type { XmlContent } from "../events/node.ts";
import type { ParseOptions } from "../scan/options.ts";
import { ContentWriter } from "../write/content-writer.ts";
import { checkOptions, type WriteOptions } from "../write/options.ts";
import { Serializer, type Surroundings } from "../write/serializer.ts";
import { readRange, writeAt } from "./files.ts";
import { loadJournal, removeJournal, restore, saveJournal, type Tail } from "./journal.ts";
import { Lock } from "./lock.ts";
import { findRoot, type Root } from "./root.ts";

/** How `appendToFile` reads the file, and what it does with a character that XML cannot hold. */
export type AppendOptions = Pick<ParseOptions, "encoding" | "entities" | "dtd" | "limits"> &
  Pick<WriteOptions, "invalidCharacters">;

/** The last call for each path, so that this process's calls run in order and do not poll each other's lock. */
const queues = new Map<string, Promise<void>>();

/**
 * Adds content at the end of a file's root element, in the file's encoding, reading only the two ends of the file.
 * If the call fails, the file is as it was. Writers take turns, and the next one undoes the work of one that was killed.
 * The content must not be read from the same file, or wait for another append to it.
 *
 * @example
 * ```ts
 * import { readFile, writeFile } from "node:fs/promises";
 * import { node } from "xmlsift";
 * import { appendToFile } from "xmlsift/node";
 *
 * await writeFile("log.xml", "<log/>");
 * await appendToFile("log.xml", node("entry", { id: 1 }));
 * console.log(await readFile("log.xml", "utf8")); // <log><entry id="1"/></log>
 * ```
 */
export async function appendToFile(
  path: string | URL,
  content: XmlContent,
  options: AppendOptions = {},
): Promise<void> {
  const key = typeof path === "string" ? resolve(path) : fileURLToPath(path);
  const { encoding, entities, dtd, limits, invalidCharacters } = options;
  checkOptions({ invalidCharacters });
  const run = (): Promise<void> => appendLocked(key, content, { encoding, entities, dtd, limits, invalidCharacters });
  const turn = queues.get(key)?.then(run, run) ?? run();
  queues.set(key, turn);
  try {
    await turn;
  } finally {
    if (queues.get(key) === turn) queues.delete(key);
  }
}

async function appendLocked(path: string, content: XmlContent, options: AppendOptions): Promise<void> {
  const real = await realpath(path);
  const folder = `${real}.append`;
  const lock = await Lock.acquire(folder, await stat(real));
  try {
    const file = await open(real, "r+");
    try {
      const append = new Append(file, lock, join(folder, "journal"), options);
      await append.repair();
      await append.add(content);
    } finally {
      await file.close();
    }
  } finally {
    await lock.release();
  }
}

/** The content in the file's encoding, in large pieces. */
async function* pieces(
  content: XmlContent,
  root: Root,
  { invalidCharacters }: AppendOptions,
): AsyncGenerator<Uint8Array> {
  const { encoder, namespaces, defaultsNamespaces } = root;
  const surroundings: Surroundings = {
    repertoire: encoder.repertoire,
    resolve: (prefix) => namespaces.get(prefix),
    defaultsNamespaces,
  };
  const serializer = new Serializer({ fragment: true, invalidCharacters }, surroundings);
  const contentWriter = new ContentWriter(serializer, "embedded");
  contentWriter.add(content);
  try {
    for (let state = contentWriter.run(MIB); state !== true; state = contentWriter.run(MIB)) {
      if (state) await state;
      else yield encoder.encode(serializer.take());
    }
    serializer.end();
    if (serializer.size > 0) yield encoder.encode(serializer.take());
  } finally {
    contentWriter.cancel(undefined);
  }
}

/** One call's work on a file whose lock is held. */
class Append {
  /** How many names the file had at the start. Some file systems always say 0. */
  private links = 0;

  constructor(
    private readonly file: FileHandle,
    private readonly lock: Lock,
    private readonly journal: string,
    private readonly options: AppendOptions,
  ) {}

  /** Undoes an append that was interrupted. A file that is whole all the same was finished, or mended by its owner. */
  async repair(): Promise<void> {
    const tail = await loadJournal(this.journal, this.file);
    if (tail && !(await this.isWellFormed())) await this.undo(tail);
    else await removeJournal(this.journal);
  }

  async add(content: XmlContent): Promise<void> {
    const { file } = this;
    const { size, nlink } = await file.stat();
    this.links = nlink;
    const root = await findRoot(file, this.options);
    const tail: Tail = { offset: root.end, bytes: await readRange(file, root.end, size) };
    const ascii = (text: string): Uint8Array => root.encoder.encode(encodeUtf8(text));
    let position = root.end;
    let started = false;
    const write = async (bytes: Uint8Array): Promise<void> => {
      await this.lock.confirm();
      await writeAt(file, bytes, position);
      position += bytes.length;
    };
    try {
      for await (const piece of pieces(content, root, this.options)) {
        if (!started) {
          await this.refuseHardLinks();
          await this.lock.confirm();
          await saveJournal(this.journal, file, tail);
          started = true;
          if (root.selfClosing) await write(ascii(">"));
          else if (await this.joinsLineBreaks(root, piece)) await write(ascii("\n"));
        }
        await write(piece);
      }
      if (!started) return;
      const ending = root.selfClosing
        ? [ascii("</"), root.name, tail.bytes.subarray(root.encoder.width)]
        : [tail.bytes];
      const bytes = Buffer.concat(ending);
      // The end tag's "<" goes in last, so that the file is not well-formed until all that follows it is back.
      const endTag = position;
      await write(Buffer.from(bytes).fill(0, 0, root.encoder.width));
      await writeAt(file, bytes.subarray(0, root.encoder.width), endTag);
      await file.datasync();
      await this.refuseLostFile();
    } catch (error) {
      // If the undoing fails too, the journal stays for the next call.
      await (started ? this.undo(tail) : this.lock.confirm().then(() => removeJournal(this.journal))).catch(ignore);
      throw error;
    }
    await removeJournal(this.journal);
  }

  /** The lock is found by the file's name, so it would not keep out a writer who uses another name. */
  private async refuseHardLinks(): Promise<void> {
    const { nlink } = await this.file.stat();
    if (nlink <= 1) return;
    const remedy = "Use a symbolic link, or replace the file by a copy of itself";
    throw new Error(`Cannot append safely to a file with ${nlink} hard links, which would not share a lock. ${remedy}`);
  }

  /** A program that takes no lock may have put a new file in this one's place, and nobody could read what was added. */
  private async refuseLostFile(): Promise<void> {
    const { nlink } = await this.file.stat();
    if (nlink === 0 && this.links > 0)
      throw new Error("The file was deleted or replaced during the append, so nothing was added");
  }

  /** Whether the file's text ends with a CR and the content starts with an LF, which would read as one line break. */
  private async joinsLineBreaks({ encoder: { unitAt, width }, end }: Root, piece: Uint8Array): Promise<boolean> {
    return unitAt(piece, 0) === Byte.Lf && unitAt(await readRange(this.file, end - width, end), 0) === Byte.Cr;
  }

  private async undo(tail: Tail): Promise<void> {
    await this.lock.confirm();
    await restore(this.file, tail);
    await removeJournal(this.journal);
  }

  private async isWellFormed(): Promise<boolean> {
    try {
      await findRoot(this.file, this.options, true);
      return true;
    } catch (error) {
      if (error instanceof XmlError) return false;
      throw error;
    }
  }
}
