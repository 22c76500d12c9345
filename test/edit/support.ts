import { expect } from "vitest";
import { type EditedElement, type EditOptions, type EditRule, on, XmlEditStream } from "xmlsift";
import { chunkings } from "../support/chunks.ts";
import { drain, streamOf } from "../write/support.ts";

export type Handler = (element: EditedElement) => unknown;

/** The output of an edit, and the error that ends it, if one does. */
export function run(chunks: Iterable<Uint8Array | string>, rules: EditRule[], options?: EditOptions) {
  return drain(streamOf(chunks).pipeThrough(new XmlEditStream(rules, options)));
}

/** The same, having checked that it does not depend on the chunks. */
export async function attempt(input: string | Uint8Array, rules: EditRule[], options?: EditOptions) {
  const [whole, ...others] = chunkings(input);
  const first = await run(whole.chunks, rules, options);
  for (const { name, chunks } of others) {
    const { bytes, error } = await run(chunks, rules, options);
    expect({ bytes, error }, name).toEqual({ bytes: first.bytes, error: first.error });
  }
  return first;
}

/** The output of an edit that must succeed. */
export async function edited(input: string | Uint8Array, rules: EditRule[], options?: EditOptions): Promise<Buffer> {
  const { bytes, error } = await attempt(input, rules, options);
  if (error) throw error;
  return bytes;
}

/** The text after `handler` has been given each element that `path` matches. */
export async function textAfter(input: string, path: string, handler: Handler, options?: EditOptions): Promise<string> {
  return String(await edited(input, [on(path, handler)], options));
}
