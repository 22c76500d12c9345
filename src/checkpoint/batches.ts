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

/** Gathers a run's records into batches of `size`. With `follow`, each batch ends at a checkpoint. */
export class Batcher<T> implements Stage<Batch<T>> {
  out: Batch<T>[] = objectArray();
  private items: T[] = objectArray();
  private reading: Reading<T> | undefined;
  /**
   * The latest place between two records, and how many of the items came before it. It is noted as records come,
   * since only the end of the input or an error shows which was the last. It becomes a checkpoint once for each window.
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
    run.onRest = (index) => {
      this.restIndex = index;
      this.snapshot = run.snapshot();
      this.rested = this.items.length + run.out.length;
      // The run stops, so that no callback for a later record comes before this batch has been stored.
      return this.rested >= this.size;
    };
    return this;
  }

  consume(tokens: Tokens): PromiseLike<unknown> | undefined {
    if (this.reading) this.reading.run.restsFrom = this.size - this.items.length;
    try {
      return this.run.consume(tokens);
    } finally {
      this.gather();
    }
  }

  end(): void {
    this.run.end();
  }

  /** The batches of this stage, with the last few records before its end or its error. */
  complete(batches: Feed<Batch<T>[]>): Feed<Batch<T>[]> {
    let ending: (() => Read<never>) | undefined;
    const finish = (error: () => unknown): Read<Batch<T>[]> => {
      this.gather();
      if (this.rested > 0) this.cut(this.rested, error);
      // Records inside a match that never ended have no checkpoint, and the error that stopped it is the reason.
      if (this.items.length > 0) this.cut(this.items.length, error);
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

  private gather(): void {
    const { reading, snapshot, size } = this;
    const records = takeOutput(this.run);
    if (this.items.length === 0) this.items = records;
    else for (let n = 0; n < records.length; n++) this.items.push(records[n]);
    if (reading && snapshot) this.place = reading.placeAt(this.restIndex, snapshot);
    this.snapshot = undefined;
    if (this.obstacle) while (this.items.length >= size) this.cut(size, this.lack);
    else if (this.rested >= size) this.cut(this.rested, this.lack);
  }

  /** Makes a batch of the first `count` items. */
  private cut(count: number, error: () => unknown): void {
    const { place, rested } = this;
    let { items } = this;
    if (count === items.length) this.items = objectArray();
    else items = items.splice(0, count);
    const refuse = (): never => {
      throw error();
    };
    this.out.push(batchOf(items, place && count === rested ? place : refuse));
    this.rested = Math.max(rested - count, 0);
  }
}
