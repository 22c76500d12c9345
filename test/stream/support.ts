import { setImmediate } from "node:timers/promises";
import { type AnySelector, mapEvents, type ReadOptions, records, select, type XmlEvent, XmlParseStream } from "xmlsift";

type Chunk = Uint8Array | string;

/** A stream that gives one item for each read. */
export function streamOf<T>(items: Iterable<T>): ReadableStream<T> {
  const iterator = items[Symbol.iterator]();
  const pull = (controller: ReadableStreamDefaultController<T>): void => {
    const { done, value } = iterator.next();
    if (done) controller.close();
    else controller.enqueue(value);
  };
  return new ReadableStream({ pull }, { highWaterMark: 0 });
}

/** A source that says what has been done to it. */
export interface Probe {
  stream: ReadableStream<Chunk>;
  /** How many chunks have been read. */
  reads: number;
  /** The reason for each cancellation. */
  cancels: unknown[];
}

/** Gives `chunks`, and then stalls, closes, or fails with the error. */
export function probe(chunks: Iterable<Chunk>, end: "stall" | "close" | Error = "stall"): Probe {
  const iterator = chunks[Symbol.iterator]();
  const source: UnderlyingDefaultSource<Chunk> = {
    pull(controller) {
      const { done, value } = iterator.next();
      if (!done) {
        result.reads++;
        controller.enqueue(value);
      } else if (end === "close") controller.close();
      else if (end !== "stall") controller.error(end);
    },
    cancel: (reason) => void result.cancels.push(reason),
  };
  const result: Probe = { stream: new ReadableStream(source, { highWaterMark: 0 }), reads: 0, cancels: [] };
  return result;
}

/** A root that never closes, with one `<i>` a chunk, counted from 1. */
export function* endless(): Generator<string> {
  yield "<r>";
  for (let n = 1; ; n++) yield `<i>${n}</i>`;
}

/** Lets all that is ready to run do so. */
export async function settle(): Promise<void> {
  for (let turn = 0; turn < 5; turn++) await setImmediate();
}

/** All the items, and the error that ended them, if one did. */
export async function drain<T>(source: AsyncIterable<T> | Iterable<T>): Promise<{ items: T[]; error?: unknown }> {
  const items: T[] = [];
  try {
    for await (const item of source) items.push(item);
    return { items };
  } catch (error) {
    return { items, error };
  }
}

/** Iterates through the runtime's own reader, which this library's iterator goes round. */
export function viaReader<T>(stream: ReadableStream<T>): AsyncIterable<T> {
  const reader = stream.getReader();
  return {
    [Symbol.asyncIterator]: () => ({
      next: () => reader.read() as Promise<IteratorResult<T>>,
      return: () => reader.cancel().then(() => ({ done: true, value: undefined })),
    }),
  };
}

type Route = <T>(source: ReadableStream<Chunk>, selector: AnySelector<T>, options?: ReadOptions) => AsyncIterable<T>;

const parsed = (source: ReadableStream<Chunk>, options?: ReadOptions): ReadableStream<XmlEvent> =>
  source.pipeThrough(new XmlParseStream(options));

const ROUTES: Record<string, Route> = {
  records,
  "a fused selector": (source, selector, options) => parsed(source, options).pipeThrough(selector as never),
  getReader: (source, selector, options) => viaReader(parsed(source, options).pipeThrough(select(selector))),
  mapEvents: (source, selector, options) =>
    parsed(source, options)
      .pipeThrough(mapEvents((event) => event))
      .pipeThrough(select(selector)),
  "a tee of events"(source, selector, options) {
    const [used, unused] = parsed(source, options).tee();
    unused.cancel();
    return used.pipeThrough(select(selector));
  },
  "a tee of records"(source, selector, options) {
    const [unused, used] = parsed(source, options).pipeThrough(select(selector)).tee();
    unused.cancel();
    return used;
  },
  "a user's stage on events": (source, selector, options) =>
    parsed(source, options).pipeThrough(new TransformStream()).pipeThrough(select(selector)),
  "a user's stage on records": (source, selector, options) =>
    parsed(source, options).pipeThrough(select(selector)).pipeThrough(new TransformStream()),
  pipeTo(source, selector, options) {
    const [parser, operator] = [new XmlParseStream(options), select(selector)];
    source.pipeTo(parser.writable).catch(() => {});
    parser.readable.pipeTo(operator.writable).catch(() => {});
    return operator.readable;
  },
};

/** Each way from a stream of chunks to records, by name. */
export const routes: [string, Route][] = Object.entries(ROUTES);
