import { DONE, type Feed } from "./feed.ts";

/** Two feeds of batches that each give all of `feed`, then its error. The faster one sets the pace. */
export function tee<T>(feed: Feed<T>): Feed<T[]>[] {
  /** What each branch has yet to read; undefined once it is cancelled. */
  const queues: (T[] | undefined)[] = [[], []];
  const reasons: unknown[] = [];
  let ended = false;
  let failure: { error: unknown } | undefined;
  let reading: Promise<void> | undefined;

  async function readOne(): Promise<void> {
    try {
      const { done, value } = await feed.read();
      if (done) ended = true;
      else for (const queue of queues) queue?.push(value);
    } catch (error) {
      ended = true;
      failure = { error };
    }
  }

  return queues.map((_, branch) => ({
    async read() {
      while (queues[branch]?.length === 0 && !ended) {
        reading ??= readOne().then(() => {
          reading = undefined;
        });
        await reading;
      }
      const value = queues[branch]?.splice(0);
      if (value?.length) return { done: false, value };
      if (failure) throw failure.error;
      return DONE;
    },
    cancel(reason) {
      queues[branch] = undefined;
      reasons[branch] = reason;
      if (!queues[0] && !queues[1]) feed.cancel(reasons);
    },
  }));
}
