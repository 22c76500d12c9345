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

export const ENCODINGS = ["UTF-8", "UTF-16LE", "UTF-16BE", "ISO-8859-1", "windows-1251", "Shift_JIS"];

/** The bytes, as Latin-1, of the characters beyond ASCII that the tests use and a legacy encoding has. */
const LEGACY = {
  "ISO-8859-1": { é: "\xe9" },
  "windows-1251": { Я: "\xdf" },
  Shift_JIS: { Я: "\x84\x60", 表: "\x95\x5c" },
};

/** A document in one of `ENCODINGS`, with references for the characters that it lacks. */
export function encoded(xml: string, encoding: string): Buffer {
  if (encoding === "UTF-8") return Buffer.from(xml);
  if (encoding === "UTF-16LE") return Buffer.from(`\uFEFF${xml}`, "utf16le");
  if (encoding === "UTF-16BE") return encoded(xml, "UTF-16LE").swap16();
  const body = xml.replace(
    /\P{ASCII}/gu,
    (character) => LEGACY[encoding][character] ?? `&#${character.codePointAt(0)};`,
  );
  return Buffer.from(`<?xml version="1.0" encoding="${encoding}"?>${body}`, "latin1");
}
