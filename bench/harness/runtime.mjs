// Starts processes: contenders on Node, Deno or Bun, and other commands.
import { execSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import { NEWEST_NODE, nodeBinary } from "../../test/runtimes/node-versions.mjs";

const CHILD = fileURLToPath(new URL("child.mjs", import.meta.url));
const TIMEOUT_MS = 300_000;

export async function execute([command, ...args], timeout = TIMEOUT_MS) {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"], signal: AbortSignal.timeout(timeout) });
  try {
    const [[status], stdout, stderr] = await Promise.all([
      once(child, "close"),
      text(child.stdout),
      text(child.stderr),
    ]);
    return { status, stdout, stderr };
  } catch (error) {
    if (error.code === "ENOENT") throw new Error(`${command} is not installed`);
    throw error.name === "AbortError" ? new Error(`${command} was stopped after ${timeout / 1000} s`) : error;
  }
}

const TOOLS = new URL("../../test/runtimes/", import.meta.url);
const BINARIES = { deno: ".bin/deno", bun: ".bin/bun" };

/** A runtime's short name stands for the version that the tests use, which is installed if it is missing. */
function binaryOf(runtime) {
  if (runtime === "node24") return nodeBinary(NEWEST_NODE);
  if (!Object.hasOwn(BINARIES, runtime)) return runtime;
  const binary = fileURLToPath(new URL(`node_modules/${BINARIES[runtime]}`, TOOLS));
  if (!existsSync(binary)) execSync("npm ci --no-audit --no-fund", { cwd: TOOLS, stdio: ["ignore", 2, 2] });
  return binary;
}

/** A runtime's `name`, the `command` that runs a script on it, and the flags that expose its collector. */
export async function detectRuntime(runtime = process.execPath) {
  const binary = binaryOf(runtime);
  const { stdout } = await execute([binary, "--version"]);
  const version = /\d+\.\d+\.\d+/.exec(stdout)?.[0];
  if (stdout.startsWith("deno")) {
    return { name: `Deno ${version}`, command: [binary, "run", "-A"], gcFlags: ["--v8-flags=--expose-gc"] };
  }
  if (/^v\d/.test(stdout)) return { name: `Node ${version}`, command: [binary], gcFlags: ["--expose-gc"] };
  if (/^\d/.test(stdout)) return { name: `Bun ${version}`, command: [binary], gcFlags: [] };
  throw new Error(`${binary} is not Node, Deno or Bun`);
}

const childCommand = ({ runtime, suite }, job) => [
  ...runtime.command,
  ...(job.gc ? runtime.gcFlags : []),
  CHILD,
  JSON.stringify({ suite, ...job }),
];

/** Runs a suite's `trial` once, in a process of its own. */
export async function spawnTrial(options, job) {
  const { status, stdout, stderr } = await execute(childCommand(options, job), job.timeout);
  if (status !== 0) throw new Error(`${job.contender} failed:\n${stderr.trim()}`);
  return JSON.parse(stdout);
}

/** Starts a contender in a process that stays alive until `stop`. time.mjs describes `turn` and `finish`. */
export function startContender(options, job) {
  const [command, ...args] = childCommand(options, job);
  const child = spawn(command, args, { env: { ...process.env, ...(job.dist && { XMLSIFT_DIST: job.dist }) } });
  const stderr = text(child.stderr);
  const replies = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
  // A process that has died cannot be written to. `reply` then reports why it died.
  child.stdin.on("error", () => {});
  async function reply() {
    const { done, value } = await replies.next();
    if (done) throw new Error(`${job.contender} failed:\n${(await stderr).trim()}`);
    return JSON.parse(value);
  }
  const ask = (request) => () => {
    child.stdin.write(`${request}\n`);
    return reply();
  };
  return { ready: reply(), turn: ask("turn"), finish: ask("finish"), stop: () => child.kill() };
}
