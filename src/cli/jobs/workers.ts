// Starts worker threads. It loads little, so that they can start up while the main thread loads the rest of the command.
import { availableParallelism } from "node:os";
import type { Worker } from "node:worker_threads";
import { MIB } from "../../common/limits.ts";
import { ignore } from "../../common/objects.ts";
import { packingOf, statOf } from "../input/files.ts";

/** A thread takes about as long to start and to warm up as this many bytes take to read. */
const BYTES_FOR_A_THREAD = 64 * MIB;
/** One who asks for threads may know that the records take much work, so less input will do. */
const BYTES_FOR_A_THREAD_ASKED_FOR = 16 * MIB;

/** Those that have been started ahead, and not yet asked for. */
const waiting: Worker[] = [];

/** How many threads this much input is worth, with the main thread. `asked` is the value of `--jobs`. */
export function threadsWorth(bytes: number, asked?: number): number {
  const share = asked === undefined ? BYTES_FOR_A_THREAD : BYTES_FOR_A_THREAD_ASKED_FOR;
  return Math.max(1, Math.min(asked ?? availableParallelism(), Math.floor(bytes / share)));
}

/** Starts the workers that the first input is sure to be worth, if that is a plain file. */
export async function startAhead([first]: string[], { jobs, limit }: { jobs?: number; limit?: number }): Promise<void> {
  const stats = first !== undefined && limit === undefined ? statOf(first) : undefined;
  const threads = stats?.isFile() ? threadsWorth(stats.size, jobs) : 1;
  try {
    if (threads > 1 && !packingOf(first)) waiting.push(...(await takeWorkers(threads - 1)));
  } catch {
    // A file that cannot be read is reported when its turn comes.
  }
}

/** Workers that wait for their `Setup`. There are fewer if some cannot start, which costs only time. */
export async function takeWorkers(count: number): Promise<Worker[]> {
  const { Worker } = await import("node:worker_threads");
  const workers = waiting.splice(0, count);
  try {
    while (workers.length < count)
      workers.push(new Worker(new URL("./cli-worker.js", import.meta.url)).on("error", ignore));
  } catch {
    // The system allows no more threads.
  }
  return workers;
}
