import { type Field, flatFields, recordFields, Survey, type SurveyPath, selectorCode } from "../../inspect/index.ts";
import { attributeStep, fitsOf, type Seen } from "../../inspect/nodes.ts";
import { mostCommon } from "../../inspect/record.ts";
import { typeOf } from "../../inspect/types.ts";
import type { OutputFlags } from "../flags.ts";
import { defaultInput, findInput } from "../input/find.ts";
import type { Input } from "../input/names.ts";
import { Reader } from "../input/reader.ts";
import { refuseOverwrite, send } from "../output/sink.ts";
import { Problem, usage } from "../problem.ts";
import { programFor } from "../program-code.ts";
import { chooseRecords, warnOfGaps } from "../survey.ts";
import { grouped, printable } from "../terminal.ts";

interface InspectFlags extends OutputFlags {
  code?: boolean;
  typed?: boolean;
  json?: boolean;
  record?: string;
}

/** A longer path pushes the rest of its own line aside, and not the whole column. */
const WIDEST_PATH = 60;

export async function inspect(given: string | undefined, flags: InspectFlags): Promise<void> {
  if (flags.typed && !flags.code) throw usage("--typed is for the program that --code prints. Add --code");
  const input = await findInput(given ?? defaultInput(), flags);
  refuseOverwrite([input], flags);
  const reader = await Reader.create([input], flags);
  await send(report(input, reader, flags), flags.output);
}

async function* report(input: Input, reader: Reader, flags: InspectFlags): AsyncGenerator<string> {
  const survey = new Survey();
  try {
    await reader.drain(input, survey);
  } catch (error) {
    // What came before the fault is worth seeing, as when the input is the start of a huge file.
    if (!flags.code && !flags.json) yield pathTable(survey);
    throw error;
  }
  const record = mostCommon(chooseRecords(survey, flags.record, reader.name));
  if (flags.json) yield `${JSON.stringify(summary(survey, record), null, 2)}\n`;
  else if (!flags.code) yield pathTable(survey) + (record ? recordTable(record) : "");
  else if (record) yield selectorCode(record.path, recordFields(record, flags.typed), programFor(input, record, flags));
  else throw new Problem("There is no element to write a selector for", { where: reader.name });
  warnOfGaps(survey, reader.name);
}

/** Each element's path, and after it those of its attributes. */
function listing(survey: Survey): { seen: Seen; path: string }[] {
  return survey.paths.flatMap((element) => {
    const { path } = element;
    const attributes = element.attributes.map((seen) => ({
      seen,
      path: `${path}/@${attributeStep(seen, element).text}`,
    }));
    return [{ seen: element, path }, ...attributes];
  });
}

function leafFields(record: SurveyPath): Field[] {
  return flatFields(recordFields(record, true));
}

function summary(survey: Survey, record: SurveyPath | undefined): object {
  const paths = listing(survey).map(({ seen, path }) => {
    return { path, count: seen.count, type: typeOf(fitsOf([seen])), sample: seen.sample.trimEnd() };
  });
  const fields = record
    ? leafFields(record).map(({ path, type, optional, many }) => ({ path, type, optional, many }))
    : [];
  return {
    paths,
    unlisted: survey.unlisted,
    record: record ? { path: record.path, count: record.count, fields } : null,
  };
}

function pathTable(survey: Survey): string {
  const rows = listing(survey).map(({ seen, path }) => [grouped(seen.count), path, seen.sample]);
  return rows.length > 0 ? table([["count", "path", "sample"], ...rows], true) : "";
}

function recordTable(record: SurveyPath): string {
  const rows = leafFields(record).map(({ path, type, many, optional }) => {
    return [path, type, many ? "a list" : optional ? "optional" : "always"];
  });
  const heading = `\nLikely record: ${printable(record.path)} (${grouped(record.count)})\n\n`;
  return heading + table([["field, for select -f", "type", "in a record"], ...rows], false);
}

function table(rows: string[][], startsWithCount: boolean): string {
  const widths = rows[0].map((_, n) => Math.min(Math.max(...rows.map((row) => row[n].length)), WIDEST_PATH));
  const pad = (cell: string, n: number): string =>
    startsWithCount && n === 0 ? cell.padStart(widths[n]) : cell.padEnd(widths[n]);
  return rows.map((row) => `${printable(row.map(pad).join("  ").trimEnd())}\n`).join("");
}
