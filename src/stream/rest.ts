import { encodeUtf8 } from "../decode/bytes.ts";
import type { Chunk } from "../decode/input.ts";
import type { ParseOptions, Tokenizer } from "../scan/options.ts";
import { BatchStream } from "./batch-stream.ts";
import { DONE, type Feed, type Read } from "./feed.ts";

/** With `documents: "first"`: gives what follows the root to `onRest`, or cancels it. Returns what `onRest` does. */
export function handOver(feed: Feed<Chunk>, tokenizer: Tokenizer, { onRest, signal }: ParseOptions): unknown {
  if (!onRest) return feed.cancel(undefined);
  const { bytes, text } = tokenizer.rest?.() ?? { bytes: new Uint8Array(0), text: "" };
  const first: Chunk[] = [bytes, text];
  let surrogate = "";
  let ended = false;
  const read = async (): Promise<Read<Uint8Array[]>> => {
    if (ended) return DONE;
    const { done, value = "" } = first.length > 0 ? { done: false, value: first.shift() } : await feed.read();
    let chunk = value;
    if (typeof chunk === "string") {
      chunk = surrogate + chunk;
      surrogate = !done && /[\uD800-\uDBFF]$/.test(chunk) ? chunk.slice(-1) : "";
      chunk = encodeUtf8(chunk.slice(0, chunk.length - surrogate.length));
    }
    ended = done === true;
    return { value: chunk.length > 0 ? [chunk.slice()] : [] };
  };
  return onRest(new BatchStream(() => ({ read, cancel: feed.cancel }), signal));
}
