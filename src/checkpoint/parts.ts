import { XmlError } from "../common/errors.ts";
import type { Definition } from "../describe/definition.ts";
import type { ReadOptions } from "../describe/options.ts";
import { toChunk } from "../stream/chunks.ts";
import { type Feed, iterableFeed } from "../stream/feed.ts";
import { isSliceable, readSource, type SliceableSource, type Source, whenReady } from "../stream/source.ts";
import { Turns } from "../stream/turns.ts";
import { ByteFeed, Slices } from "./bytes.ts";
import { scanForCuts } from "./cuts.ts";
import { type Checkpoint, copyOf, type Part } from "./format.ts";
import { guessCuts } from "./guess.ts";

/** How to cut a document. The other options must be those with which its parts will be read. */
export interface PartsOptions extends ReadOptions {
  /** About how many bytes each part has. The default is 64 million. */
  size?: number;
  /** Reads only the head and a little at each cut. A part whose end was guessed wrongly fails with `bad-checkpoint`. */
  guess?: boolean;
}

const DEFAULT_SIZE = 64e6;

/** Refuses to guess on a source that cannot be read from the middle. */
export function checkGuessable(source: unknown): void {
  if (isSliceable(source) || toChunk(source) !== undefined) return;
  throw new TypeError("Guessing needs a source with size and slice(), such as openFile gives. Or cut without guessing");
}

/** Text as UTF-8. A long text is encoded in steps, so that the event loop gets its turns. */
async function bytesOf(text: string): Promise<Uint8Array> {
  const steps = new ByteFeed(iterableFeed([text]));
  const turns = new Turns();
  const bytes = new Uint8Array(3 * text.length);
  let length = 0;
  for (let read = await steps.read(); !read.done; read = await steps.read()) {
    bytes.set(read.value, length);
    length += read.value.length;
    await turns.due();
  }
  return bytes.subarray(0, length);
}

function slicesOf(source: unknown): Slices {
  checkGuessable(source);
  const whole = toChunk(source);
  if (whole === undefined) return new Slices(source as SliceableSource);
  return new Slices({ size: whole.length, slice: (start, end) => whole.slice(start, end) });
}

async function* between(cuts: AsyncIterable<Checkpoint>): AsyncGenerator<Part[], undefined> {
  let start: Part = {};
  try {
    for await (const cut of cuts) {
      yield [{ ...start, to: copyOf(cut) }];
      start = { from: copyOf(cut) };
    }
  } catch (error) {
    // The records between the last cut and a fault in the document must not be lost.
    if (error instanceof XmlError && error.code !== "http-status") yield [start];
    throw error;
  }
  yield [start];
}

/** The parts of a source, each in a batch of its own. */
export function cutSource(source: Source, definition: Definition, options: PartsOptions): Feed<Part[]> {
  const size = Math.ceil(options.size ?? DEFAULT_SIZE);
  const feedOf = (cuts: AsyncIterable<Checkpoint>, input: Pick<Feed<unknown>, "cancel">): Feed<Part[]> => {
    const parts = between(cuts);
    return { read: () => parts.next(), cancel: (reason) => input.cancel(reason) };
  };
  if (options.guess) {
    const guessOn = (ready: Source, isText: boolean): Feed<Part[]> => {
      const slices = Object.assign(slicesOf(ready), { isText });
      return feedOf(guessCuts(slices, definition, options, size), slices);
    };
    return whenReady(source, (ready) =>
      typeof ready === "string" ? whenReady(bytesOf(ready), (bytes) => guessOn(bytes, true)) : guessOn(ready, false),
    );
  }
  return readSource(source, options, ({ feed, charset }) =>
    feedOf(scanForCuts(new ByteFeed(feed), charset, definition, options, size), feed),
  );
}
