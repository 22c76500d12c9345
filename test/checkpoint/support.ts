import type { Checkpoint, Records } from "xmlsift";

/** The value as it comes back from a database. */
export const stored = <T>(value: T): T => JSON.parse(JSON.stringify(value));

/** The checkpoint after the first `count` records. */
export async function checkpointAfter(count: number, all: Records<unknown>): Promise<Checkpoint> {
  return stored((await all.batches(count).first())?.checkpoint as Checkpoint);
}

/** A source that can only be sliced, and that notes what is read of it. */
export function sliceable(xml: string | Uint8Array) {
  const bytes = Buffer.from(xml);
  const slices: [start: number, end: number][] = [];
  return {
    size: bytes.length,
    slices,
    bytesRead: () => slices.reduce((sum, [start, end]) => sum + end - start, 0),
    async slice(start: number, end: number) {
      slices.push([start, end]);
      return new Response(bytes.subarray(start, end), { status: 206 });
    },
  };
}

export const repeat = (count: number, make: (n: number) => string): string =>
  Array.from({ length: count }, (_, n) => make(n)).join("");

export const numbers = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, n) => from + n);
