/** By this time a thread's heap has the room that a batch needs. A shorter run loads nothing more. */
const LONG_RUN_MS = 250;

/** Keeps the calling thread's memory flat, for work that holds nothing from one batch to the next. */
export function expectLongRun(): void {
  setTimeout(async () => (await import("./engine.ts")).stopHeapGrowth(), LONG_RUN_MS).unref();
}
