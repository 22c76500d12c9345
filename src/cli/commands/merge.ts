import type { OutputFlags } from "../flags.ts";
import { findInputs } from "../input/find.ts";
import { sourceName } from "../input/names.ts";
import { Reader } from "../input/reader.ts";
import { refuseOverwrite, send } from "../output/sink.ts";
import { Merger } from "../parts/merger.ts";

interface MergeFlags extends OutputFlags {
  depth?: number;
}

export async function merge(given: string[], flags: MergeFlags): Promise<void> {
  const inputs = await findInputs(given, flags);
  refuseOverwrite(inputs, flags);
  const reader = await Reader.create(inputs, flags);
  const merger = new Merger(flags.depth, reader.options);
  async function* merged(): AsyncGenerator<Uint8Array> {
    for (const input of inputs) {
      merger.begin(sourceName(input));
      for await (const pieces of reader.read(input, merger)) yield* pieces;
    }
    yield merger.finish();
  }
  await send(merged(), flags.output);
}
