// Work on a range of bytes, for which the kernel is used once some scanner has started it.
import { MIB } from "../common/limits.ts";
import { copyIn, type Kernel, kernel, policy } from "./instance.ts";
import { Area, Most } from "./layout.ts";

/** The range of a window that is in `Area.Input` for scanning. Work on a part of it needs no second copy. */
const loaded = { window: undefined as Uint8Array | undefined, start: 0, end: 0 };

/** Notes what `Area.Input` now holds. A huge window is not noted, since that would keep it alive. */
export function noteLoaded(window: Uint8Array, start: number, end: number): void {
  loaded.window = window.length > MIB ? undefined : window;
  loaded.start = start;
  loaded.end = end;
}

/** To be called when bytes in `window` are moved or overwritten. */
export function forgetLoaded(window: Uint8Array): void {
  if (loaded.window === window) loaded.window = undefined;
}

function isLoaded(bytes: Uint8Array, start: number, end: number): boolean {
  return bytes === loaded.window && start >= loaded.start && end <= loaded.end;
}

/** The address of a range in the kernel's memory, to which it is copied unless it is there. */
function addressOf(kernel: Kernel, bytes: Uint8Array, start: number, end: number): number {
  if (isLoaded(bytes, start, end)) return Area.Input + start - loaded.start;
  copyIn(kernel, Area.Scratch, bytes, start, end);
  return Area.Scratch;
}

/**
 * Turns checked UTF-8 into UTF-16 in `Area.Text`, with what `replace` names replaced, and returns the address after it.
 * Returns 0 where the kernel is of no use.
 */
export function decodeInKernel(bytes: Uint8Array, start: number, end: number, replace: number): number {
  const length = end - start;
  if (!kernel || length > Most.Bytes || (length < policy.fromBytes && !isLoaded(bytes, start, end))) return 0;
  const address = addressOf(kernel, bytes, start, end);
  return kernel.decode(address, address + length, replace);
}

/** How many of `length` bytes `countInKernel` should be given: whole vectors, or none. */
export function countable(length: number): number {
  return kernel && length >= 2 * policy.fromBytes ? Math.min(length, Most.Bytes) & ~15 : 0;
}

/** `afterCr` is 1 if a CR stands just before `start`, and otherwise 0. */
export function countInKernel(
  what: "countBreaks" | "countCharacters",
  bytes: Uint8Array,
  start: number,
  end: number,
  afterCr = 0,
): number {
  if (!kernel || start === end) return 0;
  const address = addressOf(kernel, bytes, start, end);
  return kernel[what](address, address + end - start, afterCr);
}
