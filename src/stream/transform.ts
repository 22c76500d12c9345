import { BatchStream, FUSE, type Fusable, type RunStage, type Upstream } from "./batch-stream.ts";
import type { Feed } from "./feed.ts";
import { FlushableFeed } from "./flush.ts";
import { WritableFeed } from "./writable-feed.ts";

/** What a `Transform` does. */
export interface Work<In, Out> {
  /** Starts to make batches of output. `open` is called once, at the first read or at a cancellation. */
  open(input: Upstream<In>): Feed<Out[]>;
  /** A parser can also run a stage of the next operator's on its tokens, in place of `open`. */
  runStage?(input: Feed<In>): RunStage;
  signal?: AbortSignal;
}

/**
 * A `TransformStream` that reads its input only as its output is read, and delivers all earlier output before an
 * error, where the runtime's own would discard it. It fuses with this library's other streams.
 */
export class Transform<In, Out> extends TransformStream<In, Out> implements Fusable<In, Out> {
  readonly #written = new WritableFeed<In>(() => this.#flushable?.flush());
  #flushable: FlushableFeed<unknown> | undefined;
  readonly #readable: BatchStream<Out>;
  #input: Upstream<In> = { feed: this.#written };

  constructor(work: Work<In, Out>) {
    super();
    // A transfer would send the runtime's own two sides, which copy their input. With one of them locked, it throws.
    super.readable.getReader();
    const { runStage } = work;
    const flushable = <T>(batches: Feed<T[]>): Feed<T[]> => {
      if (this.#input.feed !== this.#written) return batches;
      const feed = new FlushableFeed(batches);
      this.#flushable = feed;
      return feed;
    };
    this.#readable = new BatchStream(
      () => flushable(work.open(this.#input)),
      work.signal,
      runStage && ((make) => flushable(runStage(this.#input.feed)(make))),
    );
  }

  /** Whether nobody uses the pair, and its output is in the given state. */
  static isFree<In, Out>(pair: Transform<In, Out>, state: "untouched" | "ended"): boolean {
    // Node's `pipeline` never releases its writer, so that lock means nothing once the output has ended.
    const isWritten = state === "untouched" && pair.writable.locked;
    return !isWritten && !pair.readable.locked && BatchStream.itemsOf(pair.#readable)[state];
  }

  override get readable(): ReadableStream<Out> {
    return this.#readable;
  }

  override get writable(): WritableStream<In> {
    return this.#written.writable;
  }

  [FUSE](take: () => Upstream<In>): BatchStream<Out> | undefined {
    if (!Transform.isFree(this, "untouched") || this.#written.used) return;
    this.writable.getWriter();
    this.#input = take();
    return this.#readable;
  }
}
