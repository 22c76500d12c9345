import { createReadStream, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { comment, node, raw, type XmlContent } from "xmlsift";
import { type AppendOptions, appendToFile } from "xmlsift/node";
import { bytes, utf16 } from "../support/parse.ts";
import { fileWith } from "./support.ts";

/** Enough that only the two ends of the file are read. */
const MANY = "<i>0</i>".repeat(30_000);

async function appended(before: string | Uint8Array, content: XmlContent, options?: AppendOptions): Promise<Buffer> {
  const path = fileWith(before);
  await appendToFile(path, content, options);
  expect(readdirSync(dirname(path))).toEqual(["log.xml"]);
  return readFileSync(path);
}

describe.each([
  ["small", ""],
  ["large", MANY],
])("a %s file", (_, children) => {
  test.each([
    "</r>",
    "</r \r\n>\r\n",
    "</r><!-- </r> -->\n<!---->",
    "</r>\n<?p </r> ?>",
    "</r><?p <? </r> <? ?>",
    "</r><?p <!-- ?><!-- <? -->",
  ])("that ends with %j", async (ending) => {
    expect(String(await appended(`<r>${children}${ending}`, node("n")))).toBe(`<r>${children}<n/>${ending}`);
  });

  test("with more after its root than is searched", async () => {
    const ending = `</r><!--${"</r>".repeat(40_000)}-->`;
    expect(String(await appended(`<r>${children}${ending}`, node("n")))).toBe(`<r>${children}<n/>${ending}`);
  });

  test.each(["le", "be"] as const)("in UTF-16%s", async (order) => {
    const result = await appended(utf16(`\uFEFF<é>${children}</é><!--x-->`, order), node("n", {}, "𐍈"));
    expect(result.equals(utf16(`\uFEFF<é>${children}<n>𐍈</n></é><!--x-->`, order))).toBe(true);
  });

  test("in ISO-8859-1", async () => {
    const start = `<?xml version="1.0" encoding="ISO-8859-1"?><r>${children}`;
    const result = await appended(`${start}</r>`, node("é", { v: "€" }, "é€"));
    expect(result.toString("latin1")).toBe(`${start}<é v="&#8364;">é&#8364;</é></r>`);
  });

  test.each(["", "<i>", "</r><i/>", "</r><!--"])("that is broken by %j stays as it is", async (ending) => {
    const path = fileWith(`<r>${children}${ending}`);
    await expect(appendToFile(path, node("n"))).rejects.toMatchObject({ name: "XmlSyntaxError" });
    expect(readFileSync(path, "utf8")).toBe(`<r>${children}${ending}`);
  });
});

test("the middle of a large file is not read", async () => {
  const before = `<r>${MANY}<<<${MANY}`;
  expect(String(await appended(`${before}</r>`, node("n")))).toBe(`${before}<n/></r>`);
});

test.each<[string, XmlContent, string]>([
  ["<r/>", node("n"), "<r><n/></r>"],
  ["<p:r xmlns:p='u' /><!--c-->\n", "a<b", "<p:r xmlns:p='u' >a&lt;b</p:r><!--c-->\n"],
  ["<r/>", [null, ""], "<r/>"],
  ["<r>\r</r>", "\n", "<r>\r\n\n</r>"],
  ["<r>]]</r>", raw(">"), "<r>]]&gt;</r>"],
  [
    '<r xmlns="u" xmlns:p="v"/>',
    [node("n"), node("p:n", { "xmlns:p": "v" })],
    '<r xmlns="u" xmlns:p="v"><n/><p:n/></r>',
  ],
  [
    '<!DOCTYPE r [<!ATTLIST n xmlns CDATA "v">]><r xmlns="u"/>',
    node("n", { xmlns: "u" }),
    '<!DOCTYPE r [<!ATTLIST n xmlns CDATA "v">]><r xmlns="u"><n xmlns="u"/></r>',
  ],
])("appends to %j", async (before, content, after) => expect(String(await appended(before, content))).toBe(after));

test("an empty root in Shift_JIS keeps the bytes of its name", async () => {
  const name = bytes(0x95, 0x5c);
  const result = await appended(bytes("<", name, "/>"), "表", { encoding: "shift_jis" });
  expect(new Uint8Array(result)).toEqual(bytes("<", name, ">", name, "</", name, ">"));
});

test("takes another document's stream", async () => {
  const other = createReadStream(fileWith(`<?xml version="1.0"?><!DOCTYPE o><o>${MANY.repeat(6)}</o>`));
  expect(String(await appended("<r/>", other))).toBe(`<r><o>${MANY.repeat(6)}</o></r>`);
});

describe("a failure leaves the file as it was", () => {
  const before = '<?xml version="1.0" encoding="us-ascii"?><r/><!--end-->';
  const large = node("n", {}, "x".repeat(1_500_000));
  async function* failing() {
    yield large;
    yield large;
    throw Object.assign(new Error("The source broke"), { code: "source" });
  }
  test.each<[string, () => XmlContent]>([
    ["invalid-name", () => node("1")],
    ["undeclared-prefix", () => node("p:n")],
    ["mismatched-tag", () => raw("<a>")],
    ["unencodable-character", () => [large, comment("é")]],
    ["source", failing],
  ])("%s", async (code, content) => {
    const path = fileWith(before);
    await expect(appendToFile(path, content())).rejects.toMatchObject({ code });
    expect(readFileSync(path, "utf8")).toBe(before);
    expect(readdirSync(dirname(path))).toEqual(["log.xml"]);
  });
});

test("a file that is missing or empty is an error", async () => {
  const path = fileWith("");
  await expect(appendToFile(path, node("n"))).rejects.toMatchObject({ code: "empty-input" });
  await expect(appendToFile(`${path}.none`, node("n"))).rejects.toMatchObject({ code: "ENOENT" });
});

test("calls in one process run in order, past one that fails", async () => {
  const path = fileWith("<r/>");
  const contents = ["a", "b", node("1"), "c", "d"];
  await Promise.allSettled(contents.map((content, at) => appendToFile(at % 2 ? pathToFileURL(path) : path, content)));
  expect(readFileSync(path, "utf8")).toBe("<r>abcd</r>");
});

test.skipIf(process.platform === "win32")("a link to the file shares its lock", async () => {
  const path = fileWith("<r/>");
  symlinkSync(path, `${path}.link`);
  await Promise.all(Array.from({ length: 20 }, (_, at) => appendToFile(at % 2 ? path : `${path}.link`, node("n"))));
  expect(readFileSync(path, "utf8")).toBe(`<r>${"<n/>".repeat(20)}</r>`);
});
