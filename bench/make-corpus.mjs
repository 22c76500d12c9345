// Writes a benchmark document to a file.
import { parseArgs } from "node:util";
import { repeat, writeChunks } from "./data/chunks.mjs";
import { generate, sample, shapes } from "./data/corpus.mjs";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { repeat: { type: "boolean" } } });
const [shape, megabytes, out, seed] = positionals;
if (!shapes.includes(shape) || !(Number(megabytes) > 0) || !out || (values.repeat && seed)) {
  console.error(`usage: node bench/make-corpus.mjs <${shapes.join("|")}> <megabytes> <out.xml> [seed | --repeat]`);
  process.exit(2);
}
writeChunks(out, values.repeat ? repeat(sample(shape), megabytes) : generate(shape, megabytes, { seed }));
