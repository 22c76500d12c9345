import { quote } from "../../common/errors.ts";
import { needsEntities, Survey, type SurveyPath } from "../../inspect/index.ts";
import { lineage, otherRecords, outermost, pathsLike } from "../../inspect/record.ts";
import { tableColumns } from "../../inspect/table.ts";
import { Fits } from "../../inspect/types.ts";
import { statOf } from "../input/files.ts";
import { findInputs, rereadable } from "../input/find.ts";
import { type Input, isFile, sourceName } from "../input/names.ts";
import { Reader } from "../input/reader.ts";
import { checkFormat, type Format, formatOfName, frame, type Rows, type TableFlags } from "../output/formats.ts";
import { refuseOverwrite, send } from "../output/sink.ts";
import { Problem, usage } from "../problem.ts";
import { rowsOf } from "../rows/read.ts";
import { type ConvertTask, sourceColumns } from "../rows/settings.ts";
import { chooseRecords, SUPPLY_DTD, warnOfGaps } from "../survey.ts";
import { grouped, printable, say } from "../terminal.ts";

interface ConvertFlags extends TableFlags {
  record?: string;
  strings?: boolean;
}

/** A message names no more paths than this. */
const MOST_NAMED = 3;

export async function convert(given: string[], flags: ConvertFlags): Promise<void> {
  const format = formatOf(flags);
  checkFormat(format, flags);
  const found = await findInputs(given, flags);
  refuseOverwrite(found, flags);
  // The survey runs inside `send`, so that an output that cannot be written is reported before all that work.
  await send(pieces(), flags.output);

  async function* pieces(): AsyncGenerator<string | Uint8Array> {
    const inputs = await rereadable(found);
    const versions = inputs.map(versionOf);
    const reader = await Reader.create([...inputs, ...inputs], flags);
    const survey = new Survey(undefined, typesFor(format, flags));
    for (const input of inputs) await reader.drain(input, survey);
    const where = inputs.length > 1 ? "xmlsift" : reader.name;
    const records = recordsOf(survey, flags, where);
    const task = taskFor(records, format, flags);
    sayChoice(survey, records, flags, where);
    warnOfGaps(survey, where);
    reader.quiet = true;
    yield* frame(unlessChanged(rowsOf(task, inputs, reader, flags.jobs), inputs, versions), task);
  }
}

function formatOf({ format, output = "-" }: ConvertFlags): Format {
  const named = formatOfName(output);
  if (format || output === "-" || output.startsWith("/dev/")) return format ?? "ndjson";
  if (named && named !== "xml") return named;
  throw usage(
    `Expected a name that ends in .parquet, .csv, .tsv, .ndjson or .json, or --format, found ${quote(output)}`,
  );
}

/** CSV has no types, and JSON has no timestamps. */
function typesFor(format: Format, { strings }: ConvertFlags): Fits {
  if (strings || format === "csv" || format === "tsv") return Fits.Nothing;
  return format === "parquet" ? Fits.Anything : Fits.Plain;
}

function recordsOf(survey: Survey, { record }: ConvertFlags, where: string): SurveyPath[] {
  const chosen = chooseRecords(survey, record, where);
  if (chosen.length === 0) throw new Problem("There is no element to make a row of", { where });
  const records = outermost(record === undefined ? pathsLike(survey, chosen[0]) : chosen);
  if (records.some(needsEntities)) throw new Problem(SUPPLY_DTD, { where });
  const all = new Set(records);
  if (survey.paths.some((path) => path.incomplete && lineage(path).some((outer) => all.has(outer)))) {
    throw new Problem("The records have too many different paths for a table. Choose fields with xmlsift select", {
      where,
    });
  }
  return records;
}

function taskFor(records: SurveyPath[], format: Format, flags: ConvertFlags): ConvertTask {
  const { sourceField, escapeFormulas, bom } = flags;
  const recordColumns = tableColumns(records, sourceField === undefined ? [] : [sourceField]);
  const columns = [...recordColumns, ...sourceColumns(sourceField)];
  const paths = records.map((record) =>
    lineage(record)
      .reverse()
      .map(({ namespace, localName }) => ({ namespace, localName })),
  );
  return { command: "convert", paths, recordColumns, columns, format, sourceField, escapeFormulas, bom };
}

function sayChoice(survey: Survey, records: SurveyPath[], { record }: ConvertFlags, where: string): void {
  const named = (paths: SurveyPath[]): string => {
    const names = paths.slice(0, MOST_NAMED).map(({ path, count }) => `${path} (${grouped(count)})`);
    return names.join(", ") + (paths.length > MOST_NAMED ? ` and ${grouped(paths.length - MOST_NAMED)} more` : "");
  };
  say(printable(`${where}: A row for each ${named(records)}`));
  const others = record === undefined ? otherRecords(survey, records) : [];
  if (others.length > 0) say(printable(`${where}: Left out: ${named(others)}. Choose with --record`));
}

function versionOf({ location, copy }: Input): string {
  const stats = copy === undefined && isFile(location) ? statOf(location) : undefined;
  return `${stats?.size} ${stats?.mtimeMs}`;
}

/** The rows of a file that has changed since its survey may not fit their columns. */
async function* unlessChanged(rows: AsyncIterable<Rows>, inputs: Input[], versions: string[]): AsyncGenerator<Rows> {
  const check = (): void => {
    const changed = inputs.find((input, n) => versionOf(input) !== versions[n]);
    if (changed) throw new Problem("It has changed since it was surveyed", { where: sourceName(changed) });
  };
  check();
  yield* rows;
  check();
}
