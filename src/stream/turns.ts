/** Work goes on for this long between turns, which leaves its last step time to end within 50 ms. */
const WORK_MS = 15;
/** Some hosts stop the clock while code runs. There, a turn is given after this many steps. */
const STEPS_ON_A_STOPPED_CLOCK = 64;

/** Taken at load, so that a test's fake timers, which may never fire, do not replace it. */
const setRealTimeout = setTimeout;

/** Resolves in a later task. A message has no least delay, as a timer has, and fake timers do not hold it up. */
function nextTask(): Promise<unknown> {
  return new Promise((resolve) => {
    if (typeof MessageChannel !== "function") return void setRealTimeout(resolve);
    // Node delivers all of one channel's messages in the same turn, so each turn needs a new channel.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/** Gives the event loop its turns during long work on input that is at hand, so that timers, signals and I/O go on. */
export class Turns {
  private since = performance.now();
  private steps = 0;

  /** Call it between steps of work, and await the promise if there is one. */
  due(): Promise<void> | undefined {
    const worked = performance.now() - this.since;
    if (worked === 0 ? ++this.steps < STEPS_ON_A_STOPPED_CLOCK : worked < WORK_MS) return;
    return nextTask().then(() => {
      this.since = performance.now();
      this.steps = 0;
    });
  }
}
