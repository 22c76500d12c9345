import { quote, XmlError } from "../common/errors.ts";
import { ignore, isThenable } from "../common/objects.ts";
import { concatBytes, encodeUtf8 } from "../decode/bytes.ts";
import type { Chunk } from "../decode/input.ts";
import type { ParseOptions } from "../scan/options.ts";
import { chunkFeed, toChunk } from "./chunks.ts";
import { type Feed, isStream, iterableFeed, type Read, streamFeed } from "./feed.ts";
import { gunzip, mayBeGzip } from "./gzip.ts";
import { Keeper } from "./mailbox.ts";

/** XML text, its bytes, or chunks of either. */
export type SyncSource = string | Uint8Array | ArrayBuffer | Iterable<Uint8Array | string>;

type OpenSource =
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
    if (typeof (source as Blob).stream === "function") return streamFeed((source as Blob).stream());
    if (isStream(source)) {
      const feed = streamFeed(source);
      const keeper = new Keeper();
      const keep = (read: Read<unknown>): Read<unknown> => (read.done ? read : { value: keeper.keep(read.value) });
      return { read: () => (feed.read() as Promise<Read<unknown>>).then(keep), cancel: feed.cancel };
    }
    if (Symbol.asyncIterator in source || Symbol.iterator in source) return iterableFeed(source as Iterable<unknown>);
  }
  throw new TypeError(
    `Expected XML text, bytes, a Blob, a Response, a stream or an iterable of chunks, found ${typeof source}`,
  );
}

/** `instanceof` would miss another library's, and on Node 20 would load the whole of `fetch`. */
function isResponse(source: unknown): source is Response {
  return typeof (source as Response | undefined)?.status === "number" && "body" in (source as Response);
}

function openNow(source: unknown, options: ParseOptions): Opened {
  if (!isResponse(source)) return { feed: chunkFeed(sourceFeed(source, options), options) };
  const { status, statusText, url, headers } = source;
  const feed = chunkFeed(sourceFeed(source.body ?? "", options), options);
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
  return { feed, charset: /;\s*charset="?(?!binary)([^\s;"]+)/i.exec(headers.get("content-type") ?? "")?.[1] };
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

/** Opens a source, and has `start` make batches from it. A cancellation reaches it at any point of the opening. */
export function readSource<T>(source: Source, options: ParseOptions, start: (opened: Opened) => Feed<T[]>): Feed<T[]> {
  let target: Pick<Feed<unknown>, "cancel"> | undefined;
  let cancelled: { reason: unknown } | undefined;
  let batches: Feed<T[]> | undefined;
  const cancel = (reason: unknown): void => {
    cancelled = { reason };
    target?.cancel(reason);
  };
  const open = (ready: unknown): Opened => {
    const opened = openNow(ready, options);
    target = opened.feed;
    if (cancelled) cancel(cancelled.reason);
    return opened;
  };
  const opening = isThenable(source) ? Promise.resolve(source).then(open) : open(source);
  if (isThenable(opening)) opening.then(ignore, ignore);
  const begin = async (): Promise<Read<T[]>> => {
    const { feed, charset } = await opening;
    const chunks = await unpacked(feed);
    target = chunks;
    if (cancelled) cancel(cancelled.reason);
    target = batches = start({ feed: chunks, charset });
    return batches.read();
  };
  return { read: () => (batches ? batches.read() : begin()), cancel };
}
