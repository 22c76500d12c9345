/**
 * Installs what a runtime lacks of web streams, and never replaces what is there. Import it before `xmlsift`, whose
 * classes extend the global ones as it loads.
 *
 * @example
 * ```ts
 * import "xmlsift/polyfill";
 * import { records, text } from "xmlsift";
 *
 * console.log(await records("<a>hi</a>", text("a")).first()); // hi
 * ```
 *
 * @module
 */
import * as polyfill from "web-streams-polyfill";

/**
 * Each class with its companions, which come only with it. A `ReadableStreamBYOBReader` beside a native stream that
 * cannot use it would mislead other code's feature tests.
 */
const FAMILIES: (keyof typeof polyfill)[][] = [
  [
    "ReadableStream",
    "ReadableStreamDefaultReader",
    "ReadableStreamDefaultController",
    "ReadableStreamBYOBReader",
    "ReadableStreamBYOBRequest",
    "ReadableByteStreamController",
  ],
  ["WritableStream", "WritableStreamDefaultWriter", "WritableStreamDefaultController"],
  ["TransformStream", "TransformStreamDefaultController"],
  ["ByteLengthQueuingStrategy"],
  ["CountQueuingStrategy"],
];

function lacks(target: object, key: PropertyKey): boolean {
  return Reflect.get(target, key) === undefined;
}

function supply(target: object, key: PropertyKey, value: unknown): void {
  if (lacks(target, key)) Object.defineProperty(target, key, { value, writable: true, configurable: true });
}

/** https://streams.spec.whatwg.org/#rs-asynciterator */
function values<T>(this: ReadableStream<T>, options?: ReadableStreamIteratorOptions): AsyncIterableIterator<T> {
  const reader = this.getReader();
  let finished = false;
  let previous: Promise<unknown> = Promise.resolve();

  const finish = (): void => {
    finished = true;
    reader.releaseLock();
  };
  /** Calls take turns, so that the lock is never released under a read. */
  const inTurn = (call: () => Promise<IteratorResult<T>>): Promise<IteratorResult<T>> => {
    const result = previous.then(call, call);
    previous = result;
    return result;
  };

  async function read(): Promise<IteratorResult<T>> {
    if (finished) return { done: true, value: undefined };
    try {
      const result = await reader.read();
      if (result.done) finish();
      return result as IteratorResult<T>;
    } catch (error) {
      finish();
      throw error;
    }
  }

  async function leave(value: unknown): Promise<IteratorResult<T>> {
    if (!finished) {
      const cancelled = options?.preventCancel ? undefined : reader.cancel(value);
      finish();
      await cancelled;
    }
    return { done: true, value };
  }

  return {
    next: () => inTurn(read),
    return: (value) => inTurn(() => leave(value)),
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}

for (const family of FAMILIES) {
  if (!lacks(globalThis, family[0])) continue;
  // biome-ignore lint/performance/noDynamicNamespaceImportAccess: any of the classes may be needed
  for (const name of family) supply(globalThis, name, polyfill[name]);
}

const { prototype } = ReadableStream;
supply(prototype, "values", values);
supply(prototype, Symbol.asyncIterator, prototype.values);
