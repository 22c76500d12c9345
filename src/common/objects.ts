/** Sets a key that came from a document, where plain assignment to `__proto__` would change the prototype. */
export function setOwn<T>(target: Record<string, T>, key: string, value: T): void {
  if (key !== "__proto__") target[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Whether `await` would wait for `value`. */
export function isThenable<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === "function";
}

/** A handler for a rejection that is reported some other way. */
export function ignore(): void {}

/**
 * An empty array for a hot loop to put objects in. V8 makes `[]` an array of integers, and throws away optimised code
 * when each new stream brings one.
 */
export function objectArray<T>(): T[] {
  const array = [undefined as T];
  array.pop();
  return array;
}
