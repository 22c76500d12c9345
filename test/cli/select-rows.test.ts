// `select` copies bytes where the library makes values. These tests hold the one to the other.
import fc from "fast-check";
import { expect, test } from "vitest";
import { element, object, recordsSync, text } from "xmlsift";
import { Literal, RowBuffer } from "../../src/cli/output/buffer.ts";
import { sized } from "../support/size.ts";
import { outputOf } from "./rows.ts";

const PROLOG = '<!DOCTYPE r [<!ENTITY e "é&#13;<b>e</b>"><!ENTITY f "f"><!ATTLIST b d CDATA "&quot;">]>';
const PARTS = [
  "x",
  " ",
  "\r\n         ",
  '"\\',
  "€😀",
  "&amp;",
  "&#32;",
  "&e;",
  "<![CDATA[]]>",
  "<![CDATA[&\r]]>",
  "<!---->",
  "<?p?>",
];
const ATTRIBUTES = ["", "", ' k=""', ' k="a\n&#10;&f;" p:k="&lt;"', ' xmlns="urn:other"'];

const { content } = fc.letrec((tie) => ({
  content: fc
    .array(fc.oneof({ maxDepth: 4 }, fc.constantFrom(...PARTS), tie("element")), { maxLength: 5 })
    .map((parts) => parts.join("")),
  element: fc
    .tuple(fc.constantFrom("a", "b", "i", "p:a", "__proto__"), fc.constantFrom(...ATTRIBUTES), tie("content"))
    .map(([name, attributes, inner]) => `<${name}${attributes}>${inner}</${name}>`),
}));
const documents = fc
  .array(content, { minLength: 1, maxLength: 4 })
  .map((records) => `${PROLOG}<r xmlns:p="urn:p">${records.map((inner) => `<i>${inner}</i>`).join("")}</r>`);

function cut(xml: string, size: number): Uint8Array[] {
  const bytes = Buffer.from(xml);
  return Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) => bytes.subarray(n * size, (n + 1) * size));
}

const ndjson = (records): string => [...records].map((record) => `${JSON.stringify(record)}\n`).join("");
const selected = (path, fields, source) => outputOf({ command: "select", path, fields, format: "ndjson" }, source);

test("rows are the JSON of the library's values, however the input is cut", async () => {
  const fields = [
    { key: "all", path: ".", many: false },
    { key: "a", path: ".//a", many: true },
    { key: "k", path: "b/@k", many: false },
  ];
  const members = { all: text("."), a: text(".//a").many(), k: text("b/@k").default(null) };
  const paths = fc.constantFrom("i", "i[a]");
  const holds = fc.asyncProperty(documents, paths, fc.constantFrom(1, 7, 50, 1e6), async (xml, path, size) => {
    expect(await selected(path, [], cut(xml, size))).toBe(ndjson(recordsSync(xml, object(path))));
    expect(await selected(path, fields, cut(xml, size))).toBe(ndjson(recordsSync(xml, element(path, members))));
  });
  await fc.assert(holds, { seed: 15, numRuns: sized(150, 5000) });
});

test("a record keeps its names while the parser replaces its table of them", async () => {
  const children = Array.from({ length: 20_000 }, (_, n) => `<k${n % 19_000} a${n}="${n}"/>`);
  const xml = `<r><i>${children.join("")}</i><i><k1/></i></r>`;
  expect(await selected("i", [], cut(xml, 30_000))).toBe(ndjson(recordsSync(xml, object("i"))));
});

test("a buffer takes more literals, and longer ones, than it can keep", () => {
  const buffer = new RowBuffer();
  const texts = [10, 200_000, 100_000, 300_000, 10].map((length, n) => String(n).repeat(length));
  const literals = texts.map((each) => new Literal(each));
  for (const literal of [...literals, ...literals]) buffer.literal(literal);
  expect(Buffer.from(buffer.take()).toString() === texts.join("").repeat(2)).toBe(true);
});

test("--source-field takes no key from a record", async () => {
  const task = { command: "select", path: "i", fields: [], format: "ndjson", sourceField: "file" };
  expect(await outputOf(task, '<r><i/><i k="1"/><i><a><file/></a></i></r>')).toBe(
    '{"#text":"","file":"a.xml"}\n{"@k":"1","file":"a.xml"}\n{"a":{"file":""},"file":"a.xml"}\n',
  );
  await expect(outputOf(task, "<i><file>own</file></i>")).rejects.toThrow("--source-field");
});
