import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { events } from "xmlsift";
import { html } from "xmlsift/lenient";
import { canonical } from "../support/canonical.ts";
import { cut } from "../support/chunks.ts";
import { outcome } from "../support/outcome.ts";
import { bytes, eventsOf, formOf, parse, utf16 } from "../support/parse.ts";

const parser = html();

test.each([
  [" ", ""],
  ["<UL><li>1<li>2</UL>", "<ul><li>1</li><li>2</li></ul>"],
  ["<p>1<br>2<p>3", "<p>1<br></br>2</p><p>3</p>"],
  ["<input VALUE=a/b checked value=c>", '<input checked="" value="a/b"></input>'],
  ["<b __proto__=1 @click=go>", '<b @click="go" __proto__="1"></b>'],
  ["<script>if (a<b) c='</i>&amp;'</script>", "<script>if (a&lt;b) c='&lt;/i&gt;&amp;amp;'</script>"],
  ['<a href="?x&copy=1">&copy &euro;&#150;</a>', '<a href="?x&amp;copy=1">© €–</a>'],
  ["<svg><clippath/></svg><i/>x", "<svg><clipPath></clipPath></svg><i>x</i>"],
  ["1</b>2</p>", "12<p></p>"],
  ['<b>1<i class="x', "<b>1</b>"],
  ["<b>1</b ", "<b>1</b>"],
])("%j reads as %j, with no warning", async (page, form) => {
  const { events, warnings, error } = await parse(page, { parser, positions: true });
  expect([canonical(events), warnings, error]).toEqual([form, [], undefined]);
});

test("the events are those of XML, with their positions", async () => {
  const page = '<!DOCTYPE HTML PUBLIC "p" "s">\n<p id=1>&lt;𐍈<br></b ><!--c-->\né</p>';
  expect(await eventsOf(page, { parser, positions: true })).toMatchObject([
    { type: "doctype", name: "html", publicId: "p", systemId: "s", offset: 0 },
    { type: "open", name: "p", attributes: [{ name: "id", value: "1" }], selfClosing: false, line: 2, column: 1 },
    { type: "text", text: "<𐍈", column: 9 },
    { type: "open", name: "br", selfClosing: true, depth: 1, column: 14, offset: 47 },
    { type: "close", name: "br", depth: 1 },
    { type: "comment", text: "c", column: 23 },
    { type: "text", text: "\né", column: 31 },
    { type: "close", name: "p", depth: 0, line: 3, column: 2, offset: 67 },
  ]);
});

test("xmlns attributes declare namespaces", async () => {
  const events = await eventsOf('<svg xmlns="urn:s"><g></g></svg><b>', { parser });
  expect(events.flatMap((event) => (event.type === "open" ? event.namespace : []))).toEqual(["urn:s", "urn:s", ""]);
});

test.each([
  ["a meta charset", bytes("<meta charset=windows-1251>", 0xe9), "й"],
  ["a meta content type", bytes('<meta http-equiv=Content-Type content="text/html; charset=koi8-r">', 0xca), "й"],
  ["ISO-8859-1, which means windows-1252", bytes("<meta charset=iso-8859-1>", 0x80), "€"],
  ["the first of two names", bytes("<meta charset=cp1251><meta charset=koi8-r>", 0xe9), "й"],
  ["a mark against the meta element", utf16("\uFEFF<meta charset=cp1251>é"), "é"],
  ["nothing, with bytes of windows-1252", bytes("<br>é", 0xe9), "éé"],
])("the encoding comes from %s", async (_, page, text) => {
  expect((await eventsOf(page, { parser })).at(-1)).toEqual({ type: "text", text });
});

test("the encoding option overrides the page", async () => {
  expect(await formOf(bytes("<meta charset=cp1251>", 0xe9), { parser, encoding: "latin1" })).toMatch(/é$/);
});

test("long text, values and comments are whole", async () => {
  const long = `${"é𐍈x".repeat(20_000)}${"y>".repeat(20_000)}`;
  const { events } = await outcome(
    cut(`<b k="${long}">${long}<!--${long}-->`, () => 999),
    { parser },
  );
  expect(events.slice(0, 3)).toMatchObject([{ attributes: [{ value: long }] }, { text: long }, { text: long }]);
});

test("an empty input is an error, unless it is a fragment", async () => {
  expect((await parse("", { parser })).error).toMatchObject({ code: "empty-input" });
  expect(await eventsOf("", { parser, documents: "fragment" })).toEqual([]);
});

test('documents: "first" is a TypeError', async () => {
  await expect(formOf("<b>", { parser, documents: "first" })).rejects.toThrow(TypeError);
});

test("an attribute spelt xmlns: declares nothing", async () => {
  const read = await events('<p xmlns:="urn:x">', { parser }).toArray();
  expect(read[0]).toMatchObject({ name: "p", namespace: "" });
});

test("htmlparser2 is pinned, since html() overrides methods that it marks as internal", () => {
  const { dependencies } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  expect(dependencies.htmlparser2).toMatch(/^\d+\.\d+\.\d+$/);
});
