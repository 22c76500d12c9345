import { BatchStream, FUSE, type Fusable, type RunStage, type Upstream } from "./batch-stream.ts";
import type { Feed } from "./feed.ts";
import { Mailbox } from "./mailbox.ts";

/** What a `Transform` does. */
export interface Work<In, Out> {
  /** Starts to make batches of output. It is called once, at the first read or at a cancellation. */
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
  readonly #mailbox = new Mailbox<In>();
  readonly #readable: BatchStream<Out>;
  #input: Upstream<In> = { feed: this.#mailbox };

  constructor(work: Work<In, Out>) {
    super();
    const { runStage } = work;
    this.#readable = new BatchStream(
      () => work.open(this.#input),
      work.signal,
      runStage && ((make) => runStage(this.#input.feed)(make)),
    );
  }

  /** Whether neither side is locked, and the output is in the given state. */
  static isFree<In, Out>(pair: Transform<In, Out>, state: "untouched" | "ended"): boolean {
    return !pair.writable.locked && !pair.readable.locked && BatchStream.cursorOf(pair.#readable)[state];
  }

  override get readable(): ReadableStream<Out> {
    return this.#readable;
  }

  override get writable(): WritableStream<In> {
    return this.#mailbox.writable;
  }

  [FUSE](take: () => Upstream<In>): BatchStream<Out> | undefined {
    if (!Transform.isFree(this, "untouched") || this.#mailbox.used) return;
    this.writable.getWriter();
    this.#input = take();
    return this.#readable;
  }
}
