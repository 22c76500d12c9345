import { ignore } from "../common/objects.ts";
import type { Fail } from "./output.ts";

/** Turns the chunks of a feed into content. */
export interface Converter {
  push(chunk: unknown): Iterable<unknown>;
  end(): Iterable<unknown>;
}

/** An iterable, async iterable or stream that is being read. */
export interface Feed {
  next(): IteratorResult<unknown> | PromiseLike<IteratorResult<unknown>>;
  /** Tells the source that no more will be read. It neither throws nor waits, since the source may be stalled. */
  cancel(reason: unknown): void;
}

/** Sources that can be read only once. A second reading would give an empty element and no sign of it. */
const spent = /* @__PURE__ */ new WeakSet<object>();

function spend(source: object, fail: Fail): void {
  if (spent.has(source)) fail("invalid-value", "This stream or generator has been written already. Make a new one");
  spent.add(source);
}

function isStream(source: object): source is ReadableStream<unknown> {
  return "getReader" in source && typeof source.getReader === "function";
}

/** Whether reading `source` means waiting. */
export function isAsync(source: object): boolean {
  return isStream(source) || Symbol.asyncIterator in source;
}

/** Starts to read `source`, or gives undefined if it is not something to read. */
export function openFeed(source: object, fail: Fail): Feed | undefined {
  if (isStream(source)) {
    spend(source, fail);
    const reader = source.getReader();
    return {
      next: () => reader.read() as Promise<IteratorResult<unknown>>,
      cancel: (reason) => void reader.cancel(reason).catch(ignore),
    };
  }
  let iterator: Iterator<unknown> | AsyncIterator<unknown>;
  if (Symbol.asyncIterator in source) iterator = (source as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  else if (Symbol.iterator in source) iterator = (source as Iterable<unknown>)[Symbol.iterator]();
  else return undefined;
  if (Object.is(iterator, source) || "readableEnded" in source) spend(source, fail);
  const finish = async (): Promise<unknown> => iterator.return?.();
  return { next: () => iterator.next(), cancel: () => void finish().catch(ignore) };
}
