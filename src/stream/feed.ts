import { ignore } from "../common/objects.ts";

/** What one read of a feed gives: a value, or the end. */
export type Read<T> = IteratorResult<T, undefined>;

/** The end of a feed. */
export const DONE: Read<never> = { done: true, value: undefined };

/** Values that are read one at a time. A value that is at hand comes with no promise, since those are slow. */
export interface Feed<T> {
  read(): Read<T> | PromiseLike<Read<T>>;
  /** Tells the source that no more will be read. It neither throws nor waits, since the source may be stalled. */
  cancel(reason: unknown): void;
}

/** Any stream with a reader will do, so that a polyfill's works beside the runtime's. */
export function isStream(source: object): source is ReadableStream<unknown> {
  return typeof (source as ReadableStream).getReader === "function";
}

/** Locks a stream until it has ended or is cancelled. */
export function streamFeed<T>(stream: ReadableStream<T>): Feed<T> {
  let reader: ReadableStreamDefaultReader<T> | undefined = stream.getReader();
  const release = (): Read<T> => {
    reader?.releaseLock();
    reader = undefined;
    return DONE;
  };
  return {
    read: () => reader?.read().then((read) => (read.done ? release() : read)) ?? Promise.resolve(DONE),
    cancel(reason) {
      reader?.cancel(reason).catch(ignore);
      release();
    },
  };
}

interface NodeStream {
  destroy?(): NodeStream | undefined;
  on?(event: string, listener: () => void): unknown;
}

export function iterableFeed<T>(source: Iterable<T> | AsyncIterable<T>): Feed<T> {
  const iterator = Symbol.asyncIterator in source ? source[Symbol.asyncIterator]() : source[Symbol.iterator]();
  const finish = async (): Promise<unknown> => iterator.return?.();
  return {
    read: () => iterator.next(),
    cancel() {
      finish().catch(ignore);
      // A Node stream's iterator would hear of the cancellation only after its next chunk, which may never come.
      // A file that then fails to open would have no listener for its error, and would end the process.
      (source as NodeStream).destroy?.()?.on?.("error", ignore);
    },
  };
}

/** A feed that `open` makes at the first read. Until it has been made, a cancellation goes to `opening`. */
export function deferredFeed<T>(opening: Pick<Feed<unknown>, "cancel">, open: () => Promise<Feed<T>>): Feed<T> {
  let feed: Feed<T> | undefined;
  let cancelled: { reason: unknown } | undefined;
  const begin = async (): Promise<Read<T>> => {
    feed = await open();
    if (!cancelled) return feed.read();
    feed.cancel(cancelled.reason);
    return DONE;
  };
  return {
    read: () => (feed ? feed.read() : begin()),
    cancel(reason) {
      cancelled = { reason };
      (feed ?? opening).cancel(reason);
    },
  };
}
