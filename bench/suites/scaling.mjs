import assert from "node:assert/strict";
import { importXmlsift } from "../contenders/xmlsift.mjs";
import { toStream } from "../data/chunks.mjs";
import { tempFile } from "../data/files.mjs";
import { HOSTILE, hostileDocument } from "../data/hostile.mjs";
import { peakMegabytes } from "../harness/memory.mjs";
import { figure, printTable, times } from "../harness/report.mjs";
import { alternate, chosen } from "../harness/rounds.mjs";
import { spawnTrial } from "../harness/runtime.mjs";
import { loadChunks, timer } from "../harness/time.mjs";

export const about = "time and memory on hostile documents, at a tenth of the size and at all of it";
export const defaults = { mb: 20, rounds: 1 };

const limits = { depth: Infinity, attributes: Infinity, tokenBytes: Infinity, recordBytes: Infinity };
const TIMEOUT_MS = 60_000;
// Ten times the input takes 10 times as long if work is linear and 100 if quadratic. Caches and the collector add some.
const WORST_LINEAR_RATIO = 40;

const contenders = {
  async "xmlsift records"() {
    const { attr, element, records, text } = await importXmlsift();
    const selector = element("end", { attribute: attr("a"), text: text() });
    return async ({ chunks, characters }, emit) => {
      const [end] = await records(toStream(chunks), selector, { limits }).toArray();
      assert.equal(end.attribute.length + end.text.length, characters);
      emit(end);
    };
  },
  async "xmlsift events"() {
    const { events } = await importXmlsift();
    return async ({ chunks, characters }, emit) => {
      let seen = 0;
      for await (const event of events(toStream(chunks), { limits })) {
        if (event.type === "text") seen += event.text.length;
        else if (event.type === "open" && event.name === "end") seen += event.attributes[0].value.length;
        emit(event);
      }
      assert.equal(seen, characters);
    };
  },
};

/** Times one pass in a fresh process, so that the memory which the pass adds can be seen too. */
export async function trial(job) {
  const time = timer(await contenders[job.contender]());
  const load = ({ path, characters }) => ({ chunks: loadChunks(path, job).data, characters });
  const [warmUp, input] = [load(job.warmUp), load(job.input)];
  await time(warmUp);
  await time(warmUp);
  const residentBefore = process.memoryUsage().rss / 1e6;
  const seconds = await time(input);
  return { seconds, growth: peakMegabytes() - residentBefore };
}

function hostileFile(shape, megabytes) {
  const { xml, characters } = hostileDocument(HOSTILE[shape], megabytes);
  return { path: tempFile(`${shape}-${megabytes}`, () => [xml]), characters };
}

export async function run(options) {
  const sizes = [options.mb / 10, options.mb];
  const rows = [];
  const tooSlow = [];
  for (const shape of chosen(Object.keys(HOSTILE), options.workload)) {
    const inputs = sizes.map((size) => hostileFile(shape, size));
    const job = {
      warmUp: hostileFile(shape, options.mb / 100),
      chunkBytes: HOSTILE[shape].chunkBytes,
      timeout: TIMEOUT_MS,
    };
    for (const contender of chosen(Object.keys(contenders), options.only)) {
      const [small, large] = await alternate(inputs, options.rounds, (input) =>
        spawnTrial(options, { ...job, contender, input }),
      );
      const ratio = large.seconds / small.seconds;
      if (ratio > WORST_LINEAR_RATIO) tooSlow.push(`${shape} (${contender})`);
      const milliseconds = [small, large].map(({ seconds }) => figure(seconds * 1000));
      rows.push([shape, contender, ...milliseconds, times(ratio), figure(small.growth), figure(large.growth)]);
    }
  }
  const titles = (unit) => sizes.map((size) => `${unit} at ${size} MB`);
  printTable(["Shape", "Reader"], [...titles("ms"), "Time ratio", ...titles("Added MB")], rows);
  if (tooSlow.length > 0) throw new Error(`Time grows faster than the input: ${tooSlow.join(", ")}`);
}
