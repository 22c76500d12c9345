import { mkdirSync, readdirSync, rmSync } from "node:fs";
import { join, parse } from "node:path";
import { checkTop } from "../../select/operator.ts";
import { definitionOf } from "../../select/selector.ts";
import { element } from "../../select/selectors.ts";
import type { ReadFlags } from "../flags.ts";
import { defaultInput, findInput } from "../input/find.ts";
import { label, STDIN } from "../input/names.ts";
import { Reader } from "../input/reader.ts";
import { refuseOverwrite, send } from "../output/sink.ts";
import { Drafts } from "../parts/drafts.ts";
import { Splitter } from "../parts/splitter.ts";
import { cannot, fromPaths, Problem, refuseWarnings, usage } from "../problem.ts";
import { printableName } from "../terminal.ts";

interface SplitFlags extends ReadFlags {
  records: number;
  output: string;
  force?: boolean;
}

/** Writes the parts to a temporary folder, and moves them into place only once the whole input has been read. */
export async function split(path: string, given: string | undefined, flags: SplitFlags): Promise<void> {
  const definition = fromPaths(() => definitionOf(element(path, {})));
  fromPaths(() => checkTop(definition));
  const input = given ?? defaultInput();
  if (flags.output === "-") throw usage("Parts are files, so -o must name a folder");
  const source = await findInput(input, flags);
  const reader = await Reader.create([source], flags);
  const splitter = new Splitter(definition, flags.records, reader.options);
  const stem = stemOf(input, source.entry);
  let names: string[];
  try {
    mkdirSync(flags.output, { recursive: true });
    earlierParts(stem, input, flags);
    const drafts = new Drafts(flags.output, stem);
    for await (const batch of reader.read(source, splitter)) for (const bytes of batch) drafts.add(bytes);
    if (splitter.records === 0) throw new Problem(splitter.events.noMatch().message, { where: reader.name });
    refuseWarnings();
    await drafts.seal();
    // Parts left from a longer run would be merged with the new ones.
    for (const earlier of earlierParts(stem, input, flags)) rmSync(earlier);
    names = drafts.moveIntoPlace();
  } catch (error) {
    throw cannot("write parts there", flags.output, error);
  }
  await send([names.map((name) => `${name}\n`).join("")]);
}

/** The input's name without its folder and extensions. */
function stemOf(input: string, entry: string | undefined): string {
  if (input === STDIN && entry === undefined) return "stdin";
  const { name } = parse((entry ?? label(input)).replace(/\.(gz|bz2|xz|zst|7z)$/i, ""));
  return printableName(name).replace(/^\.+/, "") || "document";
}

/** The parts of this name that the folder holds already. It is an error unless they may be replaced. */
function earlierParts(stem: string, input: string, flags: SplitFlags): string[] {
  const isPart = (name: string): boolean =>
    name.startsWith(stem) && /^\.part-\d{6,}\.xml$/.test(name.slice(stem.length));
  const paths = readdirSync(flags.output).flatMap((name) => (isPart(name) ? join(flags.output, name) : []));
  if (paths.length > 0 && !flags.force) {
    throw usage(`${paths[0]} exists already. Choose another folder with -o, or replace the parts with --force`);
  }
  for (const output of paths) refuseOverwrite([input], { ...flags, output });
  return paths;
}
