// Uses each entry as a project's own tests would. It runs in Jest's default environment and in jsdom.
const { createReadStream, mkdtempSync, readFileSync, writeFileSync } = require("node:fs");
const { join } = require("node:path");
const { gzipSync } = require("node:zlib");
require("xmlsift/polyfill");
const xmlsift = require("xmlsift");
const { html, lenient } = require("xmlsift/lenient");
const { appendToFile } = require("xmlsift/node");
const { xpath } = require("xmlsift/xpath");

const { attr, binary, element, node, on, records, recordsSync, stringify, text, write } = xmlsift;
const { XmlEditStream, XmlParseStream, XmlSyntaxError } = xmlsift;

const XML = '<r><i id="1">é</i><i id="2">b</i></r>';
const item = element("i", { id: attr("id").int(), name: text() });
const ITEMS = [
  { id: 1, name: "é" },
  { id: 2, name: "b" },
];

function fileWith(content) {
  const path = join(mkdtempSync("scratch-"), "a.xml");
  writeFileSync(path, content);
  return path;
}

test.each([
  ["a string", () => XML],
  ["a Buffer", () => Buffer.from(XML)],
  ["a Uint8Array", () => Uint8Array.from(Buffer.from(XML))],
  ["an ArrayBuffer", () => Uint8Array.from(Buffer.from(XML)).buffer],
  ["an encoder's ArrayBuffer", () => new TextEncoder().encode(XML).buffer],
  ["a Blob", () => new Blob([XML])],
  ["gzip", () => gzipSync(XML)],
  ["UTF-16", () => Buffer.from(`\uFEFF${XML}`, "utf16le")],
  ["a file", () => createReadStream(fileWith(XML))],
])("reads %s", async (_, source) => {
  expect(await records(source(), item).toArray()).toStrictEqual(ITEMS);
});

test("reads a document that is large enough for the kernel", () => {
  const xml = Buffer.from(`<all>${XML.repeat(5000)}</all>`);
  expect([...recordsSync(xml, item)]).toEqual(Array(5000).fill(ITEMS).flat());
});

test("writes, edits and selects through web streams", async () => {
  const stream = write(node("r", {}, node("i", {}, "é")))
    .pipeThrough(new XmlEditStream([on("i", (el) => el.setAttr("id", 1))]))
    .pipeThrough(new XmlParseStream())
    .pipeThrough(item);
  const found = [];
  for await (const record of stream) found.push(record);
  expect(found).toEqual([ITEMS[0]]);
});

test("writes a Buffer and a Date", () => {
  const xml = stringify(node("r", { at: new Date(0) }, binary(Buffer.from("hi"), "base64")));
  expect(xml).toBe('<r at="1970-01-01T00:00:00.000Z">aGk=</r>');
});

test("lenient() and html() read what is not XML, and the strict parser says why it does not", () => {
  const broken = "<p>a&nbsp;b</p>";
  expect(() => [...recordsSync(broken, text("p"))]).toThrow(XmlSyntaxError);
  for (const parser of [lenient(), html()]) expect([...recordsSync(broken, text("p"), { parser })]).toEqual(["a\xA0b"]);
});

test("xpath() is a field of the main entry's selectors", () => {
  expect([...recordsSync(XML, element("r", { sum: xpath("sum(i/@id)").int() }))]).toEqual([{ sum: 3 }]);
});

// xmlsift/node needs Node's timers, which jsdom replaces.
const inNode = typeof window === "undefined" ? test : test.skip;

inNode("appendToFile() takes the main entry's nodes", async () => {
  const path = fileWith("<log></log>");
  await appendToFile(path, node("entry"));
  expect(readFileSync(path, "utf8")).toBe("<log><entry/></log>");
});
