// Does one job on a file, off the page's thread. Its updates are few and small, whatever the size of the file.
import { type ParseOptions, records, type XmlError } from "../../src/index.ts";
import { buildSelector, likelyRecord, recordFields, Survey, type SurveyPath } from "../../src/inspect/index.ts";
import { lenient } from "../../src/lenient/index.ts";
import { results } from "../../src/stream/results.ts";
import { cellOf, columnsOf } from "./columns.ts";
import type { Extracted, ExtractJob, PathSummary, Row, Surveyed, SurveyJob, Update } from "./jobs.ts";

const UPDATE_EVERY_MS = 150;
const MOST_PATHS = 2000;
const ROWS_SHOWN = 50;

interface Task<Found> {
  run(options: ParseOptions): Promise<unknown>;
  found(): Found;
}

function survey({ file }: SurveyJob): Task<Surveyed> {
  const stage = new Survey(MOST_PATHS);
  const summary = (seen: SurveyPath): PathSummary => {
    const { path, name, depth, count, sample } = seen;
    return { path, name, depth, count, sample, fields: recordFields(seen, true) };
  };
  return {
    run: (options) => results(file, options, () => stage).toArray(),
    found: () => ({
      paths: stage.paths.map(summary),
      likelyRecord: likelyRecord(stage)?.path,
      unlisted: stage.unlisted,
    }),
  };
}

function extract({ file, path, fields }: ExtractJob): Task<Extracted> {
  const columns = columnsOf(fields);
  const first: Row[] = [];
  /** A ring of the latest records. Only those still here at an update are turned to text. */
  const ring: unknown[] = [];
  let count = 0;
  let skipped = 0;
  let whySkipped = "";

  const row = (index: number): Row => [
    (index + 1).toLocaleString("en"),
    ...columns.map((column) => cellOf(ring[index % ROWS_SHOWN], column)),
  ];
  const onRecordError = (error: XmlError): void => {
    if (skipped++ === 0) whySkipped = error.message;
  };
  return {
    async run(options) {
      for await (const record of records(file, buildSelector(path, fields), { ...options, onRecordError })) {
        ring[count % ROWS_SHOWN] = record;
        if (count < ROWS_SHOWN) first.push(row(count));
        count++;
      }
    },
    found: () => ({ count, first, latest: ring.map((_, n) => row(count - ring.length + n)), skipped, whySkipped }),
  };
}

self.onmessage = async ({ data: job }: MessageEvent<SurveyJob | ExtractJob>) => {
  const task = job.kind === "survey" ? survey(job) : extract(job);
  const started = performance.now();
  let updated = started;
  let bytes = 0;

  const update = (done: boolean, error?: string): void => {
    const seconds = (performance.now() - started) / 1000;
    postMessage({ found: task.found(), bytes, seconds, done, error } satisfies Update<unknown>);
    updated = performance.now();
  };
  const onProgress = (progress: { bytes: number }): void => {
    bytes = progress.bytes;
    if (performance.now() - updated >= UPDATE_EVERY_MS) update(false);
  };
  try {
    await task.run({ parser: job.lenient ? lenient() : undefined, onProgress });
    update(true);
  } catch (error) {
    update(true, (error as Error).message);
  }
};
