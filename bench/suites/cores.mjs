import { execFileSync } from "node:child_process";
import { race } from "../harness/race.mjs";
import { FIELDS } from "../workloads/tables.mjs";
import { commandJob, fieldFlags, select, starter } from "./command.mjs";

export const about = "select on all cores against one, and on gzip against a pipe from gzip (needs --data)";
export const defaults = { mb: 500, rounds: 3 };

const quoted = (command) => command.map((word) => `'${word.replaceAll("'", "'\\''")}'`).join(" ");
const shell = (line) => ["sh", "-c", line];
const selectFrom = (job, input, ...flags) => select({ ...job, input }, ...fieldFlags(job), ...flags);

/** In each race, the one whose name does not start with "xmlsift" is the peer that the others are measured by. */
const threads = {
  "--jobs 1": { command: (job) => selectFrom(job, job.input, "--jobs", "1") },
  "xmlsift select": { command: (job) => selectFrom(job, job.input) },
  // Node reads and optimises on other threads, so `--jobs 1` uses more than one core unless it is held to one.
  "xmlsift, --jobs 1 held to one core": {
    command: (job) => ["taskset", "--cpu-list", "0", ...selectFrom(job, job.input, "--jobs", "1")],
  },
  // What two cores can give at best, with nothing shared and nothing to put in order.
  "xmlsift, two processes on half each": {
    kind: "halves",
    command(job) {
      const half = quoted(selectFrom(job, job.half, "--jobs", "1"));
      return shell(`${half} & ${half} && wait $!`);
    },
  },
};

const gzip = {
  "gzip -dc | xmlsift select": {
    command: (job) => shell(`${quoted(["gzip", "-dc", job.packed])} | ${quoted(selectFrom(job, "-"))}`),
  },
  "xmlsift select on .gz": { command: (job) => selectFrom(job, job.packed) },
};

function packedJob(options, name) {
  const job = commandJob(options, name);
  execFileSync("gzip", ["--keep", "--force", job.input]);
  return { ...job, packed: `${job.input}.gz` };
}

export async function run(options) {
  const halved = { ...options, mb: options.mb / 2 };
  const isWanted = (contenders) =>
    !options.only || Object.keys(contenders).some((name) => options.only.some((part) => name.includes(part)));
  const races = [
    [threads, (name) => ({ ...commandJob(options, name), half: commandJob(halved, name).input })],
    [gzip, (name) => packedJob(halved, name)],
  ];
  for (const [contenders, makeJob] of races.filter(([contenders]) => isWanted(contenders))) {
    await race(options, { contenders, workloads: Object.keys(FIELDS), makeJob, start: starter(contenders) });
  }
}
