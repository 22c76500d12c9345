import { RECORD_BYTES } from "../build/delivery.ts";
import { objectArray } from "../common/objects.ts";
import type { Stage } from "../scan/stage.ts";
import type { Tokens } from "../scan/tokens.ts";
import { takeOutput } from "../stream/drive.ts";
import { DONE, type Feed, type Read } from "../stream/feed.ts";
import { type Checkpoint, noCheckpoint } from "./format.ts";
import type { Reading } from "./reading.ts";
import type { Snapshot } from "./run.ts";

/** Some records, and the place just after them. */
export interface Batch<T> {
  items: T[];
  /** Reading it throws where no checkpoint can be had, with the reason. */
  readonly checkpoint: Checkpoint;
}

function batchOf<T>(items: T[], make: () => Checkpoint): Batch<T> {
  let checkpoint: Checkpoint | undefined;
  return {
    items,
    get checkpoint() {
      checkpoint ??= make();
      return checkpoint;
    },
  };
}

/** Lets a run's records gather in its output, and cuts that into batches. With `follow`, each ends at a checkpoint. */
export class Batcher<T> implements Stage<Batch<T>> {
  out: Batch<T>[] = objectArray();
  private reading: Reading<T> | undefined;
  /**
   * The latest place between two records, and how many records came before it. It is noted as records come, since only
   * the end of the input or an error shows which was the last. Its position is worked out once for each window.
   */
  private restIndex = -1;
  private snapshot: Snapshot | undefined;
  private rested = 0;
  private place: (() => Checkpoint) | undefined;

  /** With an `obstacle`, a batch does not wait for a checkpoint, and that is the reason why it may have none. */
  constructor(
    private readonly run: Stage<T>,
    private readonly size: number,
    private readonly obstacle?: string,
  ) {}

  follow(reading: Reading<T>): this {
    const { run } = reading;
    this.reading = reading;
    run.restsFrom = this.size;
    // Records that wait beyond the size of a batch are held by the match around them, and so count toward `openBytes`.
    let counted = this.size;
    let surplus = 0;
    run.delivery.onEmit = (match) => {
      if (this.obstacle || run.out.length <= counted) return;
      counted = run.out.length;
      surplus += match.size + RECORD_BYTES;
      if (!run.atRest) run.host.check(surplus, match);
    };
    run.onRest = (index) => {
      counted = this.size;
      surplus = 0;
      this.restIndex = index;
      this.snapshot = run.snapshot();
      this.rested = run.out.length;
      // The run stops, so that no callback for a later record comes before this batch has been stored.
      return this.rested >= this.size;
    };
    return this;
  }

  consume(tokens: Tokens): PromiseLike<unknown> | undefined {
    try {
      return this.run.consume(tokens);
    } finally {
      this.cutFullBatches();
    }
  }

  end(): void {
    this.run.end();
  }

  /** The batches of this stage, with the last few records before its end or its error. */
  complete(batches: Feed<Batch<T>[]>): Feed<Batch<T>[]> {
    let ending: (() => Read<never>) | undefined;
    const finish = (error: () => unknown): Read<Batch<T>[]> => {
      this.cutFullBatches();
      if (this.rested > 0) this.cut(this.rested, error);
      // Records inside a match that never ended have no checkpoint, and the error that stopped it is the reason.
      if (this.run.out.length > 0) this.cut(this.run.out.length, error);
      return { done: false, value: takeOutput(this) };
    };
    return {
      read: async () => {
        if (ending) return ending();
        try {
          const read = await batches.read();
          if (!read.done) return read;
          ending = () => DONE;
          return finish(this.lack);
        } catch (error) {
          batches.cancel(error);
          ending = () => {
            throw error;
          };
          return finish(this.reading ? () => error : this.lack);
        }
      },
      cancel: (reason) => batches.cancel(reason),
    };
  }

  private readonly lack = (): Error => noCheckpoint(this.obstacle ?? "the batch ends inside an entity's text");

  private cutFullBatches(): void {
    const { reading, snapshot, size, run } = this;
    if (reading && snapshot) this.place = reading.placeAt(this.restIndex, snapshot);
    this.snapshot = undefined;
    if (this.obstacle) while (run.out.length >= size) this.cut(size, this.lack);
    else if (this.rested >= size) this.cut(this.rested, this.lack);
  }

  /** Makes a batch of the first `count` records. Where those do not end at a checkpoint, asking for it throws `error`. */
  private cut(count: number, error: () => unknown): void {
    const { place, rested, run } = this;
    const items = count === run.out.length ? takeOutput(run) : run.out.splice(0, count);
    const refuse = (): never => {
      throw error();
    };
    this.out.push(batchOf(items, place && count === rested ? place : refuse));
    this.rested = Math.max(rested - count, 0);
  }
}
