import { ignore, isThenable } from "../common/objects.ts";
import type { ParseOptions } from "../scan/options.ts";
import type { Stage } from "../scan/stage.ts";
import { parse } from "./drive.ts";
import type { Feed } from "./feed.ts";
import { ItemFeed, iterate } from "./item-feed.ts";
import { readSource, type Source } from "./source.ts";

/** What `records` and `events` return. Nothing is read until it is iterated, and leaving early cancels the source. */
export interface Results<T> extends AsyncIterable<T> {
  /** All of them, in memory. */
  toArray(): Promise<T[]>;
  /** The first, or undefined if there is none. The rest of the source is cancelled, and so is not checked. */
  first(): Promise<T | undefined>;
}

/** The output of a stage for a source. Each iteration reads the source anew, which a string or a Blob allows. */
export function results<T>(source: Source, options: ParseOptions, makeStage: () => Stage<T>): Results<T> {
  const open = (): Feed<T[]> =>
    readSource(source, options, ({ feed, charset }) => parse(feed, options, makeStage(), charset));
  return resultsOf(source, options, open);
}

/** The items in the batches that `open` makes from a source. It is called anew for each iteration. */
export function resultsOf<T>(source: Source, { signal }: ParseOptions, open: () => Feed<T[]>): Results<T> {
  // A fetch may fail before anyone iterates.
  if (isThenable(source)) source.then(ignore, ignore);
  const start = (): ItemFeed<T> => {
    const items = new ItemFeed(open);
    items.watch(signal);
    return items;
  };
  return {
    [Symbol.asyncIterator]() {
      const items = start();
      return iterate(items, (reason) => items.cancel(reason));
    },
    async toArray() {
      const items = start();
      const all: T[] = [];
      for (;;) {
        const read = items.read();
        const { done, value } = isThenable(read) ? await read : read;
        if (done) return all;
        all.push(value);
      }
    },
    async first() {
      const items = start();
      const { value } = await items.read();
      items.cancel(undefined);
      return value;
    },
  };
}
