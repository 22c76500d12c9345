// Runs the stages of `convert` and `select` in this process, which is far quicker than running the command.
import { frame } from "../../src/cli/output/formats.ts";
import { createStage } from "../../src/cli/rows/task.ts";
import { likelyRecord, Survey } from "../../src/inspect/index.ts";
import { lineage } from "../../src/inspect/record.ts";
import { tableColumns } from "../../src/inspect/table.ts";
import { results } from "../../src/stream/results.ts";

type Source = string | string[] | Uint8Array[];

export async function surveyOf(source: Source, options = {}): Promise<Survey> {
  const survey = new Survey();
  await results(source, options, () => survey).toArray();
  return survey;
}

export async function outputOf(task, source: Source, options = {}): Promise<string> {
  const pieces: Buffer[] = [];
  const rows = results(source, options, () => createStage(task, options, "a.xml"));
  for await (const piece of frame(rows, task)) pieces.push(Buffer.from(piece));
  return Buffer.concat(pieces).toString();
}

/** What `convert` writes. The record is the root's first child, or else the likely one. */
export async function converted(source: Source, format = "ndjson", options = {}): Promise<string> {
  const survey = await surveyOf(source, options);
  const record = survey.paths[1] ?? likelyRecord(survey);
  const columns = tableColumns([record], []);
  const paths = [lineage(record).reverse()];
  return outputOf({ command: "convert", paths, recordColumns: columns, columns, format }, source, options);
}

export function parsed(ndjson: string): unknown[] {
  return JSON.parse(`[${ndjson.trimEnd().replaceAll("\n", ",")}]`);
}
