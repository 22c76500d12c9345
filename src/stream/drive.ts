// Drives a tokenizer and a stage, which are synchronous, from a feed.
import { ignore, isThenable, objectArray } from "../common/objects.ts";
import type { Chunk } from "../decode/input.ts";
import { type ParseOptions, TOKENIZE, type Tokenizer } from "../scan/options.ts";
import { Scanner } from "../scan/scanner.ts";
import type { Stage } from "../scan/stage.ts";
import type { Feed } from "./feed.ts";
import { handOver } from "./rest.ts";
import { Turns } from "./turns.ts";

/** Refuses `from` and `to` where they cannot be obeyed, since to ignore a checkpoint would give records twice. */
export function refuseRange(options: object = {}): void {
  const { from, to } = options as Record<string, unknown>;
  if (from || to) throw new TypeError("Only records() takes the from and to options");
}

export function createTokenizer(options: ParseOptions, charset?: string): Tokenizer {
  refuseRange(options);
  return options.parser ? options.parser[TOKENIZE](options, charset) : new Scanner(options, charset);
}

export function takeOutput<T>(stage: Stage<T>): T[] {
  const { out } = stage;
  stage.out = objectArray();
  return out;
}

/** The stage's output in batches, with all of it before any error. `onDone` is called after the last tokens. */
export function drive<Piece, T>(
  feed: Feed<Piece>,
  tokenizer: Tokenizer<Piece>,
  stage: Stage<T>,
  onDone: () => void = ignore,
): Feed<T[]> {
  let cancelled = false;
  const batches = makeBatches(feed, tokenizer, stage, onDone, () => cancelled);
  return {
    read: () => batches.next(),
    cancel(reason) {
      cancelled = true;
      feed.cancel(reason);
      if (reason === undefined) tokenizer.abandon?.();
    },
  };
}

async function* makeBatches<Piece, T>(
  feed: Feed<Piece>,
  tokenizer: Tokenizer<Piece>,
  stage: Stage<T>,
  onDone: () => void,
  isCancelled: () => boolean,
): AsyncGenerator<T[], undefined> {
  const turns = new Turns();
  let pause: PromiseLike<unknown> | undefined;
  try {
    for (;;) {
      if (pause) await pause;
      const turn = turns.due();
      if (turn) await turn;
      if (isCancelled()) return;
      if (pause || tokenizer.step()) {
        pause = stage.consume(tokenizer.tokens);
        // The pause may reject while the consumer is busy with earlier values, which must not count as unhandled.
        pause?.then(ignore, ignore);
      } else if (!tokenizer.done) {
        const read = feed.read();
        const { done, value } = isThenable(read) ? await read : read;
        if (done) tokenizer.finish();
        else tokenizer.push(value);
      } else break;
      if (tokenizer.done && !pause) onDone();
      if (stage.out.length > 0) yield takeOutput(stage);
    }
    stage.end();
  } finally {
    if (stage.out.length > 0) yield takeOutput(stage);
  }
}

/** Parses a feed of chunks for a stage. `charset` is that of the response. */
export function parse<T>(
  feed: Feed<Chunk>,
  options: ParseOptions,
  stage: Stage<T>,
  charset?: string,
  tokenizer: Tokenizer = createTokenizer(options, charset),
): Feed<T[]> {
  let rest: Promise<unknown> | undefined;
  const batches = drive(feed, tokenizer, stage, () => {
    if (options.documents !== "first" || rest) return;
    rest = (async () => handOver(feed, tokenizer, options))();
    rest.catch((error) => feed.cancel(error));
  });
  return {
    async read() {
      const read = await batches.read();
      if (read.done && rest) await rest;
      return read;
    },
    cancel(reason) {
      if (!rest) batches.cancel(reason);
    },
  };
}
