import { ignore } from "../common/objects.ts";
import type { Stage } from "../scan/stage.ts";
import { Cursor, iterate } from "./cursor.ts";
import type { Feed, Read } from "./feed.ts";
import { tee } from "./tee.ts";

/** Runs a stage straight on a parser's tokens. `make` is given the parser's options. */
export type RunStage = <U>(make: (options: object) => Stage<U>) => Feed<U[]>;

/** What an operator reads from. It uses one of the two. */
export interface Upstream<T> {
  feed: Feed<T>;
  /** Present where the input is a parser that has not started, so that no events need be made. */
  runStage?: RunStage;
}

/** The method by which this library's operators take their input without a pipe. */
export const FUSE: unique symbol = Symbol("fuse");

export interface Fusable<In, Out> {
  /** Undefined where it is too late to fuse. `take` locks the input. */
  [FUSE](take: () => Upstream<In>): BatchStream<Out> | undefined;
}

/** The side of a `BatchStream` that the runtime drives. */
class NativeSource<T> implements UnderlyingDefaultSource<T> {
  /** The runtime's queue may hold an item, so it can no longer be bypassed. */
  pulled = false;
  /** Releases the lock of a `for await`. */
  release = ignore;
  private controller: ReadableStreamDefaultController<T> | undefined;

  constructor(readonly cursor: Cursor<T>) {}

  start(controller: ReadableStreamDefaultController<T>): void {
    this.controller = controller;
    this.cursor.onEnd = (failure) => {
      if (failure) this.controller?.error(failure.error);
      else this.controller?.close();
      this.controller = undefined;
      this.release();
    };
  }

  async pull(): Promise<void> {
    this.pulled = true;
    const { done, value } = await this.cursor.read();
    if (!done) this.controller?.enqueue(value);
  }

  cancel(reason: unknown): void {
    this.controller = undefined;
    this.cursor.cancel(reason);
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
    const source = new NativeSource(new Cursor(open));
    super(source, { highWaterMark: 0 });
    this.#source = source;
    this.#runStage = runStage;
    source.cursor.watch(signal);
  }

  static cursorOf(stream: BatchStream<unknown>): Pick<Cursor<unknown>, "untouched" | "ended"> {
    return stream.#source.cursor;
  }

  override pipeThrough<U>(operator: ReadableWritablePair<U, T>, options?: StreamPipeOptions): ReadableStream<U> {
    const { cursor } = this.#source;
    const runStage = cursor.untouched && this.#runStage;
    const take = (): Upstream<T> => {
      const upstream: Upstream<T> = { feed: this.#feed(this.getReader()) };
      if (runStage) {
        upstream.runStage = (make) => {
          cursor.stop();
          return runStage(make);
        };
      }
      return upstream;
    };
    const plain = this.locked || options?.preventAbort || options?.preventCancel || options?.preventClose;
    const fused = plain ? undefined : (operator as Partial<Fusable<T, U>>)[FUSE]?.(take);
    if (!fused) return super.pipeThrough(operator, options);
    for (const signal of [...cursor.signals, options?.signal]) fused.#source.cursor.watch(signal);
    return fused;
  }

  /** The runtime's own would let an error overtake what the slower branch has not read. */
  override tee(): [ReadableStream<T>, ReadableStream<T>] {
    const [first, second] = tee(this.#feed(this.getReader()));
    return [new BatchStream(() => first), new BatchStream(() => second)];
  }

  override values(options?: ReadableStreamIteratorOptions): ReadableStreamAsyncIterator<T> {
    const reader = this.getReader();
    const feed = this.#feed(reader);
    const release = (): void => reader.releaseLock();
    reader.closed.then(release, release);
    if (feed === this.#source.cursor) this.#source.release = release;
    return iterate(feed, (reason) => {
      if (!options?.preventCancel) feed.cancel(reason);
      release();
    }) as ReadableStreamAsyncIterator<T>;
  }

  override [Symbol.asyncIterator](options?: ReadableStreamIteratorOptions): ReadableStreamAsyncIterator<T> {
    return this.values(options);
  }

  #feed(reader: ReadableStreamDefaultReader<T>): Feed<T> {
    const { cursor, pulled } = this.#source;
    // The reader is released when the stream ends. How it ended is then known only to the cursor.
    const read = (): Promise<Read<T>> => (reader.read() as Promise<Read<T>>).catch(() => cursor.read());
    return pulled ? { read, cancel: (why) => cursor.cancel(why) } : cursor;
  }
}
