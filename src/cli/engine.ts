// Settings of V8 that suit the command's long runs. They bear only on speed and memory. Node's own modules load more
// slowly once a flag has changed, so none is set at the start.
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { MIB } from "../common/limits.ts";

/** V8 prints a complaint about a flag that it does not know, so each is set only in the versions that have it. */
const VERSION =
  process.release?.name === "node" && !("Deno" in globalThis || "Bun" in globalThis)
    ? Number.parseInt(process.versions.v8, 10)
    : 0;
const NODE_20 = 11;
const NODE_24 = 13;
const IS_KNOWN = VERSION >= NODE_20 && VERSION <= NODE_24;

/** This often, a heap that has gained `SLACK_BYTES` is collected, if it is so small that this takes a few milliseconds. */
const CHECK_MS = 500;
const SLACK_BYTES = MIB;
const SMALL_HEAP_BYTES = 24 * MIB;

/**
 * Has only the hottest functions optimised. V8 does that work on spare cores, and for each thread anew. Where no core
 * is spare, it takes more time from the threads than it saves them.
 */
export function optimiseLess(): void {
  if (VERSION === NODE_20) setFlagsFromString("--interrupt-budget=500000");
}

/**
 * V8 gives a thread's heap more room the longer it has run, however little it keeps. This stops that for the calling
 * thread. The start of another thread undoes the flag, so each must call it.
 */
export function stopHeapGrowth(): void {
  if (!IS_KNOWN) return;
  setFlagsFromString("--semi-space-growth-factor=1");
  let least = oldBytes();
  setInterval(() => {
    const bytes = oldBytes();
    if (bytes > least + SLACK_BYTES && bytes < SMALL_HEAP_BYTES) {
      collectGarbage();
      least = oldBytes();
    } else least = Math.min(least, bytes);
  }, CHECK_MS).unref();
}

function oldBytes(): number {
  return getHeapSpaceStatistics().find((space) => space.space_name === "old_space")?.space_used_size ?? 0;
}

let collect: (() => void) | undefined;

/** For a moment at which much has just become garbage. Left to itself, V8 lets several such heaps gather. */
export function collectGarbage(): void {
  if (!IS_KNOWN) return;
  if (!collect) setFlagsFromString("--expose-gc");
  collect ??= runInNewContext("gc") as () => void;
  collect();
}
