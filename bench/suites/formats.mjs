import { distFile } from "../contenders/xmlsift.mjs";
import { figure, printTable } from "../harness/report.mjs";
import { chosen } from "../harness/rounds.mjs";
import { execute } from "../harness/runtime.mjs";
import { FIELDS } from "../workloads/tables.mjs";
import { commandJob, fieldFlags } from "./command.mjs";

export const about = "peak memory of convert and select in each format, at two sizes (needs --data)";
export const defaults = { mb: 2000, rounds: 1 };

const TIMEOUT_MS = 900_000;
const FORMATS = ["ndjson", "json", "csv", "tsv", "parquet"];

const commands = {
  convert: ({ input, tag }) => ["convert", input, "--record", tag],
  select: (job) => ["select", job.tag, job.input, ...fieldFlags(job)],
  "select without fields": ({ input, tag }) => ["select", tag, input],
};
const names = Object.keys(commands).flatMap((command) =>
  [...FORMATS, ...(command === "convert" ? [] : ["xml"])].map((format) => `${command} to ${format}`),
);

async function measure({ runtime }, name, job) {
  const [command, format] = name.split(" to ");
  const args = [...commands[command](job), "--format", format, "-o", "/dev/null"];
  const line = ["time", "-f", "%e %M", ...runtime.command, distFile("cli"), ...args];
  const { status, stderr } = await execute(line, TIMEOUT_MS);
  if (status !== 0) throw new Error(`${name} failed:\n${stderr}`);
  const [seconds, kilobytes] = stderr.trim().split("\n").at(-1).split(" ").map(Number);
  return { seconds, peak: (kilobytes * 1024) / 1e6 };
}

export async function run(options) {
  const sizes = [options.mb / 10, options.mb];
  const rows = [];
  for (const workload of chosen(Object.keys(FIELDS), options.workload ?? ["wordpress"])) {
    for (const name of chosen(names, options.only)) {
      const results = [];
      for (const mb of sizes) results.push(await measure(options, name, commandJob({ ...options, mb }, workload)));
      rows.push([workload, name, ...results.map(({ peak }) => figure(peak)), figure(options.mb / results[1].seconds)]);
    }
  }
  printTable(["Workload", "Command"], [...sizes.map((mb) => `Peak MB at ${mb} MB`), "MB/s"], rows);
}
