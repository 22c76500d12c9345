import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { RowBuffer } from "../../src/cli/output/buffer.ts";
import { kernelCopier, plainCopier } from "../../src/cli/output/copier.ts";
import { likelyRecord } from "../../src/inspect/index.ts";
import { fitsOf } from "../../src/inspect/nodes.ts";
import { microseconds, typeOf } from "../../src/inspect/types.ts";
import { converted, parsed, surveyOf } from "./rows.ts";

const records = (...contents: string[]): string => `<r>${contents.map((content) => `<i>${content}</i>`).join("")}</r>`;

describe("a column's type", () => {
  test.each([
    ["integer", ["0", "-7", " 12\n", "", "9007199254740991", "&#49;<![CDATA[2]]>"]],
    ["decimal", ["1", "12.50", "-0", "-0.5", "1.5E-3", "1e+21", "0.30000000000000004"]],
    ["boolean", ["true", " false "]],
    ["timestamp", ["2024-02-29", "2024-03-01T09:10:00.123456", "2024-03-01 09:10"]],
    ["timestamp", ["2024-03-01T09:10:00Z", "2024-03-01T09:10:00.5000000+0200", "Tue, 05 Mar 2024 09:10:00 GMT"]],
    ["text", ["", " "]],
    ["text", ["1", "true"]],
    ["text", ["2024-03-01T09:10:00Z", "2024-03-01T09:10:00"]],
    ...[
      ...["01067", "00", "-01", "01.5", "+4930", "9007199254740993", "0.10000000000000001", "1e+400", "1e-400", "12E3"],
      ...["1.", ".5", "-", "1.2.3", "1 2", "1<!---->\n<!---->2", `1${" ".repeat(99)}2`, "1\u00a0", "True", "1<b/>"],
      ...["2023-02-29", "2024-13-01", "2024-03-01T09:10:00.1234567", "2024-03-01\n09:10", "5 Mar 2024 09:10 IST"],
    ].map((value) => ["text", [value]]),
  ])("is %s for %j, however the input is cut", async (type, values) => {
    const xml = records(...values);
    for (const source of [xml, [...xml]]) expect(typeOf(fitsOf([(await surveyOf(source)).paths[1]]))).toBe(type);
  });

  test.each([
    ["1969-12-31", -86_400_000_000n],
    ["1970-01-01 01:00:00.00025+0100", 250n],
    ["Thu, 01 Jan 1970 00:00:01 GMT", 1_000_000n],
  ])("%s is stored as %d microseconds", (text, expected) => {
    expect(microseconds(text)).toBe(expected);
  });
});

describe("the shape of a row", () => {
  const nil = 'xmlns:s="http://www.w3.org/2001/XMLSchema-instance" s:nil="true"';
  test.each([
    [
      "text, an object and a list become a list of objects",
      records("<a>x</a>", '<a k="v">y</a><a>z</a>'),
      [
        { a: [{ text: "x", k: null }] },
        {
          a: [
            { text: "y", k: "v" },
            { text: "z", k: null },
          ],
        },
      ],
    ],
    [
      "text that is never beside children keeps them apart",
      records("<a>x</a>", "<a> <n>y</n> </a>"),
      [{ a: { n: null, text: "x" } }, { a: { n: "y", text: null } }],
    ],
    [
      "mixed content is its whole text",
      records('<t k="v">a<b c="d">b</b> <b>c</b></t>', "<t><b>d</b></t>"),
      [{ t: { text: "ab c", k: "v" } }, { t: { text: "d", k: null } }],
    ],
    [
      "a record's own text has the record's name",
      records("a<b>b</b>c", "<b>d</b>"),
      [
        { b: "b", i: "abc" },
        { b: "d", i: null },
      ],
    ],
    [
      "xsi:nil is null",
      records(`<a ${nil}/><b ${nil}/><b>x</b>`, "<a/>"),
      [
        { a: null, b: [null, "x"] },
        { a: "", b: [] },
      ],
    ],
    [
      "clashes are settled",
      '<r xmlns:p="p" xmlns:q="q"><i id="a" p:only="b"><id>c</id><ID>d</ID><p:e>e</p:e><q:e>f</q:e><e>g</e></i></r>',
      [{ id_attr: "a", only: "b", id: "c", ID_2: "d", p_e: "e", q_e: "f", e: "g" }],
    ],
    [
      "references, line ends and entities are replaced",
      '<!DOCTYPE r [<!ENTITY e "é&#13;">]><r><i k="a\r\n&#10;&e;">&lt;\r\n"\\&#x1F600;&e;<![CDATA[&amp;\r]]></i></r>',
      [{ i: '<\n"\\😀é\r&amp;\n', k: "a \né " }],
    ],
  ])("%s", async (_, xml, rows) => {
    for (const source of [xml, [...xml]]) expect(parsed(await converted(source))).toEqual(rows);
  });

  test("in CSV, the lists of one element line up, and no two headings are alike", async () => {
    const xml = records('<t k="a"/><t v="b"/><t.k>c</t.k>');
    expect(await converted(xml, "csv")).toBe('t.k,t.v,t.k_2\n"[""a"",null]","[null,""b""]",c\n');
  });

  test("a record over recordBytes is refused, however the input is cut", async () => {
    const xml = records(`<a>${"x".repeat(3000)}</a>`);
    for (const source of [xml, xml.match(/.{1,100}/g)]) {
      const rows = converted(source, "ndjson", { limits: { recordBytes: 2000 } });
      await expect(rows).rejects.toMatchObject({ code: "limit-exceeded" });
    }
  });
});

