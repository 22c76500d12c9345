/** The size at which output is handed on. One chunk for each record would cost more than writing the record. */
export const CHUNK_BYTES = 16_384;

/** Work that makes bytes in steps. */
export interface Producer {
  /** Works until all is done (true), a chunk is ready (false), or it has to wait (a promise). */
  run(): boolean | PromiseLike<unknown>;
  /** Removes the output that is ready. */
  take(): Uint8Array;
  /** Stops after an error or a cancellation, and lets `take` have what came before. */
  stop(reason: unknown): void;
}

/** A stream of a producer's output. It works only while someone is reading, and an error follows all earlier output. */
export function pump(producer: Producer): ReadableStream<Uint8Array> {
  let failure: { error: unknown } | undefined;
  let cancelled = false;

  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    if (failure) throw failure.error;
    let sent = false;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const send = (): void => {
      timer = undefined;
      if (cancelled) return;
      const bytes = producer.take();
      if (bytes.length === 0) return;
      sent = true;
      controller.enqueue(bytes);
    };
    try {
      while (!sent && !cancelled) {
        const state = producer.run();
        if (typeof state === "boolean") {
          clearTimeout(timer);
          send();
          if (state) return controller.close();
        } else {
          // A source that has its next item at hand answers before any timer, so this fires only when it stalls.
          timer ??= setTimeout(send);
          await state;
        }
      }
    } catch (error) {
      clearTimeout(timer);
      producer.stop(error);
      send();
      // To fail now would discard what is queued. The next pull comes when that has been read.
      if (!sent) throw error;
      failure = { error };
    }
  }

  function cancel(reason: unknown): void {
    cancelled = true;
    producer.stop(reason);
  }

  return new ReadableStream<Uint8Array>({ pull, cancel }, { highWaterMark: 0 });
}
