import { constants, crc32, deflateRawSync, gunzipSync, gzipSync, inflateRawSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { chunkings, cut, random } from "../support/chunks.ts";
import { sized } from "../support/size.ts";
import { HEADER, member, number, pack, unpack } from "./support.ts";

const next = random(7);
const below = (count: number): number => Math.floor(next() * count);
const textOf = (length: number, byte: (at: number) => number): string =>
  Buffer.from(Array.from({ length }, (_, at) => byte(at))).toString("latin1");
const bytesOf = (text: string): Buffer => Buffer.from(text, "latin1");
const markup = (count: number): string =>
  Array.from({ length: count }, (_, id) => `<i id="${id}">${next().toString(36).slice(below(12))}</i>`).join("");

const SETTINGS = {
  stored: { level: 0 },
  fastest: { level: 1 },
  best: { level: 9 },
  fixed: { strategy: constants.Z_FIXED },
  "literals only": { strategy: constants.Z_HUFFMAN_ONLY },
  runs: { strategy: constants.Z_RLE },
  "small blocks": { memLevel: 1 },
};

describe.each(Object.entries(SETTINGS))("zlib's %s", (_, settings) => {
  test.each([
    ["nothing", ""],
    ["markup", markup(15_000)],
    ["noise", textOf(300_000, () => below(256))],
    ["bytes so uneven that some codes have 15 bits", textOf(300_000, () => Math.floor(-Math.log2(1 - next())))],
    ["each short period", Array.from({ length: 40 }, (_, n) => textOf(n + 1, () => below(256)).repeat(500)).join("")],
    ["far matches", textOf(32_000, () => below(256)).repeat(12)],
  ])("gives back %s", (_, text) => {
    const packed = gzipSync(bytesOf(text), settings);
    for (const chunks of [[packed], cut(packed, () => 1 + below(next() < 0.5 ? 4 : 3000))]) {
      const unpacked = unpack(chunks);
      expect([unpacked.error, unpacked.text === text]).toEqual([undefined, true]);
    }
  });

  test("cut off at any byte, gives all that zlib can, and then an error", () => {
    const packed = gzipSync(markup(40), settings);
    for (let length = 1; length < packed.length; length++) {
      const blocks = packed.subarray(HEADER.length, length);
      const text = inflateRawSync(blocks, { finishFlush: constants.Z_SYNC_FLUSH }).toString("latin1");
      expect(unpack([packed.subarray(0, length)])).toEqual({ text, error: expect.stringMatching(/cut off/) });
    }
  });

  test("with any byte damaged, has zlib's verdict, whatever the chunks", () => {
    const packed = gzipSync(markup(sized(6, 40)), settings);
    for (let at = 2; at < packed.length; at++) {
      const damaged = Buffer.from(packed);
      damaged[at] ^= 1 << below(8);
      let verdict: object;
      try {
        verdict = { text: gunzipSync(damaged).toString("latin1") };
      } catch {
        verdict = { text: expect.any(String), error: expect.stringMatching(/^invalid-gzip/) };
      }
      const whole = unpack([damaged]);
      expect(whole, `byte ${at}`).toEqual(verdict);
      expect(unpack(cut(damaged, () => 1 + below(3))), `byte ${at}`).toEqual(whole);
    }
  });
});

function expectInAnyChunks(packed: Uint8Array, text: string, error?: RegExp): void {
  for (const { name, chunks } of chunkings(packed)) {
    expect(unpack(chunks), name).toEqual({ text, error: error && expect.stringMatching(error) });
  }
}

describe("blocks that zlib does not write", () => {
  const LAST_FIXED = `1${number(1, 2)}`;
  const fixed = { a: "10010001", length3: "0000001", length258: "11000101", end: "0000000" };

  test("a match of the greatest length and distance, on both sides of each move of the history", () => {
    const start = textOf(32_768, () => below(256));
    const stored = Buffer.concat([pack("00000000", number(32_768, 16), number(32_767, 16)), bytesOf(start)]);
    const matches = `${fixed.length258}11101${number(8191, 13)}`.repeat(1200);
    const text = start.repeat(11).slice(0, 32_768 + 1200 * 258);
    expectInAnyChunks(member(Buffer.concat([stored, pack(LAST_FIXED, matches, fixed.end)]), text), text);
  });

  /** A last block whose code lengths are written in a code of 0 for 1, 10 for 0, 110 for 16 and 111 for 18. */
  const dynamic = (distances: number): string => {
    const own = [3, 0, 3, 2, ...Array(13).fill(0), 1].map((length) => number(length, 3));
    return ["1", number(2, 2), number(1, 5), number(distances - 1, 5), number(own.length - 4, 4), ...own].join("");
  };
  const zeros = (count: number): string => `111${number(count - 11, 7)}`;
  const NO_LITERALS = zeros(138) + zeros(118);

  test.each([
    ["only an end, and no distances", [dynamic(1), NO_LITERALS, "0", "10", "10", "0"], ""],
    ["one literal", [dynamic(1), zeros(97), "0", zeros(138), zeros(20), "0", "10", "10", "001"], "aa"],
  ])("codes with %s", (_, bits, text) => {
    expect(String(inflateRawSync(pack(...bits)))).toBe(text);
    expectInAnyChunks(member(pack(...bits), text), text);
  });

  test.each([
    ["a block of type 3", ["111"], "", /type/],
    ["a stored block's lengths", ["10000000", number(1, 16), number(1, 16)], "", /lengths differ/],
    ["a match before the start", [LAST_FIXED, fixed.a, fixed.length3, "00001"], "a", /before the start/],
    ["the symbol 286", [LAST_FIXED, fixed.a, "11000110"], "a", /stands for nothing/],
    ["the distance 30", [LAST_FIXED, fixed.a, fixed.length3, "11110"], "a", /stands for nothing/],
    ["the code that one symbol leaves", [dynamic(1), NO_LITERALS, "0", "10", "10", "1"], "", /stands for nothing/],
    ["a match with no distances", [dynamic(1), NO_LITERALS, "0", "0", "10", "1"], "", /stands for nothing/],
    ["31 distances", [dynamic(31)], "", /too many codes/],
    ["a repeat of no length", [dynamic(1), "110", "00"], "", /make no code/],
    ["a run past the last length", [dynamic(1), NO_LITERALS, "0", zeros(11)], "", /make no code/],
    ["no end of block", [dynamic(1), NO_LITERALS, "10", "0", "10"], "", /make no code/],
    ["three codes of one bit", [dynamic(3), NO_LITERALS, "0", "0", "000"], "", /make no code/],
  ])("refuses %s", (_, bits, text, error) => {
    const packed = member(pack(...bits), text);
    expect(() => gunzipSync(packed)).toThrow();
    expectInAnyChunks(packed, text, error);
  });

  test("a match cannot reach into the member before", () => {
    const second = member(pack(LAST_FIXED, fixed.length3, "00000", fixed.end), "aaa");
    expectInAnyChunks(Buffer.concat([gzipSync("a"), second]), "a", /before the start/);
  });
});

describe("members", () => {
  const text = markup(30);

  test("each has its own codes and checksum, and zeros between or after them are padding", () => {
    const members = [...Object.values(SETTINGS), SETTINGS.fixed].map((settings) => gzipSync(text, settings));
    const padded = members.flatMap((packed, n) => [packed, Buffer.alloc(n)]);
    expectInAnyChunks(Buffer.concat(padded), text.repeat(members.length));
  });

  test("a header may have an extra field, a name, a comment and a checksum", () => {
    const extra = Buffer.concat([pack(number(300, 16)), Buffer.alloc(300)]);
    const fields = Buffer.concat([HEADER.with(3, 0x1f), extra, bytesOf("\xe9.xml\0a note\0")]);
    const withSum = (sum: number) =>
      member(deflateRawSync(text), text, Buffer.concat([fields, pack(number(sum & 0xffff, 16))]));
    expect(String(gunzipSync(withSum(crc32(fields))))).toBe(text);
    expectInAnyChunks(Buffer.concat([withSum(crc32(fields)), withSum(crc32(fields))]), text + text);
    expectInAnyChunks(withSum(crc32(fields) + 1), "", /checksum is not that of the header/);
  });

  const packed = gzipSync(text);
  test.each([
    ["a wrong checksum", packed.with(-6, packed.at(-6) ^ 1), /checksum/],
    ["a wrong length", packed.with(-1, 1), /length/],
    ["a line end after it", Buffer.concat([packed, bytesOf("\n")]), RegExp(`byte ${packed.length + 1}: .* not gzip`)],
    ["half a header after it", Buffer.concat([packed, HEADER.subarray(0, 5)]), /cut off/],
  ])("%s is an error after all the text", (_, damaged, error) => {
    expectInAnyChunks(damaged, text, error);
  });
});
