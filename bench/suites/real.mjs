import { repeat } from "../data/chunks.mjs";
import { documents } from "../data/files.mjs";
import { REAL_FILES, realSample } from "../data/real.mjs";
import { race } from "../harness/race.mjs";
import { contenders } from "./records.mjs";

export const about = "bytes to records on real files, repeated (needs --data)";
export const defaults = { mb: 50, rounds: 3 };
export { contenders };

export function run(options) {
  if (!options.data) throw new Error("Name the folder of real files with --data");
  const makeJob = (name) => {
    const { workload, crlf, knownWrong } = REAL_FILES[name];
    const sample = realSample(options.data, REAL_FILES[name]);
    return { workload, crlf, knownWrong, ...documents(`real-${name}`, options.mb, (size) => repeat(sample, size)) };
  };
  return race(options, { contenders, workloads: Object.keys(REAL_FILES), makeJob });
}
