import { objectArray } from "../common/objects.ts";
import { DONE, type Feed, type Read } from "./feed.ts";

/** Hands out the items of batches one at a time, and sees to errors, cancellation and signals. */
export class ItemFeed<T> implements Feed<T> {
  private batch: T[] = objectArray();
  private at = 0;
  private batches: Feed<T[]> | undefined;
  ended = false;
  failure: { error: unknown } | undefined;
  /** Settles when the next batch has come, or when none will. */
  private refilled: Promise<void> | undefined;
  private wake: (() => void) | undefined;
  readonly signals: AbortSignal[] = [];
  /** Is called once, when the feed has no more items to give. */
  onEnd: ((failure: { error: unknown } | undefined) => void) | undefined;

  constructor(
    /** Opens the batches. It is called once, when the first item is wanted or when the feed is cancelled before that. */
    private readonly open: () => Feed<T[]>,
  ) {}

  get untouched(): boolean {
    return !this.batches && !this.ended;
  }

  read(): Read<T> | Promise<Read<T>> {
    if (this.at < this.batch.length) return { done: false, value: this.batch[this.at++] };
    if (this.ended) return this.failure ? Promise.reject(this.failure.error) : DONE;
    const idle = !this.refilled;
    this.refilled ??= new Promise((wake) => {
      this.wake = wake;
    });
    const next = this.refilled.then(() => this.read());
    if (idle) this.refill();
    return next;
  }

  cancel(reason: unknown): void {
    if (this.ended) return;
    this.stop();
    try {
      this.batches ??= this.open();
      this.batches.cancel(reason);
    } catch {
      // A source that cannot be opened has nothing to cancel.
    }
  }

  /** Fails with the signal's reason once it aborts, even in the middle of a batch or of a stalled read. */
  watch(signal: AbortSignal | undefined): void {
    if (!signal || this.ended) return;
    this.signals.push(signal);
    signal.addEventListener("abort", this);
    if (signal.aborted) this.handleEvent();
  }

  handleEvent(): void {
    this.fail(this.signals.find((signal) => signal.aborted)?.reason);
  }

  /** Ends the items, and leaves the source as it is. */
  stop(): void {
    if (this.ended) return;
    this.ended = true;
    this.take(objectArray());
    for (const signal of this.signals) signal.removeEventListener("abort", this);
    this.onEnd?.(this.failure);
  }

  /** Ends with an error, and cancels the source with it. */
  fail(error: unknown): void {
    if (!this.ended) this.failure = { error };
    this.cancel(error);
  }

  private take(batch: T[]): void {
    this.batch = batch;
    this.at = 0;
    this.refilled = undefined;
    this.wake?.();
  }

  private async refill(): Promise<void> {
    this.batch = objectArray();
    try {
      this.batches ??= this.open();
      const { done, value } = await this.batches.read();
      if (done) this.stop();
      else if (!this.ended) this.take(value);
    } catch (error) {
      this.fail(error);
    }
  }
}

/** An async iterator over a feed. Leaving it early calls `leave`. */
export function iterate<T>(feed: Feed<T>, leave: (reason: unknown) => unknown): AsyncIterableIterator<T> {
  let left = false;
  return {
    next: () => Promise.resolve(left ? DONE : feed.read()),
    async return(reason) {
      left = true;
      await leave(reason);
      return DONE;
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
