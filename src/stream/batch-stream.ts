import { ignore } from "../common/objects.ts";
import type { Stage } from "../scan/stage.ts";
import type { Feed, Read } from "./feed.ts";
import { ItemFeed, iterate } from "./item-feed.ts";
import { tee } from "./tee.ts";

/** Runs a stage straight on a parser's tokens. `make` is given the parser's options. */
export type RunStage = <U>(make: (options: object) => Stage<U>) => Feed<U[]>;

/** What an operator reads from: either the items of `feed`, or the tokens that `runStage` gives it. */
export interface Upstream<T> {
  feed: Feed<T>;
  /** Present where the input is a parser that has not started, so that no events need be made. */
  runStage?: RunStage;
}

/** The method by which this library's operators take their input without a pipe. */
export const FUSE: unique symbol = Symbol("fuse");

export interface Fusable<In, Out> {
  /** Gives the operator's readable side, or undefined if the operator has been used already. `take` locks the input. */
  [FUSE](take: () => Upstream<In>): BatchStream<Out> | undefined;
}

/** The side of a `BatchStream` that the runtime drives. */
class NativeSource<T> implements UnderlyingDefaultSource<T> {
  /** The runtime has asked for an item, so its queue may hold one, and can no longer be bypassed. */
  pulled = false;
  /** Releases the lock of a `for await`. */
  release = ignore;
  private controller: ReadableStreamDefaultController<T> | undefined;

  constructor(readonly items: ItemFeed<T>) {}

  start(controller: ReadableStreamDefaultController<T>): void {
    this.controller = controller;
    this.items.onEnd = (failure) => {
      if (failure) this.controller?.error(failure.error);
      else this.controller?.close();
      this.controller = undefined;
      this.release();
    };
  }

  async pull(): Promise<void> {
    this.pulled = true;
    const { done, value } = await this.items.read();
    if (!done) this.controller?.enqueue(value);
  }

  cancel(reason: unknown): void {
    this.controller = undefined;
    this.items.cancel(reason);
  }
}

/**
 * A stream whose items are made in batches. To pass each through the runtime's queue would take ten times as long as
 * making it, so `for await` and this library's operators read the batches directly. Any other reader gets the same
 * items the ordinary way. An error comes only after all the items before it have been read.
 */
export class BatchStream<T> extends ReadableStream<T> {
  readonly #source: NativeSource<T>;
  readonly #runStage: RunStage | undefined;

  constructor(open: () => Feed<T[]>, signal?: AbortSignal, runStage?: RunStage) {
    const source = new NativeSource(new ItemFeed(open));
    super(source, { highWaterMark: 0 });
    this.#source = source;
    this.#runStage = runStage;
    source.items.watch(signal);
  }

  static itemsOf(stream: BatchStream<unknown>): Pick<ItemFeed<unknown>, "untouched" | "ended"> {
    return stream.#source.items;
  }

  /** @internal */
  override pipeThrough<U>(operator: ReadableWritablePair<U, T>, options?: StreamPipeOptions): ReadableStream<U> {
    const { items } = this.#source;
    const runStage = items.untouched && this.#runStage;
    const take = (): Upstream<T> => {
      const reader = this.getReader();
      // An error that is not this stream's own was put in from outside, as Node's `addAbortSignal` does.
      reader.closed.catch((error) => {
        if (fused && !items.failure) fused.#source.items.fail(error);
      });
      const upstream: Upstream<T> = { feed: this.#feed(reader) };
      if (runStage) {
        upstream.runStage = (make) => {
          // This stream stays open, though it makes no items, so that it can still be aborted from outside.
          items.onEnd = undefined;
          items.stop();
          return runStage(make);
        };
      }
      return upstream;
    };
    const plain = this.locked || options?.preventAbort || options?.preventCancel || options?.preventClose;
    const fused: BatchStream<U> | undefined = plain ? undefined : (operator as Partial<Fusable<T, U>>)[FUSE]?.(take);
    if (!fused) return super.pipeThrough(operator, options);
    for (const signal of [...items.signals, options?.signal]) fused.#source.items.watch(signal);
    return fused;
  }

  /** The runtime's own `tee` would let an error overtake what the slower branch has not read. */
  override tee(): [ReadableStream<T>, ReadableStream<T>] {
    const [first, second] = tee(this.#feed(this.getReader()));
    return [new BatchStream(() => first), new BatchStream(() => second)];
  }

  /** @internal */
  override values(options?: ReadableStreamIteratorOptions): ReadableStreamAsyncIterator<T> {
    const reader = this.getReader();
    const feed = this.#feed(reader);
    let released = false;
    const release = (): void => {
      released = true;
      reader.releaseLock();
    };
    reader.closed.then(release, (error) => {
      // Unless the reader was released, the error may have been put in from outside, as Node's `addAbortSignal` does.
      if (!released) this.#source.items.fail(error);
      release();
    });
    if (feed === this.#source.items) this.#source.release = release;
    return iterate(feed, (reason) => {
      if (!options?.preventCancel) feed.cancel(reason);
      release();
    }) as ReadableStreamAsyncIterator<T>;
  }

  /** @internal */
  override [Symbol.asyncIterator](options?: ReadableStreamIteratorOptions): ReadableStreamAsyncIterator<T> {
    return this.values(options);
  }

  #feed(reader: ReadableStreamDefaultReader<T>): Feed<T> {
    const { items, pulled } = this.#source;
    // The reader is released when the stream ends. How it ended is then known only to the item feed.
    const read = (): Promise<Read<T>> => (reader.read() as Promise<Read<T>>).catch(() => items.read());
    return pulled ? { read, cancel: (why) => items.cancel(why) } : items;
  }
}
