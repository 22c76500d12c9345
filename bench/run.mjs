// The benchmark's command line.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { parseArgs } from "node:util";
import { detectRuntime } from "./harness/runtime.mjs";

const NAMES =
  "records real encodings gzip checkpoints events small check command formats cores schema xpath write edit slow memory huge scaling".split(
    " ",
  );
const suites = new Map(await Promise.all(NAMES.map(async (name) => [name, await import(`./suites/${name}.mjs`)])));

const USAGE = `usage: npm run bench -- [suite… | all] [options]

${[...suites].map(([name, { about }]) => `  ${name.padEnd(13)}${about}`).join("\n")}

  --mb N           the size of the input, in megabytes
  --rounds N       how many turns each contender gets
  --quick          half the size and half the rounds, for a first look
  --only A,B       only these contenders, by their names or parts of them
  --workload A,B   only these workloads, likewise
  --runtime NAME   node24, deno or bun, or the path of such a binary, to run the contenders
  --baseline DIST  another build's folder, which joins each race as "xmlsift (baseline)"
  --data FOLDER    the real files, for the suites that need them
  --chart FILE     draw "records" as an SVG file`;

function parseCommandLine() {
  const valued = ["mb", "rounds", "only", "workload", "runtime", "baseline", "data", "chart"].map((name) => [
    name,
    { type: "string" },
  ]);
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { ...Object.fromEntries(valued), quick: { type: "boolean" }, help: { type: "boolean", short: "h" } },
  });
  const options = { ...values, only: values.only?.split(","), workload: values.workload?.split(",") };
  for (const [name, isValid] of [
    ["mb", Number.isFinite],
    ["rounds", Number.isInteger],
  ]) {
    if (values[name] === undefined) continue;
    options[name] = Number(values[name]);
    if (!(isValid(options[name]) && options[name] > 0)) throw new Error(`--${name} cannot be "${values[name]}"`);
  }
  const all = NAMES.filter((name) => !["real", "command", "formats", "cores"].includes(name) || values.data);
  const names = positionals.length ? positionals.flatMap((name) => (name === "all" ? all : name)) : ["records"];
  const unknown = names.find((name) => !suites.has(name));
  if (unknown) throw new Error(`There is no suite "${unknown}"`);
  return { names, options };
}

function installPeers() {
  const folder = new URL(".", import.meta.url);
  if (existsSync(new URL("node_modules", folder))) return;
  execSync("npm ci --no-audit --no-fund", { cwd: folder, stdio: ["ignore", 2, 2] });
}

async function runSuite(name, given) {
  const { about, defaults, run } = suites.get(name);
  const size = given.quick ? { mb: defaults.mb / 2, rounds: Math.ceil(defaults.rounds / 2) } : {};
  const options = { ...defaults, ...size, ...given, suite: name };
  console.log(`\n## ${name}: ${about}\n\nSize: ${options.mb} MB. Rounds: ${options.rounds}.`);
  const start = performance.now();
  try {
    await run(options);
    console.log(`\nTook ${Math.round((performance.now() - start) / 1000)} s.`);
  } catch (error) {
    console.error(`\nThe ${name} suite failed. ${error.message}`);
    process.exitCode = 1;
  }
}

async function main() {
  const { names, options } = parseCommandLine();
  if (options.help) return console.log(USAGE);
  const runtime = await detectRuntime(options.runtime);
  installPeers();
  console.log(`${runtime.name} on ${process.platform} ${process.arch}, ${cpus()[0]?.model}`);
  for (const name of names) await runSuite(name, { ...options, runtime });
}

// A plain exit removes the temporary files; the default handler would leave them.
process.on("SIGINT", () => process.exit(130));

await main().catch((error) => {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exitCode = 2;
});
