/** A source of numbers from 0 up to 1 that is the same for the same seed. */
export function random(seed: number): () => number {
  let state = seed | 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  };
}

/** Text as UTF-8, and bytes as they are. */
export function toBytes(input: string | Uint8Array): Uint8Array {
  return typeof input === "string" ? new TextEncoder().encode(input) : input;
}

/** Cuts the input into chunks whose lengths `size` chooses. */
export function cut(input: string | Uint8Array, size: () => number): Uint8Array[] {
  const bytes = toBytes(input);
  const chunks: Uint8Array[] = [];
  for (let at = 0; at < bytes.length; ) {
    const end = at + size();
    chunks.push(bytes.subarray(at, end));
    at = end;
  }
  return chunks;
}

/** The input whole, byte by byte, and in seeded random chunks. */
export function chunkings(input: string | Uint8Array): { name: string; chunks: Uint8Array[] }[] {
  const bytes = toBytes(input);
  const next = random(bytes.length);
  return [
    { name: "whole", chunks: [bytes] },
    { name: "byte by byte", chunks: cut(bytes, () => 1) },
    { name: "random chunks", chunks: cut(bytes, () => 1 + Math.floor(next() ** 3 * 48)) },
  ];
}
