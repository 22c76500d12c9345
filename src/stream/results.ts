import { ignore, isThenable } from "../common/objects.ts";
import type { ParseOptions } from "../scan/options.ts";
import type { Stage } from "../scan/stage.ts";
import { parse } from "./drive.ts";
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
  // A fetch may fail before anyone iterates.
  if (isThenable(source)) source.then(ignore, ignore);
  const open = (): ItemFeed<T> => {
    const items = new ItemFeed(() =>
      readSource(source, options, ({ feed, charset }) => parse(feed, options, makeStage(), charset)),
    );
    items.watch(options.signal);
    return items;
  };
  return {
    [Symbol.asyncIterator]() {
      const items = open();
      return iterate(items, (reason) => items.cancel(reason));
    },
    async toArray() {
      const items = open();
      const all: T[] = [];
      for (;;) {
        const read = items.read();
        const { done, value } = isThenable(read) ? await read : read;
        if (done) return all;
        all.push(value);
      }
    },
    async first() {
      const items = open();
      const { value } = await items.read();
      items.cancel(undefined);
      return value;
    },
  };
}
