import { encodeUtf8 } from "../decode/bytes.ts";
import type { Chunk } from "../decode/input.ts";
import type { ParseOptions, Tokenizer } from "../scan/options.ts";
import type { Feed } from "./feed.ts";

/** With `documents: "first"`: gives what follows the root to `onRest`, or cancels it. Returns what `onRest` does. */
export function handOver(feed: Feed<Chunk>, tokenizer: Tokenizer, { onRest }: ParseOptions): unknown {
  if (!onRest) return feed.cancel(undefined);
  const { bytes, text } = tokenizer.rest?.() ?? { bytes: new Uint8Array(0), text: "" };
  const first: Chunk[] = [bytes, text];
  let surrogate = "";
  const pull = async (controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> => {
    for (;;) {
      const { done, value = "" } = first.length > 0 ? { done: false, value: first.shift() } : await feed.read();
      let chunk = value;
      if (typeof chunk === "string") {
        chunk = surrogate + chunk;
        surrogate = !done && /[\uD800-\uDBFF]$/.test(chunk) ? chunk.slice(-1) : "";
        chunk = encodeUtf8(chunk.slice(0, chunk.length - surrogate.length));
      }
      if (chunk.length > 0) controller.enqueue(chunk.slice());
      if (done) controller.close();
      if (done || chunk.length > 0) return;
    }
  };
  return onRest(new ReadableStream({ pull, cancel: (reason) => feed.cancel(reason) }, { highWaterMark: 0 }));
}
