// Shares one large file among threads. The main thread makes one true pass over it, which gives every warning and error.
// Other threads read the parts ahead of that pass, each from a guessed place in an assumed state. The pass takes a part's
// rows and jumps over it only if the guess proves right and the part held nothing that it has not met. Otherwise it just reads on.
import { closeSync, fstatSync, openSync } from "node:fs";
import type { Checkpoint } from "../../checkpoint/format.ts";
import { resolveLimits } from "../../common/limits.ts";
import type { ReadOptions } from "../../describe/options.ts";
import { Turns } from "../../stream/turns.ts";
import type { Watcher } from "../input/reader.ts";
import type { Tally } from "../rows/tally.ts";
import type { Rows, Task } from "../rows/task.ts";
import { Cutter } from "./cutter.ts";
import { FilePass } from "./file-pass.ts";
import type { Assumption, Mileage, PartJob, PartResult } from "./job.ts";
import type { Pool, Ticket } from "./pool.ts";

/** The pass reads this much at a time while it does not know where to cut. */
const STEP_ALONE = 131_072;
/** A search for a cut gives up after the length of this many parts. */
const SEARCHED_PARTS = 4;

let assumptions = 0;

/** Where a part ends in its file, given where it starts, and its end as counted from there. */
function after(start: Mileage, end: Mileage): Mileage {
  return {
    line: start.line + end.line - 1,
    column: end.line === 1 ? start.column + end.column - 1 : end.column,
    offset: end.offset,
    expansion: [start.expansion[0] + end.expansion[0], start.expansion[1] + end.expansion[1]],
  };
}

export class SharedFile {
  private readonly pass: FilePass;
  private readonly cutter: Cutter;
  private readonly turns = new Turns();
  /** The parts ahead of the pass, in order. */
  private tickets: Ticket<PartJob>[] = [];
  private assumption: Assumption | undefined;
  /** The checkpoint at the cut that the pass has come to, unless that was guessed wrongly. */
  private here: Checkpoint | undefined;
  /** Set where a search has found no cut. No more parts are planned until the pass has read up to here. */
  private searchedTo: number | undefined;
  private readonly jumped = { records: 0, nils: 0 };

  constructor(
    private readonly pool: Pool,
    task: Task,
    private readonly options: ReadOptions,
    private readonly file: Pick<PartJob, "path" | "source">,
  ) {
    this.pass = new FilePass(task, options, file.source);
    this.cutter = new Cutter(file.path);
  }

  get tally(): Tally {
    const { tally } = this.pass;
    return { ...tally, records: tally.records + this.jumped.records, nils: tally.nils + this.jumped.nils };
  }

  async *rows({ onBatch, follow }: Watcher): AsyncGenerator<Rows[]> {
    const { pass, cutter } = this;
    const fd = openSync(this.file.path, "r");
    try {
      const { size } = fstatSync(fd);
      const onProgress = follow(size);
      pass.onBatch = (tokens, depth) => {
        onBatch(tokens);
        // There is nothing to learn while the cuts are right.
        if (!this.here) cutter.learn(tokens, depth);
        onProgress?.({ bytes: pass.offset });
      };
      for (let isAll = false; !isAll; onProgress?.({ bytes: pass.offset })) {
        this.plan();
        if (this.tickets.length > 0) yield* this.nextPart(fd);
        else isAll = yield* this.readToNextCut(fd);
      }
      yield* this.paced(pass.finish());
    } finally {
      this.pool.drop(this.tickets);
      closeSync(fd);
    }
  }

  /** Adds jobs for the parts ahead, for as long as cuts can be found. */
  private plan(): void {
    const { pool, tickets, assumption } = this;
    while (assumption && (this.here || tickets.length > 0) && !this.searchedTo && tickets.length < pool.capacity) {
      const start = tickets.at(-1)?.job.end ?? this.pass.offset;
      const end = this.cutFrom(start + pool.partBytes);
      if (end !== undefined) tickets.push(pool.add({ ...this.file, start, end, assumption }));
    }
  }

  private cutFrom(start: number): number | undefined {
    const end = start + SEARCHED_PARTS * this.pool.partBytes;
    const cut = this.cutter.find(start, end, this.pass.encoding);
    if (cut === undefined) this.searchedTo = end;
    return cut;
  }

  /** Where no part is planned, the pass learns where to cut and what state to assume. Returns whether the file has ended. */
  private async *readToNextCut(fd: number): AsyncGenerator<Rows[], boolean> {
    const { pass, cutter } = this;
    const start = pass.offset + Math.min(STEP_ALONE, this.pool.partBytes);
    const cut = cutter.hasChosen && !this.searchedTo ? this.cutFrom(start) : undefined;
    const end = cut ?? this.searchedTo ?? start;
    if (this.searchedTo) cutter.forget();
    this.searchedTo = this.here = undefined;
    yield* this.paced(pass.read(fd, end));
    if (cut !== undefined) this.here = pass.here();
    if (this.here) this.assume(this.here);
    return pass.offset < end;
  }

  /** Has the parts ahead read again, by new runs that start in this state. */
  private assume(state: Checkpoint): void {
    const assumption = { id: ++assumptions, state };
    this.assumption = assumption;
    this.pool.drop(this.tickets);
    this.tickets = this.tickets.map(({ job }) => this.pool.add({ ...job, assumption }));
  }

  private async *nextPart(fd: number): AsyncGenerator<Rows[]> {
    const { pass, pool, here: start } = this;
    const ticket = this.tickets.shift() as Ticket<PartJob>;
    const { end, assumption } = ticket.job;
    const result = await pool.take(ticket);
    const wasRight = pass.isSameState(start, assumption.state);
    if (start && result && wasRight && this.mayJump(start, result)) {
      pool.judge(true);
      this.jump(start, result);
      yield result.rows;
      return;
    }
    if (result) pool.judge(false);
    // A run that has read a part in the wrong state has findings that it will not report when it truly meets them.
    if (result && !wasRight) this.assume(assumption.state);
    yield* this.paced(pass.read(fd, end));
    if (result && wasRight) for (const finding of result.findings) pass.findings.add(finding);
    const here = pass.here();
    this.here = here;
    // A new state at two cuts in a row is that of a new section of the file.
    if (here && !wasRight && pass.isSameState(here, start)) this.assume(here);
  }

  /** Whether reading a part would give the pass nothing but the part's rows. */
  private mayJump({ expansion: [read, produced] }: Mileage, { findings, isAscii, end }: PartResult): boolean {
    const { pass } = this;
    const expanded = end.expansion[1];
    if (expanded > 0 && produced + expanded > resolveLimits(this.options.limits).entityAmplification * read)
      return false;
    return (isAscii || !pass.doubtsLabel) && findings.every((finding) => pass.findings.has(finding));
  }

  private jump(start: Checkpoint, { rows, nils, end }: PartResult): void {
    this.here = { ...start, ...after(start, end) };
    this.pass.jumpTo(this.here);
    for (const { count } of rows) this.jumped.records += count;
    this.jumped.nils += nils;
  }

  /** Gives the event loop its turns, in which signals are heard and the workers get their next jobs. */
  private async *paced(batches: Iterable<Rows[]>): AsyncGenerator<Rows[]> {
    for (const batch of batches) {
      if (batch.length > 0) yield batch;
      const turn = this.turns.due();
      if (turn) await turn;
    }
  }
}
