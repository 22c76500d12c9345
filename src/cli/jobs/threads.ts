// Decides how many threads a command's inputs are worth. It loads nothing more, so small inputs pay nothing.
import { statOf } from "../input/files.ts";
import type { Input } from "../input/names.ts";
import { regularFile } from "../input/open.ts";
import { plainFile } from "../input/unpack.ts";
import { threadsWorth } from "./workers.ts";

/** Opening an input and planning its run take about as long as this many bytes. */
const BYTES_FOR_AN_INPUT = 100_000;

/** The main thread is one of them. `asked` is the value of `--jobs`. */
export function threadsFor(inputs: Input[], asked?: number): number {
  const most = threadsWorth(Infinity, asked);
  if (most === 1 || (inputs.length === 1 && plainFile(inputs[0]) === undefined)) return 1;
  let bytes = 0;
  const counted = new Set<string>();
  for (const input of inputs) {
    if (threadsWorth(bytes, asked) === most) break;
    const path = regularFile(input);
    if (path === undefined) continue;
    // The members of an archive share its size.
    bytes += BYTES_FOR_AN_INPUT + (input.entry !== undefined && counted.has(path) ? 0 : (statOf(path)?.size ?? 0));
    counted.add(path);
  }
  return threadsWorth(bytes, asked);
}
