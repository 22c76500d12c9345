import { MIB } from "../common/limits.ts";
import { DONE, type Feed, type Read } from "./feed.ts";

/** A larger chunk is most likely a whole document, and is not worth holding twice. */
const MOST_COPIED = 16 * MIB;

/**
 * Copies chunks of bytes as they arrive, since a stream reads ahead and its source may reuse one buffer.
 * A copy is valid until the next but one is made.
 */
export class Keeper {
  private buffers: Uint8Array[] = [];

  keep<T>(chunk: T): T | Uint8Array {
    if (!(chunk instanceof Uint8Array) || chunk.length > MOST_COPIED) return chunk;
    const [older, newer] = this.buffers;
    const buffer = older?.length >= chunk.length ? older : new Uint8Array(chunk.length);
    this.buffers = [newer, buffer];
    buffer.set(chunk);
    return buffer.subarray(0, chunk.length);
  }
}

/**
 * A `WritableStream` at one end and a feed at the other, with room for one chunk between them.
 * A write finishes when its chunk is read. Bytes that are read are valid until the next read.
 */
export class Mailbox<T> implements Feed<T> {
  readonly writable: WritableStream<T>;
  private controller: WritableStreamDefaultController | undefined;
  private letter: { chunk: T; taken(): void; refuse(reason: unknown): void } | undefined;
  /** Finishes the write of a chunk that was too large to copy, once the reader has done with it. */
  private giveBack: (() => void) | undefined;
  private ended = false;
  private failure: { error: unknown } | undefined;
  private wake: (() => void) | undefined;

  constructor() {
    const keeper = new Keeper();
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
          this.letter = { chunk: keeper.keep(chunk) as T, taken, refuse };
          this.wake?.();
        }),
      close: end,
      abort: (error) => {
        this.failure = { error };
        end();
      },
    });
  }

  /** Whether it has been written to, closed or aborted. */
  get used(): boolean {
    return this.ended || this.letter !== undefined;
  }

  async read(): Promise<Read<T>> {
    this.giveBack?.();
    while (!this.letter && !this.ended) {
      await new Promise<void>((wake) => {
        this.wake = wake;
      });
    }
    const { letter } = this;
    this.letter = undefined;
    if (letter) {
      if (letter.chunk instanceof Uint8Array && letter.chunk.length > MOST_COPIED) this.giveBack = letter.taken;
      else letter.taken();
      return { done: false, value: letter.chunk };
    }
    if (this.failure) throw this.failure.error;
    return DONE;
  }

  cancel(reason: unknown): void {
    if (this.ended) return;
    this.ended = true;
    this.controller?.error(reason);
    this.letter?.refuse(reason);
    this.giveBack?.();
    this.letter = undefined;
    this.wake?.();
  }
}
