import { type Input, sourceName } from "../input/names.ts";
import type { Reader } from "../input/reader.ts";
import { emptyTally, mergeTallies, warnOfTally } from "./tally.ts";
import { prepare, type Rows, type Task } from "./task.ts";

/** The rows of all the inputs, in order, and then the warnings about them. */
export async function* rowsOf(task: Task, inputs: Input[], reader: Reader): AsyncGenerator<Rows> {
  let tally = emptyTally();
  let left = task.limit;
  for (const input of inputs) {
    const stage = prepare({ ...task, limit: left }).stage(reader.options, sourceName(input));
    for await (const batch of reader.read(input, stage)) {
      yield* batch;
      // Reading stops at the limit, so a fault beyond it is none.
      if (left !== undefined) left -= batch.reduce((sum, { count }) => sum + count, 0);
      if (left === 0) break;
    }
    tally = mergeTallies(tally, stage.tally);
    if (left === 0) break;
  }
  warnOfTally(tally, inputs.length > 1 ? "xmlsift" : reader.name);
}
