// The ways to run a selector, other than piping straight through it.

import { Run } from "../build/run.ts";
import { type Batch, Batcher } from "../checkpoint/batches.ts";
import { noCheckpoint } from "../checkpoint/format.ts";
import { optionObstacle, type RangeOptions, readRange } from "../checkpoint/range.ts";
import { ResumableRun } from "../checkpoint/run.ts";
import { XmlError } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import type { Chunk } from "../decode/input.ts";
import type { Definition } from "../describe/definition.ts";
import type { ReadOptions, RecordOptions } from "../describe/options.ts";
import { chunkFeed } from "../stream/chunks.ts";
import { createTokenizer, parse, refuseRange, takeOutput } from "../stream/drive.ts";
import type { Feed, Read } from "../stream/feed.ts";
import { mayBeGzip } from "../stream/gzip.ts";
import { handOver } from "../stream/rest.ts";
import { type Results, results, resultsOf } from "../stream/results.ts";
import { readSource, type Source, type SyncSource, sourceFeed } from "../stream/source.ts";
import { checkTop, createOperator } from "./operator.ts";
import { definitionOf, type SelectorWithoutMany } from "./selector.ts";

/** What `records` returns. */
export interface Records<T> extends Results<T> {
  /**
   * The records, `size` at a time, each batch with the checkpoint after it. A batch is larger only where matches nest,
   * and smaller only at the end or before an error.
   */
  batches(size: number): Results<Batch<T>>;
}

/**
 * Reads a source, and gives a value for each match of the selector. Gzip is unpacked.
 *
 * @example
 * ```ts
 * import { records, text } from "xmlsift";
 *
 * let sum = 0;
 * for await (const n of records("<r><n>1</n><n>2</n></r>", text("n").int())) sum += n;
 * console.log(sum); // 3
 * ```
 */
export function records<T>(source: Source, selector: SelectorWithoutMany<T>, options: RangeOptions = {}): Records<T> {
  const definition = definitionOf(selector);
  checkTop(definition);
  const obstacle = optionObstacle(options);
  const isPart = (options.from ?? options.to ?? undefined) !== undefined;
  if (isPart && obstacle) throw noCheckpoint(obstacle);
  const readPart = (): Feed<T[]> =>
    readRange(source, options, new ResumableRun<T>(definition, options), ({ run }) => run);
  return {
    ...(isPart
      ? resultsOf(source, options, readPart)
      : results(source, options, () => new Run<T>(definition, options))),
    batches(size) {
      if (!(size >= 1 && Math.floor(size) === size))
        throw new TypeError(`Expected a batch size of 1 or more, found ${size}`);
      return resultsOf(source, options, () => readBatches<T>(source, definition, options, size));
    },
  };
}

function readBatches<T>(source: Source, definition: Definition, options: RangeOptions, size: number): Feed<Batch<T>[]> {
  const obstacle = optionObstacle(options);
  if (obstacle) {
    const batcher = new Batcher(new Run<T>(definition, options), size, obstacle);
    return batcher.complete(readSource(source, options, ({ feed, charset }) => parse(feed, options, batcher, charset)));
  }
  const run = new ResumableRun<T>(definition, options);
  const givesPieces = definition.targets.some(({ reader }) => reader.topOnly);
  const batcher = new Batcher(
    run,
    size,
    givesPieces ? "the batch ends inside an element that chunks() reads" : undefined,
  );
  return batcher.complete(readRange(source, options, run, (reading) => batcher.follow(reading)));
}

/**
 * Like `records`, for a string, bytes or an iterable of chunks, with no waiting. It cannot unpack gzip.
 *
 * @example
 * ```ts
 * import { recordsSync, text } from "xmlsift";
 *
 * console.log([...recordsSync("<r><n>a</n><n>b</n></r>", text("n"))].join()); // a,b
 * ```
 */
export function recordsSync<T>(
  source: SyncSource,
  selector: SelectorWithoutMany<T>,
  options: ReadOptions = {},
): IterableIterator<T> {
  const definition = definitionOf(selector);
  checkTop(definition);
  if (typeof source === "object" && !(source instanceof ArrayBuffer) && !source?.[Symbol.iterator]) {
    throw new TypeError("recordsSync takes a string, bytes or an iterable of chunks. For other sources, use records");
  }
  return runSync(source, definition, options);
}

function* runSync<T>(source: SyncSource, definition: Definition, options: ReadOptions): Generator<T, undefined> {
  const tokenizer = createTokenizer(options);
  const run = new Run<T>(definition, options, false);
  const feed = chunkFeed(sourceFeed(source, options), options);
  let paused = false;
  let started = false;
  let handedOver = false;
  let failure: { error: unknown } | undefined;
  const advance = (): boolean => {
    // A run that cannot wait stops in mid-batch only to have its output taken, so it is simply called again.
    if (paused || tokenizer.step()) paused = run.consume(tokenizer.tokens) !== undefined;
    else if (tokenizer.done) return false;
    else {
      const { done, value } = feed.read() as Read<Chunk>;
      if (!started && mayBeGzip(value)) {
        throw new XmlError("not-xml", "Expected XML, found gzip, which recordsSync cannot unpack. Use records");
      }
      started ||= Boolean(value?.length);
      if (done) tokenizer.finish();
      else tokenizer.push(value);
    }
    if (tokenizer.done && !paused && options.documents === "first") {
      handOver(feed, tokenizer, options);
      handedOver = true;
    }
    return true;
  };
  try {
    for (let more = true; more; ) {
      try {
        options.signal?.throwIfAborted();
        more = advance();
      } catch (error) {
        failure = { error };
      }
      for (const record of takeOutput(run)) {
        options.signal?.throwIfAborted();
        yield record;
      }
      if (failure) throw failure.error;
    }
    run.end();
  } finally {
    if (!handedOver) feed.cancel(failure?.error);
    if (!failure) tokenizer.abandon?.();
  }
}

/**
 * A fresh operator from any stream of events to a selector's values.
 *
 * @example
 * ```ts
 * import { select, text, XmlParseStream } from "xmlsift";
 *
 * const names = select(text("p:name"), { namespaces: { p: "urn:people" } });
 * const events = new Blob(['<name xmlns="urn:people">Ada</name>']).stream().pipeThrough(new XmlParseStream());
 * for await (const name of events.pipeThrough(names)) console.log(name); // Ada
 * ```
 */
export function select<T>(selector: SelectorWithoutMany<T>, options?: RecordOptions): TransformStream<XmlEvent, T> {
  refuseRange(options);
  return createOperator(definitionOf(selector), options);
}
