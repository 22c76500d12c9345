// Reads a command's inputs with several threads: small ones whole, and large plain files in parts.
import { optionObstacle } from "../../checkpoint/range.ts";
import { statOf } from "../input/files.ts";
import { type Input, sourceName } from "../input/names.ts";
import { regularFile } from "../input/open.ts";
import type { Reader } from "../input/reader.ts";
import { plainFile } from "../input/unpack.ts";
import type { Tally } from "../rows/tally.ts";
import type { Rows, Task } from "../rows/task.ts";
import type { InputJob } from "./job.ts";
import type { Pool, Ticket } from "./pool.ts";
import { SharedFile } from "./shared-file.ts";

/** A file is cut only if it has at least this many parts. A smaller one is a job as a whole. */
const LEAST_PARTS = 4;

export class SharedInputs {
  /** By the index of the input: the jobs that have been added and not taken. */
  private readonly tickets = new Map<number, Ticket<InputJob>>();
  private planned = 0;

  constructor(
    private readonly pool: Pool,
    private readonly task: Task,
    private readonly inputs: Input[],
    private readonly reader: Reader,
  ) {}

  /**
   * Gives the rows and warnings of the input with this index, and returns its tally. Ask for each in turn. It gives
   * and returns nothing for an input that the caller must read itself.
   */
  async *read(index: number): AsyncGenerator<Rows, Tally | undefined> {
    const { pool, reader } = this;
    const input = this.inputs[index];
    this.plan(index);
    const ticket = this.tickets.get(index);
    this.tickets.delete(index);
    const result = ticket && (await pool.take(ticket));
    if (result) {
      pool.judge(true);
      reader.replay(input, result.warnings);
      yield* result.rows;
      return result.tally;
    }
    const file = ticket ? undefined : this.sharedFile(input);
    if (!file) return undefined;
    for await (const batch of reader.readWith(input, (watcher) => file.rows(watcher))) yield* batch;
    return file.tally;
  }

  /** Adds jobs for the inputs from `index` on, up to the first that is no job. Results would only pile up behind that. */
  private plan(index: number): void {
    const { pool, inputs, tickets } = this;
    this.planned = Math.max(this.planned, index);
    while (this.planned < inputs.length && tickets.size < pool.capacity && this.isJob(inputs[this.planned])) {
      tickets.set(this.planned, pool.add({ input: inputs[this.planned] }));
      this.planned++;
    }
  }

  /** A job that fails is read again, which a pipe or a URL cannot be. */
  private isJob(input: Input): boolean {
    const path = regularFile(input);
    if (path === undefined) return false;
    return input.entry !== undefined || (statOf(path)?.size ?? 0) < LEAST_PARTS * this.pool.partBytes;
  }

  private sharedFile(input: Input): SharedFile | undefined {
    const { options } = this.reader;
    const path = optionObstacle(options) ? undefined : plainFile(input);
    if (path === undefined) return undefined;
    try {
      return new SharedFile(this.pool, this.task, options, { path, source: sourceName(input) });
    } catch (error) {
      // The paths allow no checkpoints.
      if (error instanceof TypeError || error instanceof SyntaxError) return undefined;
      throw error;
    }
  }
}
