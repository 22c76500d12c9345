import { ignore, isThenable } from "../common/objects.ts";
import type { ParseOptions } from "../scan/options.ts";
import type { Stage } from "../scan/stage.ts";
import { Cursor, iterate } from "./cursor.ts";
import { parse } from "./pump.ts";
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
  const open = (): Cursor<T> => {
    const cursor = new Cursor(() =>
      readSource(source, options, ({ feed, charset }) => parse(feed, options, makeStage(), charset)),
    );
    cursor.watch(options.signal);
    return cursor;
  };
  return {
    [Symbol.asyncIterator]() {
      const cursor = open();
      return iterate(cursor, (reason) => cursor.cancel(reason));
    },
    async toArray() {
      const cursor = open();
      const all: T[] = [];
      for (;;) {
        const read = cursor.read();
        const { done, value } = isThenable(read) ? await read : read;
        if (done) return all;
        all.push(value);
      }
    },
    async first() {
      const cursor = open();
      const { value } = await cursor.read();
      cursor.cancel(undefined);
      return value;
    },
  };
}
