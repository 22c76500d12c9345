import { generate } from "../data/corpus.mjs";
import { tempFile } from "../data/files.mjs";
import { LANGUAGES, writtenIn } from "../data/languages.mjs";
import { race } from "../harness/race.mjs";
import { contenders } from "./records.mjs";

export const about = "bytes to records in five other encodings, against the peers with a TextDecoder";
export const defaults = { mb: 16, rounds: 20 };
export { contenders };

const MIXES = {
  "mostly ASCII": { workload: "contacts", oneWordIn: 5 },
  "mostly not": { workload: "wiki", oneWordIn: 1 },
};

const JOBS = Object.fromEntries(
  Object.entries(LANGUAGES).flatMap(([encoding, { label }]) =>
    Object.entries(MIXES).map(([mix, job]) => [`${label} ${mix}`, { ...job, encoding }]),
  ),
);

export function run(options) {
  const makeJob = (name) => {
    const { workload, encoding, oneWordIn } = JOBS[name];
    const chunks = () => generate(workload, options.mb, { written: writtenIn(encoding, oneWordIn) });
    return { workload, encoding, input: tempFile(name, chunks) };
  };
  return race(options, { contenders, workloads: Object.keys(JOBS), makeJob });
}
