import { type Input, sourceName } from "../input/names.ts";
import { regularFile } from "../input/open.ts";
import type { Reader } from "../input/reader.ts";
import type { Pool } from "../jobs/pool.ts";
import { threadsFor } from "../jobs/threads.ts";
import { takeWorkers } from "../jobs/workers.ts";
import { Gatherer } from "./gatherer.ts";
import { emptyTally, mergeTallies, type Tally, warnOfTally } from "./tally.ts";
import { createStage, type Rows, type Task } from "./task.ts";

/** The rows of all the inputs, in order, and then the warnings about them. `jobs` is the most threads to use. */
export async function* rowsOf(task: Task, inputs: Input[], reader: Reader, jobs?: number): AsyncGenerator<Rows> {
  // With a limit, most of the work done ahead would be thrown away.
  const threads = task.limit === undefined ? threadsFor(inputs, jobs) : 1;
  const { parser, onWarning, ...options } = reader.options;
  const setup = { task, flags: reader.flags, options };
  const workers = threads > 1 ? await takeWorkers(threads - 1) : undefined;
  const pool = workers && new (await import("../jobs/index.ts")).Pool(setup, workers);
  try {
    yield* rowsWith(pool, task, inputs, reader);
  } finally {
    pool?.close();
  }
}

/** The rows and the warnings are the same with a pool and without. */
export async function* rowsWith(
  pool: Pool | undefined,
  task: Task,
  inputs: Input[],
  reader: Reader,
): AsyncGenerator<Rows> {
  const shared = pool && new (await import("../jobs/index.ts")).SharedInputs(pool, task, inputs, reader);
  let tally = emptyTally();
  for (const [index, input] of inputs.entries()) {
    const limit = task.limit === undefined ? undefined : task.limit - tally.records;
    const own = (shared && (yield* shared.read(index))) ?? (yield* readAlone({ ...task, limit }, input, reader));
    tally = mergeTallies(tally, own);
    if (tally.records === task.limit) break;
  }
  warnOfTally(tally, inputs.length > 1 ? "xmlsift" : reader.name);
}

async function* readAlone(task: Task, input: Input, reader: Reader): AsyncGenerator<Rows, Tally> {
  const stage = createStage(task, reader.options, sourceName(input));
  if (task.limit === undefined && regularFile(input) !== undefined) {
    const gatherer = new Gatherer(stage);
    try {
      for await (const batch of reader.read(input, gatherer)) for (const rows of batch) yield rows;
    } catch (error) {
      yield* gatherer.rest();
      throw error;
    }
    yield* gatherer.rest();
    return stage.tally;
  }
  let count = 0;
  for await (const batch of reader.read(input, stage)) {
    yield* batch;
    for (const rows of batch) count += rows.count;
    // Reading stops at the limit, so a fault beyond it is none.
    if (count === task.limit) break;
  }
  return stage.tally;
}
