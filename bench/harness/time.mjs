// Times a contender, inside its own process.
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { cut } from "../data/chunks.mjs";
import { peakMegabytes } from "./memory.mjs";

export function loadChunks(path, { chunkBytes } = {}) {
  const bytes = readFileSync(path);
  // In a virtual machine, the first read of each page can cost as much as parsing it. No contender should pay for that.
  createHash("sha1").update(bytes);
  return { data: [...cut(bytes, chunkBytes)], amount: bytes.length / 1e6 };
}

/** Makes a function that times one pass of a contender over some data, in seconds. */
export function timer(run) {
  // Storing each value keeps the optimiser from leaving it unbuilt.
  const sink = { count: 0, last: null };
  const emit = (value) => {
    sink.count++;
    sink.last = value;
  };
  return async (data) => {
    sink.count = 0;
    const start = performance.now();
    await run(data, emit);
    const seconds = (performance.now() - start) / 1000;
    if (sink.count === 0) throw new Error("The timed pass gave no output");
    return seconds;
  };
}

/**
 * Loads a contender and its input. `turn` times one pass, and `finish` hashes the output of one more. A suite gives:
 * - `contenders`: for each name, `async (job) => (data, emit) => …`;
 * - `load(input, job)`, optionally: the `data`, and the `amount` of work in it;
 * - `canonical(run, data, add)`, optionally: runs a contender and adds its output in a form that all of them share.
 */
export async function prepare({ contenders, load = loadChunks, canonical }, job) {
  const run = await contenders[job.contender](job);
  const { data, amount } = await load(job.input, job);
  const time = timer(run);
  return {
    turn: async () => amount / (await time(data)),
    finish: async () => ({ peak: peakMegabytes(), digest: await digest(run, data, canonical) }),
  };
}

async function digest(run, data, canonical = (pass, input, add) => pass(input, add)) {
  const hash = createHash("sha1");
  let count = 0;
  await canonical(run, data, (value) => {
    count++;
    hash.update(JSON.stringify(value));
  });
  if (count === 0) throw new Error("There was no output to compare");
  return `${count} values, hash ${hash.digest("hex").slice(0, 16)}`;
}
