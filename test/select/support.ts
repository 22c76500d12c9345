// Runs a selector under every chunking and through every adapter, and requires one outcome of them all.
import { deepStrictEqual } from "node:assert";
import {
  type AnySelector,
  mapEvents,
  type ReadOptions,
  records,
  recordsSync,
  select,
  XmlError,
  type XmlEvent,
  XmlParseStream,
  type XmlRecordError,
  type XmlWarning,
} from "xmlsift";
import { policy } from "../../src/kernel/instance.ts";
import { streamOf } from "../stream/support.ts";
import { chunkings } from "../support/chunks.ts";
import { FULL_SIZE } from "../support/size.ts";

/** All that a consumer sees of one run. */
export interface Sifted<T> {
  records: T[];
  warnings: XmlWarning[];
  /** What `onRecordError` was given. */
  skipped: XmlRecordError[];
  error?: unknown;
}

export interface SiftOptions extends ReadOptions {
  /** Sets `onRecordError`. */
  skip?: boolean;
  /** The selector waits for promises, which `recordsSync` cannot. */
  waits?: boolean;
}

type Adapter = <T>(
  chunks: Uint8Array[],
  selector: AnySelector<T>,
  options: ReadOptions,
) => AsyncIterable<T> | Iterable<T>;

const parsed = (chunks: Uint8Array[], options: ReadOptions): ReadableStream<XmlEvent> =>
  streamOf(chunks).pipeThrough(new XmlParseStream(options));

const ADAPTERS: Record<string, Adapter> = {
  records,
  recordsSync,
  fused: (chunks, selector, options) => parsed(chunks, options).pipeThrough(selector as never),
  select: (chunks, selector, { namespaces, onRecordError, ...options }) =>
    parsed(chunks, options).pipeThrough(select(selector, { namespaces, onRecordError })),
  tee(chunks, selector, options) {
    const [used, unused] = parsed(chunks, options).tee();
    unused.cancel();
    return used.pipeThrough(selector as never);
  },
  mapEvents: (chunks, selector, options) =>
    parsed(chunks, options)
      .pipeThrough(mapEvents((event) => ({ ...event })))
      .pipeThrough(selector as never),
  "a user's stage": (chunks, selector, options) =>
    parsed(chunks, options).pipeThrough(new TransformStream()).pipeThrough(select(selector)),
};

async function run<T>(adapter: Adapter, chunks: Uint8Array[], selector: AnySelector<T>, options: SiftOptions) {
  const sifted: Sifted<T> = { records: [], warnings: [], skipped: [] };
  const output = adapter(chunks, selector, {
    onWarning: (warning) => sifted.warnings.push(warning),
    onRecordError: options.skip ? (error) => sifted.skipped.push(error) : undefined,
    ...options,
  });
  try {
    for await (const record of output) sifted.records.push(record);
  } catch (error) {
    sifted.error = error;
  }
  return sifted;
}

function comparable({ error, skipped, ...rest }: Sifted<unknown>): object {
  const plain = (error: unknown): unknown => (error instanceof XmlError ? { ...error } : error);
  return { ...rest, skipped: skipped.map(plain), error: plain(error) };
}

/**
 * Web streams are slow to make and to feed, so at the quick size only one adapter takes every chunking, and each of the
 * others takes one. Events are the same with and without the kernel, so the stages that read them need not run on both.
 */
function isQuick(way: string, chunking: string, { waits }: SiftOptions): boolean {
  if (way === (waits ? "records" : "recordsSync")) return true;
  if (way === "records" || way === "fused") return chunking === "random chunks";
  return chunking === "whole" && (way === "tee" || policy.afterBytes > 0);
}

/** The outcome of a selector on a document. */
export async function sift<T>(xml: string, selector: AnySelector<T>, options: SiftOptions = {}): Promise<Sifted<T>> {
  let first: Sifted<T> | undefined;
  for (const { name, chunks } of chunkings(xml)) {
    for (const [way, adapter] of Object.entries(ADAPTERS)) {
      if (options.waits && adapter === recordsSync) continue;
      if (!FULL_SIZE && !isQuick(way, name, options)) continue;
      const sifted = await run(adapter, chunks, selector, options);
      first ??= sifted;
      const label = `${way}, ${name}`;
      deepStrictEqual({ label, ...comparable(sifted) }, { label, ...comparable(first) });
    }
  }
  return first as Sifted<T>;
}

/** The records of a run that must succeed. */
export async function all<T>(xml: string, selector: AnySelector<T>, options?: SiftOptions): Promise<T[]> {
  const sifted = await sift(xml, selector, options);
  if ("error" in sifted) throw sifted.error;
  return sifted.records;
}

/** The record of a run that must give exactly one. */
export async function one<T>(xml: string, selector: AnySelector<T>, options?: SiftOptions): Promise<T> {
  const found = await all(xml, selector, options);
  if (found.length !== 1) throw new Error(`Expected one record, found ${found.length}`);
  return found[0];
}

/** The error of a run that must fail. */
export async function failure(xml: string, selector: AnySelector, options?: SiftOptions): Promise<XmlRecordError> {
  const sifted = await sift(xml, selector, options);
  if (!("error" in sifted)) throw new Error(`Expected an error, found ${sifted.records.length} records`);
  return sifted.error as XmlRecordError;
}

export const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
