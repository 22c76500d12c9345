// Finds exact places at which to cut a document, by scanning all of it.
import { Byte } from "../decode/bytes.ts";
import { STEP_BYTES } from "../decode/input.ts";
import type { Definition } from "../describe/definition.ts";
import type { ReadOptions } from "../describe/options.ts";
import { Turns } from "../stream/turns.ts";
import type { ByteFeed } from "./bytes.ts";
import type { Checkpoint } from "./format.ts";
import { MutedReading } from "./muted.ts";

/** Where no record ends for this long after a cut is due, any other tag will do. */
const PATIENCE_BYTES = STEP_BYTES;

/** The places are about `size` bytes apart, and do not depend on the chunks. */
export async function* scanForCuts(
  bytes: ByteFeed,
  charset: string | undefined,
  definition: Definition,
  options: ReadOptions,
  size: number,
): AsyncGenerator<Checkpoint, undefined> {
  await bytes.start();
  const reading = new MutedReading(definition, options, { charset, isText: bytes.isText });
  const { run, trace } = reading;
  const { input } = reading.scanner;
  const turns = new Turns();
  const found: Checkpoint[] = [];
  let due = size;
  let anyTagFrom = due + PATIENCE_BYTES;
  const cut = (checkpoint: Checkpoint): void => {
    found.push(checkpoint);
    due = checkpoint.offset + size;
    anyTagFrom = due + PATIENCE_BYTES;
  };
  run.onRest = (index) => {
    if (input.read >= due && input.offsetAt(index) >= due) cut(reading.placeAt(index, run.snapshot())());
    return false;
  };
  /** The offset after the first ">" from `anyTagFrom` on, once that has been seen. */
  let tagEnd = Infinity;
  const scan = (step: Uint8Array): void => {
    for (let rest = step; rest.length > 0; ) {
      const gt = tagEnd === Infinity ? rest.indexOf(Byte.Gt, Math.max(anyTagFrom - trace.offset, 0)) : -1;
      if (gt >= 0) tagEnd = trace.offset + gt + (input.encoding === "utf-16le" ? 2 : 1);
      const length = Math.min(tagEnd - trace.offset, rest.length);
      reading.scan(rest.subarray(0, length));
      rest = rest.subarray(length);
      if (trace.offset < tagEnd) continue;
      if (tagEnd > anyTagFrom && reading.isAtRest) cut(reading.placeHere()());
      else anyTagFrom = Math.max(anyTagFrom, tagEnd + PATIENCE_BYTES);
      tagEnd = Infinity;
    }
  };
  try {
    for (let read = await bytes.read(); !read.done; read = await bytes.read()) {
      scan(read.value);
      if (found.length > 0) yield* found.splice(0);
      await turns.due();
    }
    reading.finish();
  } finally {
    yield* found.splice(0);
  }
}
