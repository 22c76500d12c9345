// The ways to run a selector, other than piping straight through it.

import { Run } from "../build/run.ts";
import { XmlError } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import type { Chunk } from "../decode/input.ts";
import type { Definition } from "../describe/definition.ts";
import type { ReadOptions, RecordOptions } from "../describe/options.ts";
import { chunkFeed } from "../stream/chunks.ts";
import { createTokenizer, takeOutput } from "../stream/drive.ts";
import type { Read } from "../stream/feed.ts";
import { mayBeGzip } from "../stream/gzip.ts";
import { handOver } from "../stream/rest.ts";
import { type Results, results } from "../stream/results.ts";
import { type Source, type SyncSource, sourceFeed } from "../stream/source.ts";
import { checkTop, createOperator } from "./operator.ts";
import { definitionOf, type SelectorWithoutMany } from "./selector.ts";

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
export function records<T>(source: Source, selector: SelectorWithoutMany<T>, options: ReadOptions = {}): Results<T> {
  const definition = definitionOf(selector);
  checkTop(definition);
  return results(source, options, () => new Run<T>(definition, options));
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
  return createOperator(definitionOf(selector), options);
}
