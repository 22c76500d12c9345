import { expect, test } from "vitest";
import { attr, element, records, recordsSync, select, text, XmlParseStream, type XmlRecordError } from "xmlsift";
import { drain, streamOf } from "../stream/support.ts";
import { cut } from "../support/chunks.ts";
import { sized } from "../support/size.ts";
import { XSI } from "./support.ts";

/** Groups with so many distinct names that the table of names is replaced again and again, also inside a record. */
function* distinctNames(groups: number): Generator<string> {
  yield `<r v="7" ${XSI}>`;
  for (let group = 0; group < groups; group++) {
    const filler = (tag: string): string =>
      Array.from({ length: 2500 }, (_, n) => `<${tag}${group}_${n} k${group}_${n}=""/>`).join("");
    yield `<g id="${group}"><title>T${group}</title><a k="v"><n xsi:nil="true"/><n>0</n>${filler("x")}`;
    yield `${filler("y")}<n>${group}</n></a></g>`;
  }
  yield "</r>";
}

const wide = element("/r/g/a[@k='v']", {
  first: text("n").int(),
  third: text("n[3]").int(),
  title: text("../title"),
  version: attr("/r/@v"),
  handled: element(".", (node) => {
    const values: string[] = [];
    node.text("n", (value) => values.push(value));
    return values;
  }),
});
const expected = (groups: number): object[] =>
  Array.from({ length: groups }, (_, n) => ({
    first: 0,
    third: n,
    title: `T${n}`,
    version: "7",
    handled: ["0", String(n)],
  }));

test("endless distinct names do not confuse a selector", () => {
  const groups = sized(4, 200);
  expect([...recordsSync(distinctNames(groups), wide)]).toEqual(expected(groups));
});

test("nor one that reads events", async () => {
  const groups = sized(2, 6);
  const [used, unused] = streamOf(distinctNames(groups)).pipeThrough(new XmlParseStream()).tee();
  unused.cancel();
  expect(await drain(used.pipeThrough(wide))).toEqual({ items: expected(groups) });
});

test("one selector serves many streams at once, each with its own names and bindings", async () => {
  const item = element("p:i[2]", { n: text("n").int(), group: attr("../@id") });
  const run = (n: number): AsyncIterable<unknown> => {
    const xml = `<r${n} xmlns="urn:${n}" id="${n}">${"<other/>".repeat(n % 3)}<i/><i><n>${n}</n></i></r${n}>`;
    const source = streamOf(cut(xml, () => 1 + (n % 4)));
    const options = { namespaces: { p: `urn:${n}` } };
    if (n % 3 === 0) return records(source, item, options);
    if (n % 3 === 1) return source.pipeThrough(new XmlParseStream(options)).pipeThrough(item);
    return source.pipeThrough(new XmlParseStream()).pipeThrough(select(item, options));
  };
  const numbers = Array.from({ length: 30 }, (_, n) => n);
  const results = await Promise.all(numbers.map((n) => drain(run(n))));
  expect(results).toEqual(numbers.map((n) => ({ items: [{ n, group: String(n) }] })));
});

test("a function may run a selector, even its own, on other XML", () => {
  const inner = element("i", { n: attr("n"), t: text("t") });
  const outer = element("i", {
    nested: text("x").map((xml) => [...recordsSync(xml, inner)]),
    rest: element(".", { t: text("t") }),
  });
  const xml = `<r>${'<i><x><![CDATA[<i n="1"><t>in</t></i>]]></x><t>out</t></i>'.repeat(3)}</r>`;
  expect([...recordsSync(xml, outer)]).toEqual(Array(3).fill({ nested: [{ n: "1", t: "in" }], rest: { t: "out" } }));
});

test("one bad record among very many is reported with its line and field", () => {
  const [thousands, bad] = sized([100, 70], [1000, 700]);
  function* rows(): Generator<string> {
    const thousand = '<i n="1"/>\n'.repeat(1000);
    yield "<r>\n";
    for (let n = 0; n < thousands; n++) yield n === bad ? thousand.replace('"1"', '"x"') : thousand;
    yield "</r>";
  }
  const errors: XmlRecordError[] = [];
  let sum = 0;
  const options = { onRecordError: (error: XmlRecordError) => void errors.push(error) };
  for (const { n } of recordsSync(rows(), element("i", { n: attr("n").int() }), options)) sum += n;
  expect([sum, errors]).toMatchObject([
    thousands * 1000 - 1,
    [{ code: "invalid-value", line: bad * 1000 + 2, field: "n" }],
  ]);
});
