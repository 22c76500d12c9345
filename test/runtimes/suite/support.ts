import { XmlError } from "xmlsift";

/** `run` is called in each runtime. What it gives goes back as JSON, to be compared with `expected`. */
export interface Case {
  run(origin: string): Promise<unknown>;
  expected: unknown;
}

export type Cases = Record<string, Case>;

export async function body(url: string): Promise<ReadableStream<Uint8Array>> {
  return (await fetch(url)).body as ReadableStream<Uint8Array>;
}

export function describeError(error: unknown): string {
  return error instanceof XmlError ? `${error.code} at ${error.line}:${error.column}` : String(error);
}

/** The items, and then the error if there is one. */
export async function drain(items: AsyncIterable<unknown>): Promise<unknown[]> {
  const all: unknown[] = [];
  try {
    for await (const item of items) all.push(item);
  } catch (error) {
    all.push(describeError(error));
  }
  return all;
}

/** Reads through the runtime's own queue, which `for await` on the library's streams goes around. */
export async function* byReader<T>(stream: ReadableStream<T>): AsyncGenerator<T> {
  const reader = stream.getReader();
  for (let read = await reader.read(); !read.done; read = await reader.read()) yield read.value;
}
