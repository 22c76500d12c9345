import { XmlError } from "xmlsift";

/** The code of the `XmlError` that `action` throws. */
export function codeOf(action: () => unknown): string | undefined {
  try {
    action();
  } catch (error) {
    if (error instanceof XmlError) return error.code;
    throw error;
  }
  return undefined;
}

/** All that a stream gives, and the error that ends it, if one does. */
export async function drain(stream: ReadableStream<Uint8Array>) {
  const chunks: Uint8Array[] = [];
  let error: unknown;
  try {
    for await (const chunk of stream) chunks.push(chunk);
  } catch (caught) {
    error = caught;
  }
  const bytes = Buffer.concat(chunks);
  return { bytes, text: bytes.toString(), chunks, error };
}

/** A stream of `items`, each made only when it is asked for. */
export function streamOf<T>(items: Iterable<T>, cancel?: (reason: unknown) => void): ReadableStream<T> {
  const iterator = items[Symbol.iterator]();
  const pull = (controller: ReadableStreamDefaultController<T>) => {
    const { done, value } = iterator.next();
    if (done) controller.close();
    else controller.enqueue(value);
  };
  return new ReadableStream<T>({ pull, cancel }, { highWaterMark: 0 });
}

/** Reads until the text so far ends with `ending`. */
export async function readUntil(reader: ReadableStreamDefaultReader<Uint8Array>, ending: string): Promise<string> {
  let text = "";
  while (!text.endsWith(ending)) {
    const { done, value } = await reader.read();
    if (done) break;
    text += Buffer.from(value).toString();
  }
  return text;
}

/** Lets all pending promise work run. */
export const settle = () => new Promise((resolve) => setTimeout(resolve, 10));
