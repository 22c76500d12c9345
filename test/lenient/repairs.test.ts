import { expect, test } from "vitest";
import { attr, element, records, text } from "xmlsift";
import { html, lenient } from "xmlsift/lenient";
import { canonical } from "../support/canonical.ts";
import { bytes, eventsOf, parse } from "../support/parse.ts";

const parser = lenient();

async function mended(input: string | Uint8Array, options = {}): Promise<[string, string]> {
  const { events, warnings, error } = await parse(input, { parser, positions: true, ...options });
  if (error) throw error;
  return [canonical(events), warnings.map(({ code, offset }) => `${code}@${offset}`).join(" ")];
}

test.each([
  ["<a>it&#146;s &#x80;</a>", "<a>it’s €</a>", "invalid-character@5 invalid-character@13"],
  ['<a b="&#150;" xmlns:p="u"><p:c/></a>', '<a b="–" xmlns:p="u"><p:c></p:c></a>', "invalid-character@6"],
  ['<a b="&#150;"/>', '<a b="–"></a>', "invalid-character@6"],
  ["<a>&#00000000000000146;</a>", "<a>’</a>", "invalid-character@3"],
  ["<a><![CDATA[&#146;]]>&#129;&#160;&amp;#146;</a>", "<a>&amp;#146;\x81\xa0&amp;#146;</a>", ""],
])("%s is read with windows-1252's characters", async (xml, form, repairs) => {
  expect(await mended(xml)).toEqual([form, repairs]);
});

test("those references are found anywhere in a large feed", async () => {
  const feed = `<r>${'<i k="a">b</i>'.repeat(3000)}<i k="&#147;">&#148;</i>${'<i k="a">b</i>'.repeat(9)}</r>`;
  const items = await records(feed, element("i", { k: attr("k"), v: text(".") }), { parser }).toArray();
  expect(items.filter(({ k }) => k !== "a")).toEqual([{ k: "“", v: "”" }]);
});

test("ISO-8859-1 with a byte from 0x80 to 0x9F is windows-1252, which is reported once", async () => {
  const input = bytes("<a>", 0xe9, 0x92, 0x80, "</a>");
  expect(await mended(input, { encoding: "latin1" })).toEqual(["<a>é’€</a>", "encoding-mismatch@4"]);
});

test("a lone lead byte does not swallow the markup after it", async () => {
  const input = bytes("<a>", 0x93, "</a>");
  expect(await mended(input, { encoding: "sjis" })).toEqual(["<a>\uFFFD</a>", "invalid-bytes@3"]);
});

test("keepControls keeps them in text and values, written either way", async () => {
  const xml = '<a b="&#x8;\x01">&#x8;\x1b<![CDATA[\x02]]>&#xFFFE;</a>';
  const { events, warnings } = await parse(xml, { parser: lenient({ keepControls: true }) });
  expect(events).toMatchObject([{ attributes: [{ value: "\b\x01" }] }, { text: "\b\x1b" }, { text: "\x02" }, {}]);
  expect(warnings.map(({ message }) => message.split(" ").at(-1)).join()).toBe("kept,kept,kept,kept,kept,dropped");
  expect((await mended(xml))[0]).toBe('<a b=""></a>');
});

test("an undeclared prefix is bound to the caller's namespace", async () => {
  const item = element("i", { price: text("g:price"), id: attr("g:id"), other: text("constructor:x") });
  const feed = '<i g:id="7"><g:price>1</g:price><constructor:x>2</constructor:x></i>';
  expect(await records(feed, item, { parser, namespaces: { g: "urn:g" } }).toArray()).toEqual([
    { price: "1", id: "7", other: "2" },
  ]);
});

const TITLE = Buffer.from("cff0e8", "hex");

test.each([
  ["a later meta charset", bytes("<head><title>", TITLE, "</title><meta charset=cp1251>"), "При", 0],
  ["it, past a comment", bytes("<title>", TITLE, "</title><!--<meta charset=gbk>--><meta charset=cp1251>"), "При", 0],
  ["it, though it passes for UTF-8", bytes("<title>", 0xd1, 0xa7, "</title><meta charset=gbk>"), "学", 0],
  ["UTF-8 with no meta", bytes("<title>é</title><body><meta charset=cp1251>"), "é", 0],
  ["UTF-8 under a wrong meta", bytes("<title>é</title><meta charset=cp1251>"), "é", 1],
])("html() reads a title by %s", async (_, page, title, repairs) => {
  expect((await eventsOf(page, { parser: html() })).find(({ type }) => type === "text")).toMatchObject({ text: title });
  expect((await parse(page, { parser: html() })).warnings).toHaveLength(repairs);
});
