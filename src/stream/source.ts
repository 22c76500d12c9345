import { quote, XmlError } from "../common/errors.ts";
import { ignore, isThenable } from "../common/objects.ts";
import { concatBytes, encodeUtf8 } from "../decode/bytes.ts";
import type { Chunk } from "../decode/input.ts";
import type { ParseOptions } from "../scan/options.ts";
import { blobFeed } from "./blob.ts";
import { chunkFeed, toChunk } from "./chunks.ts";
import { ChunkCopier } from "./copier.ts";
import { deferredFeed, type Feed, isStream, iterableFeed, type Read, streamFeed } from "./feed.ts";
import { gunzip, mayBeGzip } from "./gzip.ts";

/** XML text, its bytes, or chunks of either. */
export type SyncSource = string | Uint8Array | ArrayBuffer | Iterable<Uint8Array | string>;

/** A source that can be read from any place: a `Blob`, the result of `openFile`, or your own for HTTP ranges or S3. */
export interface SliceableSource {
  /** The number of bytes. */
  readonly size: number;
  /** The bytes from `start` up to, but not including, `end`. */
  slice(start: number, end: number): Source;
}

type OpenSource =
  | SliceableSource
  | SyncSource
  | Blob
  | Response
  | ReadableStream<Uint8Array>
  | ReadableStream<string>
  | AsyncIterable<Uint8Array | string>;

/** What `records` and `events` read. The library never opens a file or a URL. */
export type Source = OpenSource | PromiseLike<OpenSource>;

/** A source that is ready to read. */
export interface Opened {
  feed: Feed<Chunk>;
  charset?: string;
}

/** A line with no markup that has a slash, or ends like a file's name. */
const LIKE_A_PATH = /^(?=[^<\n]{1,2048}$)(.*[/\\]|.*\.[a-z]\w*$)/i;

/** A slice may be a source that must be sliced in its turn. With jsdom's `Blob`, that would never end. */
const MOST_SLICINGS = 8;

function refusePath(path: string): never {
  const how = /^https?:/i.test(path) ? "fetch(url)" : "createReadStream(path), from node:fs";
  throw new XmlError("not-xml", `Expected XML, found ${quote(path)}, which looks like a path or URL. Pass ${how}`);
}

/** The chunks of anything but a response or a promise. */
export function sourceFeed(source: unknown, options: ParseOptions): Feed<unknown> {
  const whole = toChunk(source);
  if (typeof whole === "string" && options.documents !== "fragment" && LIKE_A_PATH.test(whole)) refusePath(whole);
  if (whole !== undefined) return iterableFeed([whole]);
  if (typeof source === "object" && source) {
    if (source instanceof URL) refusePath(source.href);
    if (isStream(source)) {
      const feed = streamFeed(source);
      const copier = new ChunkCopier();
      const keep = (read: Read<unknown>): Read<unknown> => (read.done ? read : { value: copier.copy(read.value) });
      return { read: () => (feed.read() as Promise<Read<unknown>>).then(keep), cancel: feed.cancel };
    }
    if (Symbol.asyncIterator in source || Symbol.iterator in source) return iterableFeed(source as Iterable<unknown>);
    if (typeof (source as Blob).stream === "function") return blobFeed(source as Blob);
    if ("slice" in source) throw new TypeError("Expected the source's size to be a number of bytes");
  }
  throw new TypeError(
    `Expected XML text, bytes, a Blob, a Response, a stream or an iterable of chunks, found ${typeof source}`,
  );
}

/** Goes by shape: `instanceof Response` would miss another library's, and on Node 20 would load the whole of `fetch`. */
function isResponse(source: unknown): source is Response {
  return typeof (source as Response | undefined)?.status === "number" && "body" in (source as Response);
}

export function isSliceable(source: unknown): source is SliceableSource {
  const { size, slice } = Object(source) as SliceableSource;
  return typeof size === "number" && size >= 0 && typeof slice === "function";
}

/** The charset in a response's Content-Type. That of a gzip file says nothing about the XML inside it. */
function charsetOf(type: string): string | undefined {
  return /^\s*application\/(x-)?g(un)?zip/i.test(type)
    ? undefined
    : /;\s*charset="?(?!binary)([^\s;"]+)/i.exec(type)?.[1];
}

