// Turns the names on a command line into documents: folders and globs into files, and --entry into members.
import { readdirSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import type { ReadFlags } from "../flags.ts";
import { cannot, usage } from "../problem.ts";
import { statOf } from "./files.ts";
import { type Input, isFile, label, mayBeGlob, STDIN } from "./names.ts";
import { regularFile, spooled } from "./open.ts";

/** The files that are taken from a folder, without and with `--entry`. */
const DOCUMENT = /\.(xml|atom|gml|gpx|kml|nxml|osm|rdf|rss|svg|tcx|tmx|xbrl|xlf|xliff)(\.(gz|bz2|xz|zst|7z))?$/i;
const ARCHIVE = /\.(zip|7z|docx|epub|kmz|od[pst]|pptx|xls[mx])$/i;

/** The one input of a command that is given none. */
export function defaultInput(): string {
  if (process.stdin.isTTY) throw usage("Expected a file or a URL, or XML piped to standard input. Try --help");
  return STDIN;
}

export function refuseRepeatedStdin(locations: string[]): void {
  if (locations.indexOf(STDIN) !== locations.lastIndexOf(STDIN)) throw usage("Standard input can be read only once");
}

/**
 * The documents that the names stand for, in the names' order, and sorted within each. A name that stands for none is
 * kept as it is, so that it is reported when its turn comes.
 */
export async function findInputs(given: string[], { entry }: ReadFlags): Promise<Input[]> {
  refuseRepeatedStdin(given);
  const inputs: Input[] = [];
  for (const name of given.length > 0 ? given : [defaultInput()]) {
    const files = isFile(name) ? await filesFor(name, entry === undefined ? DOCUMENT : ARCHIVE) : [];
    for (const location of files.length > 0 ? files : [name]) {
      for (const input of await membersFor({ location, entry })) inputs.push(input);
    }
  }
  return inputs;
}

/** For a command that reads one document: a glob in `--entry` that matches one member becomes that member's name. */
export async function findInput(location: string, { entry }: ReadFlags): Promise<Input> {
  const members = await membersFor({ location, entry });
  return members.length === 1 ? members[0] : { ...members[0], entry };
}

/** The same inputs, in a form that can be read twice: pipes and URLs are copied to temporary files. */
export async function rereadable(inputs: Input[]): Promise<Input[]> {
  const copies: Input[] = [];
  for (const input of inputs) copies.push(await spooledOrProblem(input));
  return copies;
}

function spooledOrProblem(input: Input): Promise<Input> {
  return spooled(input).catch((error: unknown) => {
    throw cannot("read it", label(input.location), error);
  });
}

async function filesFor(name: string, wanted: RegExp): Promise<string[]> {
  const stats = statOf(name);
  if (stats) return stats.isDirectory() ? filesBelow(name, wanted).sort() : [name];
  if (!mayBeGlob(name)) return [];
  const { glob } = await import("tinyglobby");
  return (await glob(name, { absolute: isAbsolute(name), expandDirectories: false })).sort();
}

/** A glob would pass over a folder that cannot be read, and the rows of its files would be missing in silence. */
function filesBelow(folder: string, wanted: RegExp): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((child) => {
      if (child.name.startsWith(".")) return [];
      const path = join(folder, child.name);
      if (child.isDirectory()) return filesBelow(path, wanted);
      return wanted.test(child.name) ? [path] : [];
    });
  } catch (error) {
    throw cannot("read it", folder, error);
  }
}

async function membersFor(input: Input): Promise<Input[]> {
  const { location, entry } = input;
  if (entry === undefined || !mayBeGlob(entry)) return [input];
  if (isFile(location) && statOf(location)?.isDirectory() !== false) return [input];
  const { matchingNames, membersOf } = await import("./archive.ts");
  const archive = await spooledOrProblem(input);
  const members = await membersOf(regularFile(archive) as string).catch(() => new Map());
  const names = await matchingNames(members, entry);
  return names.length > 0 ? names.map((name) => ({ ...archive, entry: name })) : [archive];
}