describe("the likely record", () => {
  const cases = (count: number): string => '<testcase name="a" classname="b" time="1"/>'.repeat(count);
  const properties = `<properties>${'<property name="a" value="b"/>'.repeat(50)}</properties>`;
  test.each([
    [
      "testcase",
      `<testsuites>${`<testsuite name="s" tests="2" time="1">${cases(2)}</testsuite>`.repeat(30)}</testsuites>`,
    ],
    ["testcase", `<testsuites>${`<testsuite name="s">${cases(2)}</testsuite>`.repeat(30)}</testsuites>`],
    ["testcase", `<testsuite name="s" tests="1">${properties}${cases(1)}</testsuite>`],
    [
      "testcase",
      `<r><testsuite name="s">${`<testsuite name="t" tests="1">${cases(1)}</testsuite>`.repeat(9)}</testsuite></r>`,
    ],
    ["order", `<r>${`<order id="1" items="3">${'<item id="2" n="3"/>'.repeat(3)}</order>`.repeat(30)}</r>`],
    ["row", `<r>${`<row r="1" spans="2">${'<c r="A1" t="s"><v>1</v></c>'.repeat(9)}</row>`.repeat(30)}</r>`],
    ["product", `<r>${`<product name="a">${'<productSpec name="b" value="c"/>'.repeat(9)}</product>`.repeat(30)}</r>`],
    ["row", `<rows>${'<row a="1" b="2"/>'.repeat(20)}</rows>`.repeat(99)],
    ["note", "<note><to/><from/><date/><title/><body/><tag/><tag/></note>".repeat(3)],
  ])("is %s (%#)", async (name, xml) => {
    expect(likelyRecord(await surveyOf(xml, { documents: "multiple" }))?.name).toBe(name);
  });
});

test("the kernel's copier and the plain one give the same bytes", () => {
  const buffers = [new RowBuffer(kernelCopier()), new RowBuffer(plainCopier())];
  const units = [
    ...'\0\b\t\n\f\r\x1f"\\,é€😀',
    "&amp;",
    "&quot;",
    "&#13;",
    "&#xe9;",
    "&#x20AC;",
    "&#128512;",
    "plain text.",
  ];
  const texts = fc.array(fc.constantFrom(...units), { maxLength: 20 }).map((parts) => Buffer.from(parts.join("")));
  const modes = fc.tuple(fc.integer({ min: 0, max: 7 }), fc.constantFrom(0, 8, 16, 32, 40, 48)).map(([a, b]) => a | b);
  const holds = fc.property(texts, modes, fc.boolean(), (text, mode, isLoaded) => {
    const window = Buffer.concat([text, Buffer.from('\n"&')]);
    const [fast, plain] = buffers.map((buffer) => {
      const start = buffer.flush();
      if (isLoaded) buffer.loadRange(window, 0, window.length);
      buffer.copy(window, 0, text.length, mode);
      buffer.quoteCell(start, 0x2c);
      return Buffer.from(buffer.take()).toString();
    });
    expect(fast).toBe(plain);
  });
  fc.assert(holds, { seed: 15, numRuns: 1000 });
});
