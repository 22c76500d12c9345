import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { type ParseOptions, records, recordsSync, text, XmlEditStream, type XmlWarning } from "xmlsift";
import { html, lenient } from "xmlsift/lenient";
import { chunkings } from "../support/chunks.ts";
import { bytes, errorOf, utf16 } from "../support/parse.ts";

const hex = (digits: string): Uint8Array => Buffer.from(digits, "hex");
const page = (label: string | undefined, ...values: (string | Uint8Array)[]): Uint8Array =>
  bytes(
    label ? `<?xml version="1.0" encoding="${label}"?>` : "",
    "<r>",
    ...values.map((value) => bytes("<a>", value, "</a>")),
    "</r>",
  );

/** The values and warnings of a response, which must be the same however it is cut. */
async function read(body: Uint8Array, charset?: string, options: ParseOptions = {}, type = "text/xml") {
  const results = [];
  for (const { chunks } of chunkings(body)) {
    const warnings: XmlWarning[] = [];
    const headers = { "content-type": charset ? `${type}; charset=${charset}` : type };
    const response = new Response(ReadableStream.from(chunks), { headers });
    const onWarning = (warning: XmlWarning) => warnings.push(warning);
    results.push({ values: await records(response, text("a"), { ...options, onWarning }).toArray(), warnings });
    expect(results.at(-1)).toEqual(results[0]);
  }
  return results[0];
}

const mismatch = (message: RegExp) => [{ code: "encoding-mismatch", message: expect.stringMatching(message) }];

