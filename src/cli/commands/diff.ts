import { Run } from "../../build/run.ts";
import { quote } from "../../common/errors.ts";
import type { CloseInfo } from "../../describe/definition.ts";
import { checkTop } from "../../select/operator.ts";
import { type AnySelector, definitionOf } from "../../select/selector.ts";
import { element, onClose, text } from "../../select/selectors.ts";
import { fingerprint } from "../fingerprint.ts";
import type { OutputFlags } from "../flags.ts";
import { Reader } from "../input/reader.ts";
import { refuseOverwrite, send } from "../output/sink.ts";
import { Exit, fromPaths, Problem } from "../problem.ts";
import { grouped, warn } from "../terminal.ts";

interface DiffFlags extends OutputFlags {
  key: string[];
}

interface Entry {
  /** One for each key path; null where there is no match. */
  keys: (string | null)[];
  hash: string;
  info: CloseInfo;
}

/** In place of a hash: the new file has had this key. */
const SEEN = "";
/** As many as a Map can hold. */
const MOST_KEYS = 2 ** 24;
const BATCH_CHARACTERS = 65_536;
const ESCAPES: Record<string, string> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };

export async function diff(path: string, old: string, fresh: string, flags: DiffFlags): Promise<void> {
  const selector = fromPaths(() => entrySelector(path, flags.key));
  refuseOverwrite([old, fresh], flags);
  const reader = await Reader.create([old, fresh], flags);
  await send(new Comparison(reader, selector, flags.key).lines(old, fresh), flags.output);
}

function entrySelector(path: string, keyPaths: string[]): AnySelector<Entry> {
  const keys = keyPaths.map((key) => text(key).trim().default(null));
  const record = element(path, { keys: element(".", Object.fromEntries(keys.entries())), content: fingerprint() });
  checkTop(definitionOf(record));
  return onClose(record, ({ keys, content }, info) => ({ keys: Object.values(keys), hash: content, info }));
}

class Comparison {
  /** By key, as it is printed. */
  private readonly hashes = new Map<string, string>();

  constructor(
    private readonly reader: Reader,
    private readonly selector: AnySelector<Entry>,
    private readonly keyPaths: string[],
  ) {}

  /** Records added and changed, in the new file's order, and then those removed, in the old file's. */
  async *lines(old: string, fresh: string): AsyncGenerator<string> {
    const { hashes, reader } = this;
    for await (const entries of this.read(old)) {
      for (const entry of entries) {
        const key = this.keyOf(entry);
        if (hashes.has(key)) this.repeated(entry);
        this.remember(key, entry.hash);
      }
    }
    const { name, noMatch } = reader;
    for await (const entries of this.read(fresh)) yield entries.map((entry) => this.compare(entry)).join("");
    // To call the files the same would hide a mistyped path.
    if (noMatch && reader.noMatch) throw new Problem(`${noMatch}. Nor did anything in ${reader.name}`, { where: name });
    if (noMatch) warn(name, noMatch);
    if (reader.noMatch) warn(reader.name, reader.noMatch);
    let removed = "";
    for (const [key, hash] of hashes) {
      if (hash !== SEEN) removed += difference("removed", key);
      if (removed.length < BATCH_CHARACTERS) continue;
      yield removed;
      removed = "";
    }
    yield removed;
  }

  private read(input: string): AsyncGenerator<Entry[]> {
    const run = new Run<Entry>(definitionOf(this.selector), this.reader.options);
    // A nil record is one like any other here, which may have changed.
    run.builder.nilIsMissing = false;
    return this.reader.read(input, run);
  }

  private compare(entry: Entry): string {
    const key = this.keyOf(entry);
    const earlier = this.hashes.get(key);
    if (earlier === SEEN) this.repeated(entry);
    this.remember(key, SEEN);
    return earlier === entry.hash ? "" : difference(earlier === undefined ? "added" : "changed", key);
  }

  private remember(key: string, hash: string): void {
    if (this.hashes.size === MOST_KEYS && !this.hashes.has(key)) {
      throw new Problem(`There are over ${grouped(MOST_KEYS)} keys, which is more than diff can hold`);
    }
    this.hashes.set(key, hash);
  }

  private keyOf({ keys, info }: Entry): string {
    const escaped = keys.map((key, n) => {
      if (key !== null) return key.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character]);
      const message = `This <${info.name}> has no match for the key ${quote(this.keyPaths[n])}`;
      const advice = /^[^@/]+$/.test(this.keyPaths[n]) ? `. An attribute is written @${this.keyPaths[n]}` : "";
      throw new Problem(message + advice, { where: this.reader.where(info) });
    });
    return escaped.join("\t");
  }

  private repeated({ keys, info }: Entry): never {
    const key = keys.map((part) => quote(part as string)).join(", ");
    const message = `An earlier record has the key ${key} too. Choose a unique --key, or give several`;
    throw new Problem(message, { where: this.reader.where(info) });
  }
}

function difference(kind: "added" | "removed" | "changed", key: string): string {
  process.exitCode = Exit.Different;
  return `${kind}\t${key}\n`;
}
