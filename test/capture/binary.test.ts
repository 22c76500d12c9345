import { describe, expect, test } from "vitest";
import { attr, bytes, chunks, element, oneOf, records, XmlRecordError } from "xmlsift";
import { random } from "../support/chunks.ts";
import { all, coarsely, failure, one, run } from "./support.ts";

const PIECE = 65_536;
const ENCODINGS = ["base64", "hex"] as const;

function noise(length: number): Buffer {
  const next = random(length);
  return Buffer.from(Array.from({ length }, () => Math.floor(next() * 256)));
}

const BAD = [
  ...["QU!D", "QUJDé", "QU-_", "Q", "QUJDR", "Q===", "QQ=", "QQ===", "QUI==", "=", "QUJD=", "QQ==QQ==", "QQ=Q"].map(
    (digits) => ["base64", digits] as const,
  ),
  ...["0", "012", "0g", "0x01", "01=", "0=", "٠١"].map((digits) => ["hex", digits] as const),
];

test.each(BAD)("%s %j is an error", async (encoding, digits) => {
  for (const selector of [bytes("a", encoding), chunks("a", encoding)]) {
    const error = await failure(`<r>\n<a>${digits}</a></r>`, selector);
    expect(error).toBeInstanceOf(XmlRecordError);
    expect(error).toMatchObject({ code: "invalid-value", line: 2 });
  }
});

test("an unknown encoding fails when the selector is built", () => {
  expect(() => bytes("a", "text" as never)).toThrow(TypeError);
  expect(() => chunks("a", "utf8" as never)).toThrow(TypeError);
});

describe("bytes", () => {
  test.each(ENCODINGS)("reads %s of each length", async (encoding) => {
    const values = [0, 1, 2, 3, 4, 5, 255, 512, 1026].map(noise);
    const xml = `<r>${values.map((value) => `<a>${value.toString(encoding)}</a>`).join("")}</r>`;
    const found = await all(xml, bytes("a", encoding));
    expect(found).toEqual(values.map((value) => new Uint8Array(value)));
    expect(found.map(({ buffer }) => buffer.byteLength)).toEqual(values.map(({ length }) => length));
  });

  test("allows white space, CDATA, references, either case and no padding", async () => {
    const xml = "<r><a> Q\r\nU<![CDATA[J]]>&#68;<!--c-->R A = =\n</a><a>QUJDRA</a><h k='41 42'>4a 4B</h></r>";
    const fields = { a: bytes("a", "base64").many(), h: bytes("h", "hex"), k: bytes("h/@k", "hex") };
    const { a, h, k } = await one(xml, element("r", fields));
    expect([...a, h, k].map((value) => Buffer.from(value).toString())).toEqual(["ABCD", "ABCD", "JK", "AB"]);
  });

  test("is a field like any other", async () => {
    const item = element("i", {
      size: bytes("a", "hex")
        .map(({ length }) => length)
        .default(-1),
    });
    const { values, error } = await run("<r><i><a>0000</a></i><i/><i><a>z</a></i></r>", item);
    expect(values).toEqual([{ size: 2 }, { size: -1 }]);
    expect(error).toMatchObject({ code: "invalid-value", field: "size" });
  });

  test("counts what it holds", async () => {
    const error = await failure(`<a>${"00".repeat(200)}</a>`, bytes("a", "hex"), { limits: { recordBytes: 100 } });
    expect(error).toMatchObject({ limit: "recordBytes" });
  });
});

describe("chunks", () => {
  test("numbers the matches of each stream, and ends each with one last piece", async () => {
    const selector = chunks("a", "text");
    expect(await all("<r><a>x<b>y</b><![CDATA[z]]><!--c--></a><a/></r>", selector)).toEqual([
      { index: 0, data: "xyz", last: true },
      { index: 1, data: "", last: true },
    ]);
  });

  test.each(ENCODINGS)("cuts %s at the same places for any chunks", async (encoding) => {
    const values = [PIECE, 2 * PIECE + 1].map(noise);
    const wrapped = values.map((value) => value.toString(encoding).replace(/.{76}/g, "$&\r\n"));
    const xml = `<r><a>${wrapped[0]}</a><a><![CDATA[${wrapped[1]}]]></a></r>`;
    const pieces = await all(xml, chunks("a", encoding), { limits: { recordBytes: 100 } }, coarsely(xml));
    expect(pieces.map(({ index, data, last }) => [index, data.length, last])).toEqual([
      [0, PIECE, true],
      [1, PIECE, false],
      [1, PIECE, false],
      [1, 1, true],
    ]);
    expect(Buffer.concat(pieces.map(({ data }) => data)).equals(Buffer.concat(values))).toBe(true);
  });

  test("never cuts a character", async () => {
    const value = `x${"𐍈".repeat(PIECE)}`;
    const xml = `<a>${value}</a>`;
    const pieces = (await all(xml, chunks("a", "text"), {}, coarsely(xml))).map(({ data }) => data);
    expect(pieces.map(({ length }) => length)).toEqual([PIECE - 1, PIECE, 2]);
    expect(pieces.join("")).toBe(value);
  });

  test("gives the whole pieces before a bad digit, and no last one", async () => {
    const xml = `<a>${"00".repeat(PIECE + 5)}!${"00".repeat(2 * PIECE)}</a>`;
    const { values, error } = await run(xml, chunks("a", "hex"), {}, coarsely(xml));
    expect([values.map(({ last }) => last), error?.code]).toEqual([[false], "invalid-value"]);
  });

  test("reads no further ahead than the consumer", async () => {
    let sent = 0;
    async function* endless() {
      yield "<a>";
      for (; ; sent++) yield "0".repeat(PIECE);
    }
    let received = 0;
    for await (const _ of records(endless(), chunks("a", "hex"))) if (++received === 5) break;
    expect(sent).toBeLessThan(20);
  });

  test("works in oneOf and with map, but not as a field", async () => {
    const part = oneOf({ name: attr("f/n/@is"), piece: chunks("f/d", "hex").map(({ data }) => data.join()) });
    expect(await all('<f><n is="n"/><d>0102</d></f>', part)).toEqual([
      { kind: "name", value: "n" },
      { kind: "piece", value: "1,2" },
    ]);
    expect(() => element("f", { data: chunks("d", "hex") })).toThrow(TypeError);
  });
});
