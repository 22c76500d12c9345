import { type Feed, isStream, iterableFeed, streamFeed } from "../stream/feed.ts";
import type { Fail } from "./output.ts";

/** Turns the chunks of a feed into content. */
export interface Converter {
  push(chunk: unknown): Iterable<unknown>;
  end(): Iterable<unknown>;
}

/** Sources that can be read only once. A second reading would give an empty element and no sign of it. */
const spent = /* @__PURE__ */ new WeakSet<object>();

/** Whether reading `source` means waiting. */
export function isAsync(source: object): boolean {
  return isStream(source) || Symbol.asyncIterator in source;
}

/** Starts to read `source`, or gives undefined if it is not something to read. */
export function openFeed(source: object, fail: Fail): Feed<unknown> | undefined {
  if (!isAsync(source) && !(Symbol.iterator in source)) return undefined;
  if (isStream(source) || "next" in source || "readableEnded" in source) {
    if (spent.has(source)) fail("invalid-value", "This stream or generator has been written already. Make a new one");
    spent.add(source);
  }
  return isStream(source) ? streamFeed(source) : iterableFeed(source as Iterable<unknown> | AsyncIterable<unknown>);
}
