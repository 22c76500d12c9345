import { EventBuilder } from "../events/from-tokens.ts";
import { BatchStream, type Upstream } from "../stream/batch-stream.ts";
import { DONE, type Feed, isStream, iterableFeed, streamFeed } from "../stream/feed.ts";
import { Transform } from "../stream/transform.ts";
import type { Fail } from "./fail.ts";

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
  if (source instanceof BatchStream) return streamFeed(source.pipeThrough(new Transform({ open: inBatches })));
  return isStream(source) ? streamFeed(source) : iterableFeed(source as Iterable<unknown> | AsyncIterable<unknown>);
}

/** The items of a stream of this library's, as content. A parser's events come an array at a time, which is faster. */
export function contentFeed({ feed, runStage }: Upstream<unknown>): Feed<unknown> {
  return runStage?.(() => new EventBuilder()) ?? feed;
}

function inBatches(upstream: Upstream<unknown>): Feed<unknown[]> {
  const feed = contentFeed(upstream);
  return {
    async read() {
      const { done, value } = await feed.read();
      return done ? DONE : { done, value: [value] };
    },
    cancel: (reason) => feed.cancel(reason),
  };
}
