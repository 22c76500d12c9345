// Has threads work ahead of the main thread, which takes their results in order.
import { availableParallelism } from "node:os";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { MIB } from "../../common/limits.ts";
import { optimiseLess } from "../engine.ts";
import { BLOCK_BYTES, spareBlocks } from "../output/spares.ts";
import {
  byteCount,
  type InputResult,
  type Job,
  type Order,
  type PartResult,
  type ResultOf,
  type Setup,
} from "./job.ts";
import { JobRunner } from "./runner.ts";

/** A worker has this many jobs at most, so that it need not wait while the main thread is busy with one. */
const JOBS_IN_HAND = 3;
/** No job is begun while results of this size wait for their turn, as they do when the output is read slowly. */
const MOST_WAITING_BYTES = 32 * MIB;
/** After this many results in a row that were of no use, the threads rest, and each time for longer. */
const PATIENCE = 16;

type Result = InputResult | PartResult;

const enum Status {
  Waiting,
  Begun,
  Done,
  Dropped,
}

/** A job's place in the pool. */
export interface Ticket<J extends Job = Job> {
  readonly job: J;
  status: Status;
  result?: Result;
}

interface Thread {
  worker: Worker;
  isReady: boolean;
  /** In the order in which it will answer them. */
  tickets: Ticket[];
  /** How many blocks of rows it has handed over and not got back. */
  owed: number;
}

export class Pool {
  /** How many jobs should be in the pool, for no thread to go idle. */
  readonly capacity: number;
  /** About how many bytes of a large file make one job. */
  readonly partBytes: number = 2 * MIB;
  private threads: Thread[];
  private readonly waiting: Ticket[] = [];
  private waitingBytes = 0;
  private misses = 0;
  /** How many more jobs the main thread does by itself before any other is begun. */
  private rest = 0;
  private readonly runner: JobRunner;
  private wake: (() => void) | undefined;

  constructor(setup: Setup, workers: Worker[]) {
    this.capacity = 2 * JOBS_IN_HAND * (workers.length + 1);
    this.runner = new JobRunner(setup);
    this.threads = workers.map((worker) => this.employ(worker, setup));
    if (workers.length + 1 >= availableParallelism()) workers.at(-1)?.once("message", optimiseLess);
  }

  add<J extends Job>(job: J): Ticket<J> {
    const ticket = { job, status: Status.Waiting };
    this.waiting.push(ticket);
    this.handOut();
    return ticket;
  }

  /**
   * The result of the earliest job. It is undefined if the job has failed or nobody has begun it, and the caller must
   * then do the work itself. While a worker has the job, this thread does later ones.
   */
  async take<J extends Job>(ticket: Ticket<J>): Promise<ResultOf<J> | undefined> {
    // The workers' answers come in, and their next jobs go out, only between turns.
    await nextTurn();
    while (ticket.status === Status.Begun) {
      const later = this.mayBegin && this.misses === 0 ? this.waiting.shift() : undefined;
      if (later) await this.doHere(later);
      else await new Promise<void>((resolve) => (this.wake = resolve));
    }
    const { status, result } = ticket;
    if (status === Status.Waiting && this.rest > 0) this.rest--;
    if (status === Status.Done && !result) this.judge(false);
    this.drop([ticket]);
    return result as ResultOf<J> | undefined;
  }

  /** Says whether the result that was taken last has been of use. */
  judge(wasUsed: boolean): void {
    this.misses = wasUsed ? 0 : this.misses + 1;
    this.rest = this.misses > PATIENCE ? this.misses : 0;
  }

  /** Forgets jobs, and any results that they have or will have. */
  drop(tickets: Ticket[]): void {
    for (const ticket of tickets) {
      if (ticket.status === Status.Waiting) this.waiting.splice(this.waiting.indexOf(ticket), 1);
      if (ticket.result) this.waitingBytes -= byteCount(ticket.result.rows);
      ticket.status = Status.Dropped;
      ticket.result = undefined;
    }
    this.handOut();
  }

  close(): void {
    for (const { worker } of this.threads.splice(0)) void worker.terminate();
  }

  private get mayBegin(): boolean {
    return this.rest === 0 && this.waitingBytes < MOST_WAITING_BYTES;
  }

  private handOut(): void {
    for (let inHand = 0; inHand < JOBS_IN_HAND; inHand++) {
      for (const thread of this.threads) {
        const { worker, isReady, tickets } = thread;
        const ticket = isReady && tickets.length === inHand && this.mayBegin ? this.waiting.shift() : undefined;
        if (!ticket) continue;
        ticket.status = Status.Begun;
        tickets.push(ticket);
        const blocks = spareBlocks(thread.owed);
        thread.owed -= blocks.length;
        worker.postMessage({ job: ticket.job, blocks } satisfies Order, blocks);
      }
    }
  }

  private async doHere(ticket: Ticket): Promise<void> {
    ticket.status = Status.Begun;
    this.settle(ticket, await this.runner.run(ticket.job));
    await nextTurn();
  }

  private settle(ticket: Ticket, result: Result | undefined): void {
    if (ticket.status === Status.Dropped) return;
    ticket.status = Status.Done;
    ticket.result = result;
    if (result) this.waitingBytes += byteCount(result.rows);
    this.wake?.();
  }

  /** A worker that cannot start, or that dies, costs only time, since its jobs fall to the main thread. */
  private employ(worker: Worker, setup: Setup): Thread {
    const thread: Thread = { worker, isReady: false, tickets: [], owed: 0 };
    const retire = (): void => {
      this.threads = this.threads.filter((other) => other !== thread);
      for (const ticket of thread.tickets.splice(0)) this.settle(ticket, undefined);
    };
    worker.on("error", retire).on("exit", retire);
    worker.on("message", (result: Result | undefined) => {
      const ticket = thread.tickets.shift();
      if (ticket) this.settle(ticket, result);
      thread.owed += result?.rows.filter(({ bytes }) => bytes.buffer.byteLength === BLOCK_BYTES).length ?? 0;
      thread.isReady = true;
      this.handOut();
    });
    worker.postMessage(setup);
    return thread;
  }
}
