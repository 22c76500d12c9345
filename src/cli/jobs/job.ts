// What passes between the main thread and the threads that work ahead of it. All of it can be sent to a worker.
import type { Checkpoint } from "../../checkpoint/format.ts";
import type { ReadOptions } from "../../describe/options.ts";
import type { ReadFlags } from "../flags.ts";
import type { Input } from "../input/names.ts";
import type { Warning } from "../input/reader.ts";
import type { Tally } from "../rows/tally.ts";
import type { Rows, Task } from "../rows/task.ts";

/** What all the jobs of one command have in common. */
export interface Setup {
  task: Task;
  flags: ReadFlags;
  /** Made from the flags once, since a DTD may have come from a pipe. */
  options: Omit<ReadOptions, "parser" | "onWarning">;
}

/** To read a whole input. */
export interface InputJob {
  input: Input;
}

export interface InputResult {
  rows: Rows[];
  tally: Tally;
  warnings: Warning[];
}

/** The state that a part is assumed to start in. Its position is ignored. */
export interface Assumption {
  /** A thread keeps its run from one job to the next only while this is the same. */
  id: number;
  state: Checkpoint;
}

/** To read a range of a plain file. The job fails unless the range ends in the state that it is assumed to start in. */
export interface PartJob {
  path: string;
  /** The value for `--source-field`. */
  source: string;
  start: number;
  end: number;
  assumption: Assumption;
}

/** A line, a column and the counts for `limits.entityAmplification`, with the offset that they belong to. */
export type Mileage = Pick<Checkpoint, "line" | "column" | "offset" | "expansion">;

export interface PartResult {
  rows: Rows[];
  /** Matches that were left out for `xsi:nil`. */
  nils: number;
  /** The part's end, counted from its start as from the top of a document. Only the offset is that in the file. */
  end: Mileage;
  /** What the thread's run has met for the first time. See `Findings`. */
  findings: string[];
  /** Whether the part is known to be all ASCII. It is looked at only where the encoding's label may be wrong. */
  isAscii: boolean;
}

export type Job = InputJob | PartJob;
export type ResultOf<J extends Job> = J extends InputJob ? InputResult : PartResult;

/** A message to a worker. The blocks have been written out, and come back to be filled again. */
export interface Order {
  job: Job;
  blocks: ArrayBuffer[];
}

export function byteCount(rows: Rows[]): number {
  return rows.reduce((sum, { bytes }) => sum + bytes.length, 0);
}