function openNow(source: unknown, options: ParseOptions, least: number): Opened {
  if (!isResponse(source)) return { feed: chunkFeed(sourceFeed(source, options), options, least) };
  const { status, statusText, url, headers } = source;
  const feed = chunkFeed(sourceFeed(source.body ?? "", options), options, least);
  if (status < 200 || status > 299) {
    // A URL's query and user name may hold secrets, which do not belong in a log.
    const from = url ? ` from ${url.replace(/[?#].*|(?<=\/\/)[^/]*@/g, "")}` : "";
    const error = new XmlError(
      "http-status",
      `Expected a 2xx response, found ${`${status} ${statusText}`.trim()}${from}`,
    );
    feed.cancel(error);
    throw error;
  }
  return { feed, charset: charsetOf(headers.get("content-type") ?? "") };
}

/** The same feed, unpacked if it is gzip. */
async function unpacked(feed: Feed<Chunk>): Promise<Feed<Chunk>> {
  let first: Read<Chunk> | undefined = await feed.read();
  while (first.value?.length === 0) first = await feed.read();
  while (first.value?.length === 1 && mayBeGzip(first.value)) {
    // The second magic byte decides. The first is copied, since the source may reuse its buffer.
    const head: Uint8Array = new Uint8Array(first.value as Uint8Array);
    const { done, value }: Read<Chunk> = await feed.read();
    first = {
      done: false,
      value: done ? head : concatBytes(head, typeof value === "string" ? encodeUtf8(value) : value),
    };
    if (done) break;
  }
  const whole: Feed<Chunk> = {
    read() {
      const read = first ?? feed.read();
      first = undefined;
      return read;
    },
    cancel: feed.cancel,
  };
  return mayBeGzip(first.value) ? gunzip(whole) : whole;
}

/** Opens any source, and leaves its bytes as they are. Only a promise makes it wait. `least` is the length of a slice. */
export function openSource(source: Source, options: ParseOptions, least = 0, slicings = 0): Opened | Promise<Opened> {
  if (isThenable(source)) return Promise.resolve(source).then((ready) => openSource(ready, options, least, slicings));
  const onlySlices = isSliceable(source) && !("stream" in source || Symbol.asyncIterator in source);
  if (!onlySlices) return openNow(source, options, least);
  if (slicings === MOST_SLICINGS) {
    throw new TypeError(
      "Expected slice() to give bytes, a stream or a Response, found only more slices. For a Blob with no stream(), pass its arrayBuffer()",
    );
  }
  return openSource(source.size > 0 ? source.slice(0, source.size) : "", options, least || source.size, slicings + 1);
}

/** Opens a source, and has `start` make batches from it. A cancellation reaches it at any point of the opening. */
export function readSource<T>(source: Source, options: ParseOptions, start: (opened: Opened) => Feed<T>): Feed<T> {
  let target: Pick<Feed<unknown>, "cancel"> | undefined;
  let cancelled: { reason: unknown } | undefined;
  let batches: Feed<T> | undefined;
  const cancel = (reason: unknown): void => {
    cancelled = { reason };
    target?.cancel(reason);
  };
  const follow = (opened: Opened): Opened => {
    target = opened.feed;
    if (cancelled) cancel(cancelled.reason);
    return opened;
  };
  const opened = openSource(source, options);
  const opening = isThenable(opened) ? opened.then(follow) : follow(opened);
  if (isThenable(opening)) opening.then(ignore, ignore);
  const begin = async (): Promise<Read<T>> => {
    const { feed, charset } = await opening;
    const chunks = follow({ feed: await unpacked(feed), charset });
    target = batches = start(chunks);
    return batches.read();
  };
  return { read: () => (batches ? batches.read() : begin()), cancel };
}

/** The feed that `open` makes from a source, once any promise of the source has been kept. */
export function whenReady<T>(source: Source, open: (ready: Source) => Feed<T>): Feed<T> {
  if (!isThenable(source)) return open(source);
  const opening = Promise.resolve(source).then(open);
  opening.catch(ignore);
  return deferredFeed({ cancel: (reason) => opening.then((feed) => feed.cancel(reason), ignore) }, () => opening);
}
