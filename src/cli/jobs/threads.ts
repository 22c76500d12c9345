// Decides how many threads a command's inputs are worth. It loads nothing more, so small inputs pay nothing.
import { availableParallelism } from "node:os";
import { MIB } from "../../common/limits.ts";
import { statOf } from "../input/files.ts";
import type { Input } from "../input/names.ts";
import { regularFile } from "../input/open.ts";
import { plainFile } from "../input/unpack.ts";

/** A thread takes about as long to start and to warm up as this many bytes take to read. */
const BYTES_FOR_A_THREAD = 64 * MIB;
/** One who asks for threads may know that the records take much work, so less input will do. */
const BYTES_FOR_A_THREAD_ASKED_FOR = 16 * MIB;
/** Opening an input and planning its run take about as long as this many bytes. */
const BYTES_FOR_AN_INPUT = 100_000;

/** The main thread is one of them. `asked` is the value of `--jobs`. */
export function threadsFor(inputs: Input[], asked?: number): number {
  const jobs = asked ?? availableParallelism();
  const share = asked === undefined ? BYTES_FOR_A_THREAD : BYTES_FOR_A_THREAD_ASKED_FOR;
  if (jobs === 1 || (inputs.length === 1 && plainFile(inputs[0]) === undefined)) return 1;
  let bytes = 0;
  const counted = new Set<string>();
  for (const input of inputs) {
    if (bytes >= jobs * share) break;
    const path = regularFile(input);
    if (path === undefined) continue;
    // The members of an archive share its size.
    bytes += BYTES_FOR_AN_INPUT + (input.entry !== undefined && counted.has(path) ? 0 : (statOf(path)?.size ?? 0));
    counted.add(path);
  }
  return Math.max(1, Math.min(jobs, Math.floor(bytes / share)));
}
