/** Work goes on for this long between turns, which leaves its last step time to end within 50 ms. */
const WORK_MS = 15;
/** Some hosts stop the clock while code runs. There, a turn is given after this many steps. */
const STEPS_ON_A_STOPPED_CLOCK = 64;

/** The most messages to wait for in one turn. Bun delivers about ten before its loop goes round. */
const MOST_MESSAGES = 16;

/** The timer functions are taken at load, so that a test's fake timers, which may never fire, do not replace them. */
const setRealTimeout = setTimeout;
const setRealImmediate = typeof setImmediate === "function" ? setImmediate : undefined;

function nextMessage(): Promise<void> {
  return new Promise((resolve) => {
    // Node delivers all of one channel's messages in the same turn, so each needs a new channel.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(0);
  });
}

/**
 * Resolves once the event loop has had a turn. It waits for messages, which have no least delay, as a timer has, and
 * which no fake timers hold up. Where there is a `setImmediate`, that tells when the loop has really gone round.
 */
async function nextTurn(): Promise<void> {
  if (typeof MessageChannel !== "function") return new Promise((resolve) => setRealTimeout(resolve));
  let turned = !setRealImmediate;
  setRealImmediate?.(() => {
    turned = true;
  });
  for (let sent = 0; sent < (turned ? 1 : MOST_MESSAGES); sent++) await nextMessage();
}

/** Gives the event loop its turns during long work on input that is at hand, so that timers, signals and I/O go on. */
export class Turns {
  private since = performance.now();
  private steps = 0;

  /** Gives a promise to await if a turn is due. Call it between steps of work. */
  due(): Promise<void> | undefined {
    const worked = performance.now() - this.since;
    if (worked === 0 ? ++this.steps < STEPS_ON_A_STOPPED_CLOCK : worked < WORK_MS) return;
    return nextTurn().then(() => {
      this.since = performance.now();
      this.steps = 0;
    });
  }
}
