import { describe, expect, test } from "vitest";
import { records, text } from "xmlsift";
import { canonical } from "../support/canonical.ts";
import { outcome } from "../support/outcome.ts";
import { bytes, errorOf, formOf, utf16 } from "../support/parse.ts";

const declaration = (encoding: string): string => `<?xml version="1.0" encoding="${encoding}"?>`;
const declared = (encoding: string, hex: string): Uint8Array =>
  bytes(declaration(encoding), "<a>", Buffer.from(hex, "hex"), "</a>");

test.each([
  ["utf8", "c3a9", "é"],
  ["US-ASCII", "41", "A"],
  ["ISO-8859-1", "e980", "é\x80"],
  ["Latin1", "e9", "é"],
  ["windows-1252", "80939fe9", "€“Ÿé"],
  ["CP1252", "80", "€"],
  ["ISO8859_15", "a4", "€"],
  ["iso-8859-2", "b3", "ł"],
  ["cp1251", "cff0e8", "При"],
  ["KOI8-R", "f0d2c9", "При"],
  ["cp866", "8fe0a8", "При"],
  ["MacRoman", "8e", "é"],
  ["Shift_JIS", "93fa967b955cb1", "日本表ｱ"],
  ["cp932", "8740", "①"],
  ["EUC-JP", "c6fccbdc", "日本"],
  ["ISO-2022-JP", "1b2442467c4b5c1b284241", "日本A"],
  ["EUC-KR", "c7d1b1db", "한글"],
  ["cp949", "8c638141c652", "똠갂힣"],
  ["GB2312", "d6d0cec4", "中文"],
  ["GB18030", "d6d090308130", "中𐀀"],
  ["Big5", "a4a4a4e5", "中文"],
])("%s reads %s as %s", async (encoding, hex, text) => {
  expect(await formOf(declared(encoding, hex))).toBe(`<a>${text}</a>`);
});

describe.each(["le", "be"] as const)("UTF-16%s", (order) => {
  test.each(["\uFEFF", "", "\n", declaration("UTF-16"), `\uFEFF${declaration(`utf-16${order}`)}`])(
    "after %j",
    async (start) => {
      expect(await formOf(utf16(`${start}<é>𐍈\r\n</é>`, order))).toBe("<é>𐍈&#10;</é>");
    },
  );

  test("half of a pair or of a unit is an error", async () => {
    expect(await errorOf(utf16("<a>\uD800x</a>", order))).toMatchObject({ code: "invalid-bytes", offset: 6 });
    expect(await errorOf(utf16("<a>\uDC00</a>", order))).toMatchObject({ code: "invalid-bytes", offset: 6 });
    expect(await errorOf(bytes(utf16("<a/>", order), 10))).toMatchObject({ code: "invalid-bytes", offset: 8 });
  });
});

test.each([
  ["utf-8", "e9", "a byte of Latin-1"],
  ["utf-8", "c080", "an overlong form"],
  ["utf-8", "e08080", "a longer overlong form"],
  ["utf-8", "eda080", "a surrogate"],
  ["utf-8", "f4908080", "a code past the last"],
  ["utf-8", "f09f98", "three bytes of four"],
  ["ascii", "80", "a high byte"],
  ["shift_jis", "8120", "a bad second byte"],
])("%s refuses %s, %s, and names the option", async (encoding, hex) => {
  expect(await errorOf(declared(encoding, hex))).toMatchObject({
    code: "invalid-bytes",
    offset: declaration(encoding).length + "<a>".length,
    message: expect.stringContaining("encoding option"),
  });
});

test.each([
  ["utf-16 on UTF-8", bytes(declaration("utf-16"), "<a>é</a>"), "utf-8"],
  ["utf-8 on UTF-16", utf16(`\uFEFF${declaration("utf-8")}<a>é</a>`), "utf-16"],
  ["the other byte order", utf16(`${declaration("utf-16le")}<a>é</a>`, "be"), "utf-16be"],
  ["latin1 after a UTF-8 mark", bytes("\uFEFF", declaration("latin1"), "<a>é</a>"), "utf-8"],
])("declaring %s is an error that the encoding option ends", async (_, input, encoding) => {
  const message = expect.stringContaining("encoding option");
  expect(await errorOf(input)).toMatchObject({ code: "encoding-mismatch", message });
  expect(await formOf(input, { encoding })).toBe("<a>é</a>");
});

test("the option needs no declaration, and overrides one", async () => {
  expect(await formOf(bytes("<a>", 0xe9, "</a>"), { encoding: "cp1251" })).toBe("<a>й</a>");
  expect(await formOf(declared("klingon", "e9"), { encoding: "latin1" })).toBe("<a>é</a>");
});

test("an encoding that cannot be read is an error", async () => {
  const code = "unsupported-encoding";
  expect(await errorOf("<a/>", { encoding: "klingon" })).toMatchObject({ code });
  expect(await errorOf(bytes(0xff, 0xfe, 0, 0, "<", 0, 0, 0))).toMatchObject({ code });
  expect(await errorOf(bytes(0, 0, 0, "<"))).toMatchObject({ code });
});

test.each([
  ["overrides the declaration", declared("latin1", "e9"), {}, "й"],
  ["gives way to a mark", bytes("\uFEFF<a>é</a>"), {}, "é"],
  ["gives way to the option", declared("utf-8", "e9"), { encoding: "latin1" }, "é"],
])("a response's charset %s", async (_, body, options, expected) => {
  const response = new Response(body, { headers: { "content-type": 'text/xml; charset="windows-1251"' } });
  expect(await records(response, text("a"), options).toArray()).toEqual([expected]);
});

describe("strings", () => {
  test("are already decoded, whatever they declare, and may be cut inside a pair", async () => {
    for (const encoding of ["utf-16", "latin1"]) {
      const xml = `\uFEFF${declaration(encoding)}<a>é𐍈</a>`;
      for (const chunks of [[xml], xml.split("")]) expect(canonical((await outcome(chunks)).events)).toBe("<a>é𐍈</a>");
    }
  });

  test("may not hold half of a pair", async () => {
    expect((await outcome(["<a>\uD800", "</a>"])).error).toMatchObject({ code: "invalid-bytes", column: 4 });
  });
});
