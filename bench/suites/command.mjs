import { execFileSync, spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { closeSync, cpSync, createReadStream, openSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { distFile } from "../contenders/xmlsift.mjs";
import { repeat } from "../data/chunks.mjs";
import { tempFile } from "../data/files.mjs";
import { REAL_FILES, realSample } from "../data/real.mjs";
import { race } from "../harness/race.mjs";
import { FIELDS } from "../workloads/tables.mjs";

export const about = "real files to NDJSON as whole processes, against quick-xml and lxml (needs --data)";
export const defaults = { mb: 250, rounds: 3 };

const peerFile = (name) => fileURLToPath(new URL(`../contenders/${name}`, import.meta.url));
const xmlsift = ({ runtime, dist }, ...args) => [...runtime.command, distFile("cli", dist), ...args];
export const select = (job, ...flags) => xmlsift(job, "select", job.tag, job.input, ...flags);
export const fieldFlags = ({ fields }) => fields.flatMap((field) => ["-f", field]);

/** Each gives the command line for a job. The output of those with a `kind` is compared only with that of their kind. */
const contenders = {
  "xmlsift select --jobs 1": { command: (job) => select(job, ...fieldFlags(job), "--jobs", "1") },
  "xmlsift select": { command: (job) => select(job, ...fieldFlags(job)) },
  "quick-xml": { command: ({ input, tag, fields }) => [buildQuickXml(dirname(input)), input, tag, ...fields] },
  lxml: { command: ({ input, tag, fields }) => ["/usr/bin/python3", peerFile("lxml-rows.py"), input, tag, ...fields] },
  "xmlsift select --jobs 1, no fields": { kind: "objects", command: (job) => select(job, "--jobs", "1") },
  "xmlsift convert": {
    kind: "table",
    command: (job) => xmlsift(job, "convert", job.input, "--record", job.tag),
  },
};

/** Builds from Debian's crates, with no network, in a copy, since cargo writes beside the source. */
function buildQuickXml(scratch) {
  const folder = join(scratch, "quick-xml");
  cpSync(peerFile("quick-xml"), folder, { recursive: true, force: false });
  const config = ['source.crates-io.replace-with="debian"', 'source.debian.directory="/usr/share/cargo/registry"'];
  const flags = ["--release", "--offline", "--quiet", ...config.flatMap((setting) => ["--config", setting])];
  execFileSync("cargo", ["build", ...flags], { cwd: folder });
  return join(process.env.CARGO_TARGET_DIR ?? join(folder, "target"), "release/rows");
}

/** Runs a command with its standard output in a file, as a shell's `>` does, and gives the seconds that it took. */
async function time([program, ...args], output) {
  const file = openSync(output, "w");
  const before = performance.now();
  const child = spawn(program, args, { stdio: ["ignore", file, "pipe"] });
  const [[status], stderr] = await Promise.all([once(child, "close"), text(child.stderr)]);
  const seconds = (performance.now() - before) / 1000;
  closeSync(file);
  if (status !== 0) throw new Error(`${program} failed:\n${stderr}`);
  return seconds;
}

/** Makes the `start` of a race between command lines. */
export const starter = (commands) => (options, job) => start(options, job, commands[job.contender]);

function start({ runtime }, job, { kind, command }) {
  const line = command({ ...job, runtime });
  const output = `${job.input}.ndjson`;
  let digest;
  return {
    async turn() {
      const seconds = await time(line, output);
      digest ??= await digestOf(output);
      rmSync(output);
      return statSync(job.input).size / 1e6 / seconds;
    },
    finish: () => ({ digest, kind }),
  };
}

async function digestOf(path) {
  const hash = createHash("sha1");
  for await (const chunk of createReadStream(path, { highWaterMark: 1 << 20 })) hash.update(chunk);
  return hash.digest("hex");
}

export function commandJob({ data, mb }, name) {
  if (!data) throw new Error("Name the folder of real files with --data");
  const input = tempFile(`command-${name}-${mb}`, () => repeat(realSample(data, name), mb));
  return { input, tag: REAL_FILES[name].tag, fields: FIELDS[name].split(" ") };
}

export function run(options) {
  const makeJob = (name) => commandJob(options, name);
  return race(options, { contenders, workloads: Object.keys(FIELDS), makeJob, start: starter(contenders) });
}
