import { importXmlsift, xmlsift } from "../contenders/xmlsift.mjs";
import { toStream } from "../data/chunks.mjs";
import { sample, shapes } from "../data/corpus.mjs";
import { REAL_FILES, realSample } from "../data/real.mjs";
import { race } from "../harness/race.mjs";
import { figure, printTable } from "../harness/report.mjs";
import { chosen } from "../harness/rounds.mjs";
import { workloads } from "../workloads/index.mjs";

export const about = "batches against single records, the scan that cuts parts, and how much a guess reads";
export const defaults = { mb: 8, rounds: 15 };

/** The size of the document on which parts are guessed. It is never in memory. */
const GUESSED_BYTES = 10e9;

const withSelector = (make) => async (job) => {
  const library = await importXmlsift();
  return make(library, workloads[job.workload].selector(library));
};

export const contenders = {
  "xmlsift by pipeThrough": xmlsift,
  "xmlsift by records": withSelector(({ records }, selector) => async (chunks, emit) => {
    for await (const record of records(toStream(chunks), selector)) emit(record);
  }),
  "xmlsift by batches(1000), with checkpoints": withSelector(({ records }, selector) => async (chunks, emit) => {
    for await (const { items, checkpoint } of records(toStream(chunks), selector).batches(1000)) {
      for (const item of items) emit(item);
      JSON.stringify(checkpoint);
    }
  }),
  "xmlsift parts, by a scan": withSelector(({ parts, records }, selector) => {
    const run = async (chunks, emit) => {
      for await (const part of parts(toStream(chunks), selector, { size: 1e6 })) emit(part);
    };
    return Object.assign(run, { recordsOf: (chunks, part) => records(chunks, selector, part).toArray() });
  }),
};

/** Parts are compared by their records. */
export async function canonical(run, chunks, add) {
  if (!run.recordsOf) return run(chunks, add);
  const parts = [];
  await run(chunks, (part) => parts.push(part));
  for (const part of parts) for (const record of await run.recordsOf(chunks, part)) add(record);
}

/** A source whose body is repeated to about `size` bytes, and which counts what is read of it. */
function repeatedSource({ head, body, tail }, size) {
  const tailStart = head.length + Math.ceil(size / body.length) * body.length;
  const from = (at) => {
    if (at < head.length) return head.subarray(at);
    return at < tailStart ? body.subarray((at - head.length) % body.length) : tail.subarray(at - tailStart);
  };
  return {
    size: tailStart + tail.length,
    bytesRead: 0,
    *slice(start, end) {
      this.bytesRead += end - start;
      for (let at = start; at < end; at += from(at).length) yield from(at).subarray(0, end - at);
    },
  };
}

async function guess(name, pieces, { workload, options }) {
  const library = await importXmlsift();
  const selector = workloads[workload].selector(library);
  const source = repeatedSource(pieces, GUESSED_BYTES);
  const before = performance.now();
  const parts = await library.parts(source, selector, { ...options, guess: true }).toArray();
  const [ms, share] = [performance.now() - before, (100 * source.bytesRead) / source.size];
  // To read all the parts would take minutes. The first one fails if the first guess is wrong.
  for await (const _ of library.records(source, selector, { ...options, ...parts[0] }).batches(1000));
  return [name, String(parts.length), share.toFixed(2), figure(ms)];
}

export async function run(options) {
  await race(options, { contenders });
  const rows = [];
  for (const name of chosen(
    [...new Set([...shapes, ...(options.data ? Object.keys(REAL_FILES) : [])])],
    options.workload,
  )) {
    const isReal = !shapes.includes(name);
    rows.push(
      await guess(
        name,
        isReal ? realSample(options.data, name) : sample(name),
        isReal ? REAL_FILES[name] : { workload: name },
      ),
    );
  }
  printTable(["10 GB, cut by guessing"], ["Parts", "Read, %", "ms"], rows);
}
