import { crc32 } from "node:zlib";
import { Unpacker } from "../../src/gzip/unpacker.ts";

export const HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);

/** What comes out, a character for each byte, and the error if there is one. */
export function unpack(chunks: Uint8Array[]): { text: string; error?: string } {
  const unpacker = new Unpacker();
  let text = "";
  try {
    for (const chunk of chunks) {
      unpacker.push(chunk);
      for (let bytes = unpacker.step(); bytes; bytes = unpacker.step()) text += Buffer.from(bytes).toString("latin1");
    }
    unpacker.finish();
    return { text };
  } catch (error) {
    return { text, error: `${error.code}: ${error.message}` };
  }
}

/** A member around blocks that unpack to `text`. */
export function member(blocks: Uint8Array, text: string, header: Uint8Array = HEADER): Buffer {
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(crc32(Buffer.from(text, "latin1")));
  trailer.writeUInt32LE(text.length, 4);
  return Buffer.concat([header, blocks, trailer]);
}

/** A number of `count` bits, in the order in which they are packed. */
export const number = (value: number, count: number): string =>
  [...value.toString(2).padStart(count, "0")].reverse().join("");

/** Packs strings of 0 and 1, for blocks that zlib does not write. */
export function pack(...bits: string[]): Buffer {
  const bytes = bits.join("").match(/.{1,8}/g) ?? [];
  return Buffer.from(bytes.map((byte) => Number.parseInt([...byte].reverse().join(""), 2)));
}
