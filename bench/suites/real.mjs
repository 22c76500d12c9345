import { repeat } from "../data/chunks.mjs";
import { tempFile } from "../data/files.mjs";
import { REAL_FILES, realSample } from "../data/real.mjs";
import { race } from "../harness/race.mjs";
import { contenders } from "./records.mjs";

export const about = "bytes to records on real files, in their own encodings (needs --data)";
export const defaults = { mb: 16, rounds: 20 };
export { contenders };

export function run(options) {
  if (!options.data) throw new Error("Name the folder of real files with --data");
  const makeJob = (name) => {
    const { file, tag, ...job } = REAL_FILES[name];
    return { ...job, input: tempFile(`real-${name}`, () => repeat(realSample(options.data, name), options.mb)) };
  };
  return race(options, { contenders, workloads: Object.keys(REAL_FILES), makeJob });
}