describe.each([
  ["UTF-8 declared as Latin-1", page("latin1", "Mü"), undefined, "MÃ¼", "Mü", /^The declaration says iso-8859-1/],
  ["UTF-8 sent as Latin-1", page(undefined, "é"), "latin1", "Ã©", "é", /^The response's charset says iso-8859-1/],
  ["UTF-8 declared as GBK", page("gbk", "中文"), undefined, "涓\uE15F枃", "中文", /declaration says gbk/],
  ["a charset against UTF-8", page("utf-8", "é"), "latin1", "Ã©", "é", /charset.*declaration says utf-8/],
  ["a charset against a right declaration", page("cp1251", hex("cff0e8")), "latin1", "Ïðè", "При", /charset.*1251/],
  ["a charset against a wrong declaration", page("latin1", hex("cff0e8")), "cp1251", "При", "При", /charset.*8859/],
  ["two Cyrillic labels", page("koi8-r", hex("f0d2c9")), "cp1251", "рТЙ", "При", /charset.*koi8-r/],
  ["a charset of UTF-8 that is right", page("latin1", "é"), "utf-8", "é", "é", /charset says utf-8/],
])("%s", (_, body, charset, strictly, leniently, message) => {
  test("is read by its label, with a warning at the first such byte", async () => {
    const { values, warnings } = await read(body, charset);
    expect({ values, warnings }).toMatchObject({ values: [strictly], warnings: mismatch(message) });
    expect(warnings[0]).toMatchObject({ path: "/r/a", offset: body.findIndex((byte) => byte > 127) });
  });

  test("is mended by lenient()", async () => {
    expect(await read(body, charset, { parser: lenient() })).toMatchObject({
      values: [leniently],
      warnings: mismatch(message),
    });
  });
});

test.each([
  ["Latin-1 sent as UTF-8", page("latin1", hex("e9")), "utf-8"],
  ["UTF-8 sent as UTF-16", page("utf-8", "é"), "utf-16"],
  ["UTF-16 sent as UTF-8", utf16("<a>é</a>"), "utf-8"],
])("lenient() reads %s", async (_, body, charset) => {
  expect(await read(body, charset, { parser: lenient() })).toMatchObject({
    values: ["é"],
    warnings: mismatch(/charset/),
  });
});

test("a mismatch is found after any length of ASCII, and is reported once", async () => {
  const body = page("latin1", "x".repeat(70_000), ...Array(40).fill("é"));
  for (const parser of [undefined, lenient()]) {
    const warnings: XmlWarning[] = [];
    await records(body, text("a"), { parser, onWarning: (warning) => warnings.push(warning) }).toArray();
    expect(warnings).toMatchObject(mismatch(/utf-8/));
  }
});

test.each([
  ["Latin-1", page("latin1", hex("e9")), "iso-8859-1", ["é"]],
  ["a first word that passes for UTF-8", page("cp1250", hex("5350d3a34b41"), hex("b3")), undefined, ["SPÓŁKA", "ł"]],
  ["a lone word of GBK that passes for UTF-8", page("gbk", hex("d1a7d0a3")), undefined, ["学校"]],
  ["ASCII under two labels", page("utf-8", "x"), "latin1", ["x"]],
  ["a mark before a wrong charset", bytes("\uFEFF", page("utf-8", "é")), "latin1", ["é"]],
  ["the charset None", page("latin1", hex("e9")), "None", ["é"]],
  ["the charset utf8mb4", page(undefined, "é"), "utf8mb4", ["é"]],
  ["a charset with a year", page(undefined, hex("b3")), "iso_8859-2:1987", ["ł"]],
])("%s gives no warning", async (_, body, charset, values) => {
  for (const parser of [undefined, lenient()])
    expect(await read(body, charset, { parser })).toEqual({ values, warnings: [] });
});

test("the encoding option is taken at its word", async () => {
  const options = { encoding: "latin1", parser: lenient() };
  expect(await read(page("utf-8", "é"), "utf-8", options)).toEqual({ values: ["Ã©"], warnings: [] });
});

test("the check keeps no record from the consumer of a stalled source", async () => {
  async function* stalled() {
    yield page("latin1", "é").subarray(0, -4);
    await new Promise(() => {});
  }
  expect(await records(stalled(), text("a"), { onWarning() {} }).first()).toBe("Ã©");
});

test("a warning that waits for more evidence is given when the consumer stops, or the document fails", async () => {
  const body = page("latin1", "é", "x");
  const readers = [
    (options) => records(body, text("a"), options).first(),
    (options) => {
      for (const value of recordsSync(body, text("a"), options)) return value;
    },
    (options) => expect(records(body.subarray(0, -1), text("a"), options).toArray()).rejects.toThrow(),
  ];
  for (const reader of readers) {
    const warnings: XmlWarning[] = [];
    await reader({ onWarning: (warning: XmlWarning) => warnings.push(warning) });
    expect(warnings).toMatchObject(mismatch(/declaration says iso-8859-1/));
  }
});

test("the charset of a gzip file is not that of the XML inside it", async () => {
  const result = await read(gzipSync(page(undefined, "é")), "latin1", {}, "application/gzip");
  expect(result).toEqual({ values: ["é"], warnings: [] });
});

test.each([
  ["gzip", gzipSync("<a/>")],
  ["bzip2", bytes("BZh91AY&SY<a/>")],
  ["xz", hex("fd377a585a000004")],
  ["zstd", hex("28b52ffd04583c612f3e")],
  ["zip", bytes("PK\x03\x04\x0a\0<a/>")],
  ["7z", hex("377abcaf271c0004")],
  ["tar", bytes("a.xml".padEnd(257, "\0"), "ustar".padEnd(255, "\0"), "<a/>")],
  ["tar", bytes("a.xml".padEnd(100, "\0"), "0000644".padEnd(412, "\0"), "<a/>")],
])("%s is named by every parser", async (format, file) => {
  // The async forms unpack gzip once.
  const input = format === "gzip" ? gzipSync(file) : file;
  for (const options of [{}, { parser: lenient() }, { parser: html() }, { documents: "fragment" as const }]) {
    const { message, code } = await errorOf(input, options);
    expect(message).toMatch(new RegExp(`^Expected XML, found ${format}\\.`));
    expect(message).not.toContain("lenient");
    expect(code).toBe(format === "gzip" ? "invalid-character" : "not-xml");
  }
});

test("the editor, which takes no other parser, does not recommend lenient()", async () => {
  const edited = new Blob(["<a>&</a>"]).stream().pipeThrough(new XmlEditStream([]));
  const error = await edited.pipeTo(new WritableStream()).catch((error) => error);
  expect(error).toMatchObject({ code: "invalid-reference", message: expect.not.stringContaining("lenient") });
});

test("a reference that only XML 1.1 allows is blamed on the version", async () => {
  for (const root of ["<a>&#x8;</a>", '<a b="&#8;"/>']) {
    expect((await errorOf(`<?xml version="1.1"?>${root}`)).message).toContain("XML 1.1");
    expect((await errorOf(`<?xml version="1.0"?>${root}`)).message).not.toContain("1.1");
  }
});

test.each([
  ["utf-16", page("utf-8", "é")],
  ["utf-8", Buffer.from("<r><a>é</a></r>", "utf16le")],
  ["latin1", Buffer.from("<r><a>é</a></r>", "utf16le").swap16()],
])("the charset %s is named as the cause where the first bytes rule it out", async (charset, body) => {
  await expect(read(body, charset)).rejects.toMatchObject(mismatch(/^The response's charset says/)[0]);
  expect((await read(body, charset, { parser: lenient() })).values).toEqual(["é"]);
});

test("a fragment in UTF-16 may start with text, under a charset that says so", async () => {
  const { values } = await read(Buffer.from("x<a>é</a>", "utf16le"), "utf-16", { documents: "fragment" });
  expect(values).toEqual(["é"]);
});
