import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { peers } from "../contenders/peers.mjs";
import { drain, importXmlsift } from "../contenders/xmlsift.mjs";
import { cut, toStream } from "../data/chunks.mjs";
import { race } from "../harness/race.mjs";
import { workloads } from "../workloads/index.mjs";

export const about = "gzip to records, in megabytes of XML";
export const defaults = { mb: 4, rounds: 15 };

export function load(path) {
  const bytes = readFileSync(path);
  return { data: [...cut(gzipSync(bytes))], amount: bytes.length / 1e6 };
}

/** The peers have no streams, so zlib unpacks the whole input for them in one call. */
const afterZlib = (peer) => async (job) => {
  const run = await peer(job);
  return (chunks, emit) => run(cut(gunzipSync(Buffer.concat(chunks))), emit);
};

async function byRecords({ workload }, unpack = (stream) => stream) {
  const library = await importXmlsift();
  const selector = workloads[workload].selector(library);
  return (chunks, emit) => drain(library.records(unpack(toStream(chunks)), selector), emit);
}

export const contenders = {
  xmlsift: (job) => byRecords(job),
  "xmlsift after a DecompressionStream": (job) =>
    byRecords(job, (stream) => stream.pipeThrough(new DecompressionStream("gzip"))),
  ...Object.fromEntries(Object.entries(peers).map(([name, peer]) => [name, afterZlib(peer)])),
};

export const run = (options) => race(options, { contenders });
