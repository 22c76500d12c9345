// Starts processes: contenders on Node, Deno or Bun, and other commands.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { fileURLToPath } from "node:url";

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

/** A runtime's `name`, the `command` that runs a script on it, and the flags that expose its collector. */
export async function detectRuntime(binary) {
  const { stdout } = await execute([binary, "--version"]);
  const version = /\d+\.\d+\.\d+/.exec(stdout)?.[0];
  if (stdout.startsWith("deno")) {
    return { name: `Deno ${version}`, command: [binary, "run", "-A"], gcFlags: ["--v8-flags=--expose-gc"] };
  }
  if (/^v\d/.test(stdout)) return { name: `Node ${version}`, command: [binary], gcFlags: ["--expose-gc"] };
  if (/^\d/.test(stdout)) return { name: `Bun ${version}`, command: [binary], gcFlags: [] };
  throw new Error(`${binary} is not Node, Deno or Bun`);
}

/** Runs one job in a process of its own. */
export async function spawnTrial({ runtime, suite }, job) {
  const command = [...runtime.command, ...(job.gc ? runtime.gcFlags : []), CHILD, JSON.stringify({ suite, ...job })];
  const { status, stdout, stderr } = await execute(command, job.timeout);
  if (status !== 0) throw new Error(`${job.contender} failed:\n${stderr.trim()}`);
  return JSON.parse(stdout);
}
