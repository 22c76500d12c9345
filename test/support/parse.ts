import { expect } from "vitest";
import type { ParseOptions, XmlError, XmlEvent } from "xmlsift";
import { canonical } from "./canonical.ts";
import { chunkings } from "./chunks.ts";
import { comparable, type Outcome, outcome } from "./outcome.ts";

type Input = string | Uint8Array;

/** The outcome of parsing, having checked that it is the same under every chunking. */
export async function parse(input: Input, options?: ParseOptions): Promise<Outcome> {
  const [whole, ...others] = chunkings(input);
  const first = await outcome(whole.chunks, options);
  for (const { name, chunks } of others) {
    expect(comparable(await outcome(chunks, options)), name).toEqual(comparable(first));
  }
  return first;
}

/** The events of an input that must be accepted. */
export async function eventsOf(input: Input, options?: ParseOptions): Promise<XmlEvent[]> {
  const { events, error } = await parse(input, options);
  if (error) throw error;
  return events;
}

/** The canonical form of an input that must be accepted. */
export async function formOf(input: Input, options?: ParseOptions): Promise<string> {
  return canonical(await eventsOf(input, options));
}

/** The error for an input that must be refused. */
export async function errorOf(input: Input, options?: ParseOptions): Promise<XmlError> {
  const { error } = await parse(input, options);
  if (!error) throw new Error("Expected an XmlError, but the input was accepted");
  return error;
}

/** Joins text, as UTF-8, and single bytes. */
export function bytes(...parts: (string | number | Uint8Array)[]): Uint8Array {
  return new Uint8Array(Buffer.concat(parts.map((part) => Buffer.from(typeof part === "number" ? [part] : part))));
}

/** Text as UTF-16. It has a byte-order mark only if the text starts with one. */
export function utf16(text: string, order: "le" | "be" = "le"): Uint8Array {
  const encoded = Buffer.from(text, "utf16le");
  return new Uint8Array(order === "be" ? encoded.swap16() : encoded);
}
