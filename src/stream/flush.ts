import { ignore } from "../common/objects.ts";
import type { Feed, Read } from "./feed.ts";

/** The batches that are read ahead: enough for an ordinary last chunk, so that `close()` can settle with no reader. */
const MOST_AHEAD = 3;

/** A transform's output. When its input closes, it reads ahead to learn whether the transform ends well. */
export class FlushableFeed<T> implements Feed<T[]> {
  private readonly ahead: Promise<Read<T[]>>[] = [];
  private latest: Promise<Read<T[]>> | undefined;
  private cancelled = false;
  private wake: () => void = ignore;

  constructor(private readonly batches: Feed<T[]>) {}

  read(): Promise<Read<T[]>> {
    this.wake();
    return this.ahead.shift() ?? this.readOn();
  }

  cancel(reason: unknown): void {
    this.cancelled = true;
    this.wake();
    this.batches.cancel(reason);
  }

  /** Resolves when the output has ended or its reader has left, and rejects with the transform's error. */
  async flush(): Promise<void> {
    for (;;) {
      const { latest } = this;
      if ((await latest)?.done || this.cancelled) return;
      if (latest !== this.latest) continue;
      if (this.ahead.length < MOST_AHEAD) this.ahead.push(this.readOn());
      else await new Promise<void>((wake) => (this.wake = wake));
    }
  }

  private readOn(): Promise<Read<T[]>> {
    this.latest = (async () => this.batches.read())();
    return this.latest;
  }
}
