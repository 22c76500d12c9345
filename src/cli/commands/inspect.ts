import { quote } from "../../common/errors.ts";
import {
  likelyRecord,
  literal,
  needsEntities,
  type Program,
  recordFields,
  Survey,
  type SurveyPath,
  selectorCode,
} from "../../inspect/index.ts";
import { attributeStep } from "../../inspect/nodes.ts";
import { limitsOf, type OutputFlags } from "../flags.ts";
import { isUrl, STDIN } from "../input/names.ts";
import { requestFor } from "../input/open.ts";
import { readDtd } from "../input/options.ts";
import { defaultInput, Reader } from "../input/reader.ts";
import { refuseOverwrite, send } from "../output/sink.ts";
import { Problem } from "../problem.ts";
import { grouped, printable, warn } from "../terminal.ts";

interface InspectFlags extends OutputFlags {
  code?: boolean;
  record?: string;
}

/** A longer path pushes its own sample aside, and not the whole column. */
const WIDEST_PATH = 60;

export async function inspect(given: string | undefined, flags: InspectFlags): Promise<void> {
  const input = given ?? defaultInput();
  refuseOverwrite([input], flags);
  const reader = await Reader.create([input], flags);
  await send(report(input, reader, flags), flags.output);
}

async function* report(input: string, reader: Reader, flags: InspectFlags): AsyncGenerator<string> {
  const survey = new Survey();
  try {
    await reader.drain(input, survey);
  } catch (error) {
    // What came before the fault is worth seeing, as when the input is the start of a huge file.
    if (!flags.code) yield table(survey);
    throw error;
  }
  const record = flags.record === undefined ? likelyRecord(survey) : findRecord(survey, flags.record, reader.name);
  if (!flags.code) {
    yield table(survey);
    if (record) yield `\nLikely record: ${printable(record.path)} (${grouped(record.count)})\n`;
  } else if (record) yield selectorCode(record.path, recordFields(record), programFor(input, record, flags));
  else throw new Problem("There is no element to write a selector for", { where: reader.name });
  if (survey.unlisted > 0) {
    warn(reader.name, `Too many different paths: ${grouped(survey.unlisted)} elements and attributes are left out`);
  }
  if (needsEntities(survey.document)) {
    warn(reader.name, "Some values hold entities from a DTD that was not read. Name the DTD's file with --dtd");
  }
}

/** Of the paths that end as `wanted` does, the one with most elements. */
function findRecord(survey: Survey, wanted: string, where: string): SurveyPath {
  const matches = ({ path, localName }: SurveyPath): boolean =>
    path === wanted || path.endsWith(`/${wanted}`) || localName === wanted;
  const [found] = survey.paths.filter(matches).sort((a, b) => b.count - a.count);
  if (found) return found;
  throw new Problem(`No element's path ends with ${quote(wanted)}. Leave out --record to list the paths`, { where });
}

function table(survey: Survey): string {
  const rows = survey.paths.flatMap((element) => {
    const { path } = element;
    const attributes = element.attributes.map((attribute) => ({
      seen: attribute,
      path: `${path}/@${attributeStep(attribute, element).text}`,
    }));
    return [{ seen: element, path }, ...attributes];
  });
  if (rows.length === 0) return "";
  const cells = [
    ["count", "path", "sample"],
    ...rows.map(({ seen, path }) => [grouped(seen.count), path, seen.sample]),
  ];
  const [counts, paths] = [0, 1].map((column) => Math.max(...cells.map((row) => row[column].length)));
  const line = ([count, path, sample]: string[]): string =>
    `${count.padStart(counts)}  ${path.padEnd(Math.min(paths, WIDEST_PATH))}  ${sample}`.trimEnd();
  return cells.map((row) => `${printable(line(row))}\n`).join("");
}

/** The code that reads the input as this command has. */
function programFor(input: string, record: SurveyPath, flags: InspectFlags): Program {
  const { entry, dtd, lenient, encoding, documents } = flags;
  const { source, setUp = [], imports = [] } = entry === undefined ? plainSource(input) : zipSource(input, entry);
  const options: string[] = [];
  if (encoding !== undefined) options.push(`encoding: ${literal(encoding)}`);
  if (documents !== undefined) options.push(`documents: ${literal(documents)}`);
  if (dtd !== undefined) {
    imports.push('import { readFile } from "node:fs/promises";');
    options.push(`dtd: new TextDecoder(${literal(readDtd(dtd).encoding)}).decode(await readFile(${literal(dtd)}))`);
  }
  if (lenient) {
    imports.push('import { lenient } from "xmlsift/lenient";');
    options.push("parser: lenient()");
  }
  const limits = Object.entries(limitsOf(flags)).filter(([, value]) => value !== undefined);
  if (limits.length > 0) options.push(`limits: { ${limits.map(([key, value]) => `${key}: ${value}`).join(", ")} }`);
  if (needsEntities(record)) options.push("onRecordError: (error) => console.error(error.message)");
  return { source, setUp, imports, options };
}

function fetchCode(input: string): string {
  const [url, init] = requestFor(input);
  return `fetch(${literal(url)}${init ? `, ${JSON.stringify(init)}` : ""})`;
}

function plainSource(input: string): Program {
  if (input === STDIN) return { source: "process.stdin" };
  if (isUrl(input)) return { source: fetchCode(input) };
  return { source: `createReadStream(${literal(input)})`, imports: ['import { createReadStream } from "node:fs";'] };
}

function zipSource(input: string, entry: string): Program {
  const imports = ['import { BlobReader, ZipReader } from "@zip.js/zip.js";'];
  let archive = `await openAsBlob(${literal(input)})`;
  if (isUrl(input)) archive = `await (await ${fetchCode(input)}).blob()`;
  else if (input === STDIN) archive = "new Blob(await process.stdin.toArray())";
  else imports.unshift('import { openAsBlob } from "node:fs";');
  const setUp = [
    `const entries = await new ZipReader(new BlobReader(${archive})).getEntries();`,
    `const entry = entries.find(({ filename }) => filename === ${literal(entry)});`,
    'if (!entry || entry.directory) throw new Error("The archive has no such member");',
    "const member = new TransformStream<Uint8Array, Uint8Array>();",
    "entry.getData(member.writable);",
    "",
  ];
  return { source: "member.readable", imports, setUp };
}
