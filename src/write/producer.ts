import { ignore } from "../common/objects.ts";
import { DONE, type Feed } from "../stream/feed.ts";
import { Turns } from "../stream/turns.ts";

/** Work that makes bytes in steps. */
export interface Producer {
  /** Works until all is done (true), a chunk is ready (false), or it has to wait (a promise). */
  run(): boolean | PromiseLike<unknown>;
  /** Removes the output that is ready. It may be called during a wait. */
  take(): Uint8Array;
  /** Stops after an error or a cancellation, and lets `take` have what came before. */
  stop(reason: unknown): void;
}

/** A feed of a producer's output. It works at most one chunk ahead, and an error follows all earlier output. */
export class ProducerFeed implements Feed<Uint8Array[]> {
  private working = false;
  /** Whether there may be output to take: a chunk, or what was made before a stall. */
  private ready = false;
  private ended = false;
  private failure: { error: unknown } | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private readonly turns = new Turns();
  private wake: () => void = ignore;

  constructor(private readonly producer: Producer) {}

  async read(): Promise<IteratorResult<Uint8Array[], undefined>> {
    for (;;) {
      if (!this.ready && !this.ended) {
        await new Promise<void>((wake) => {
          this.wake = wake;
          if (!this.working) this.work();
        });
      }
      this.ready = false;
      const bytes = this.producer.take();
      if (bytes.length > 0) return { done: false, value: [bytes] };
      if (this.failure) throw this.failure.error;
      if (this.ended) return DONE;
    }
  }

  cancel(reason: unknown): void {
    if (this.ended) return;
    this.ended = true;
    this.producer.stop(reason);
    this.announce();
  }

  private async work(): Promise<void> {
    this.working = true;
    try {
      while (!this.ended) {
        const state = this.turns.due() ?? this.producer.run();
        if (typeof state === "boolean") {
          this.ended ||= state;
          break;
        }
        // A source that has its next item at hand answers before any timer, so this fires only when it stalls.
        this.timer ??= setTimeout(() => this.announce());
        await state;
      }
    } catch (error) {
      this.failure = { error };
      this.cancel(error);
    }
    this.working = false;
    this.announce();
  }

  private announce(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    this.ready = true;
    this.wake();
  }
}
