import type { OutputFlags } from "../flags.ts";
import { label } from "../input/names.ts";
import { Reader } from "../input/reader.ts";
import { refuseOverwrite, send } from "../output/sink.ts";
import { Merger } from "../parts/merger.ts";

interface MergeFlags extends OutputFlags {
  depth?: number;
}

export async function merge(inputs: string[], flags: MergeFlags): Promise<void> {
  refuseOverwrite(inputs, flags);
  const reader = await Reader.create(inputs, flags);
  const merger = new Merger(flags.depth, reader.options);
  async function* merged(): AsyncGenerator<Uint8Array> {
    for (const input of inputs) {
      merger.begin(label(input, flags.entry));
      for await (const pieces of reader.read(input, merger)) yield* pieces;
    }
    yield merger.finish();
  }
  await send(merged(), flags.output);
}
