// Readings of this process's memory, in megabytes.
import { existsSync, readFileSync } from "node:fs";

const STATUS = "/proc/self/status";

/** The peak resident size. On Linux `maxRSS` starts from the parent's size, so the kernel's own mark comes first. */
export function peakMegabytes() {
  const mark = existsSync(STATUS) && /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, "utf8"));
  return ((mark ? Number(mark[1]) : process.resourceUsage().maxRSS) * 1024) / 1e6;
}

/** What a full collection leaves: the heap, and array buffers and all else that it holds outside itself. */
export function liveMegabytes() {
  const collect = () => (globalThis.Bun ? globalThis.Bun.gc(true) : globalThis.gc());
  // Buffers that one collection finds dead are freed in the background; the next waits for that.
  collect();
  collect();
  const { heapUsed, external } = process.memoryUsage();
  return (heapUsed + external) / 1e6;
}
