import { ChunkCopier, MOST_COPIED } from "./copier.ts";
import { DONE, type Feed, type Read } from "./feed.ts";

/**
 * A `WritableStream` at one end and a feed at the other, with room for one chunk between them.
 * A write finishes when its chunk is read. Bytes that are read are valid until the next read.
 */
export class WritableFeed<T> implements Feed<T> {
  readonly writable: WritableStream<T>;
  private controller: WritableStreamDefaultController | undefined;
  private pending: { chunk: T; taken(): void; refuse(reason: unknown): void } | undefined;
  /** Finishes the write of a chunk that was too large to copy, once the reader has done with it. */
  private giveBack: (() => void) | undefined;
  private ended = false;
  private failure: { error: unknown } | undefined;
  private wake: (() => void) | undefined;

  /** The closing of the writable side waits for `flush`, and fails with it. */
  constructor(flush: () => Promise<void> | undefined) {
    const copier = new ChunkCopier();
    const end = (): void => {
      this.ended = true;
      this.wake?.();
    };
    this.writable = new WritableStream<T>({
      start: (controller) => {
        this.controller = controller;
      },
      write: (chunk) =>
        new Promise((taken, refuse) => {
          this.pending = { chunk: copier.copy(chunk) as T, taken, refuse };
          this.wake?.();
        }),
      close() {
        end();
        return flush();
      },
      abort: (error) => {
        this.failure = { error };
        end();
      },
    });
  }

  /** Whether the writable side has been written to, closed or aborted. */
  get used(): boolean {
    return this.ended || this.pending !== undefined;
  }

  async read(): Promise<Read<T>> {
    this.giveBack?.();
    while (!this.pending && !this.ended) {
      await new Promise<void>((wake) => {
        this.wake = wake;
      });
    }
    const { pending } = this;
    this.pending = undefined;
    if (pending) {
      if (pending.chunk instanceof Uint8Array && pending.chunk.length > MOST_COPIED) this.giveBack = pending.taken;
      else pending.taken();
      return { done: false, value: pending.chunk };
    }
    if (this.failure) throw this.failure.error;
    return DONE;
  }

  cancel(reason: unknown): void {
    if (this.ended) return;
    this.ended = true;
    this.controller?.error(reason);
    this.pending?.refuse(reason);
    this.giveBack?.();
    this.pending = undefined;
    this.wake?.();
  }
}
