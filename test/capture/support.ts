import { expect } from "vitest";
import { type AnySelector, type ReadOptions, records, recordsSync, select, XmlError, XmlParseStream } from "xmlsift";
import { chunkings } from "../support/chunks.ts";
import { FULL_SIZE } from "../support/size.ts";

interface Result<T> {
  values: T[];
  error?: XmlError;
}

async function collect<T>(source: AsyncIterable<T> | Iterable<T>): Promise<Result<T>> {
  const values: T[] = [];
  try {
    for await (const value of source) values.push(value);
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
    return { values, error };
  }
  return { values };
}

function parsed(chunks: Uint8Array[], options: ReadOptions) {
  const left = chunks.values();
  const bytes = new ReadableStream<Uint8Array>({
    pull(controller) {
      const { done, value } = left.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
  });
  return bytes.pipeThrough(new XmlParseStream(options));
}

/** Bytes become text, which is far quicker to compare. */
function comparable({ values, error }: Result<unknown>): string {
  const spell = (_: string, value: unknown) =>
    value instanceof Uint8Array ? Buffer.from(value).toString("hex") : value;
  return JSON.stringify([values, error?.code, error?.message, error?.offset], spell);
}

/** What a selector gives, having checked that it is the same under every chunking, fused and after `tee()`. */
export async function run<T>(
  xml: string,
  selector: AnySelector<T>,
  options: ReadOptions = {},
  ways = chunkings(xml),
): Promise<Result<T>> {
  const first = await collect(records(xml, selector, options));
  const expected = comparable(first);
  for (const { name, chunks } of ways) {
    const results: Record<string, Result<T>> = { sync: await collect(recordsSync(chunks, selector, options)) };
    // Web streams are slow to make and to feed, so at the quick size they take only the last chunking.
    if (FULL_SIZE || name === ways.at(-1)?.name) {
      const [branch, other] = parsed(chunks, options).tee();
      other.cancel().catch(() => {});
      results.fused = await collect(parsed(chunks, options).pipeThrough(select(selector, options)));
      results.tee = await collect(branch.pipeThrough(select(selector, options)));
    }
    for (const [way, result] of Object.entries(results)) expect(comparable(result), `${name}, ${way}`).toBe(expected);
  }
  return first;
}

/** The values of an input that must be accepted. */
export async function all<T>(...args: Parameters<typeof run<T>>): Promise<T[]> {
  const { values, error } = await run(...args);
  if (error) throw error;
  return values;
}

/** The only value. */
export async function one<T>(...args: Parameters<typeof run<T>>): Promise<T> {
  const values = await all(...args);
  expect(values).toHaveLength(1);
  return values[0];
}

/** The error for an input that must be refused. */
export async function failure(...args: Parameters<typeof run>): Promise<XmlError> {
  const { error } = await run(...args);
  if (!error) throw new Error("Expected an XmlError, but there was none");
  return error;
}

/** For inputs too long to be read byte by byte. */
export function coarsely(xml: string): ReturnType<typeof chunkings> {
  const bytes = new TextEncoder().encode(xml);
  return [1021, 65_536].map((size) => ({
    name: `chunks of ${size}`,
    chunks: Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) => bytes.subarray(n * size, (n + 1) * size)),
  }));
}
