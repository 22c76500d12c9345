import { afterEach, describe, expect, test, vi } from "vitest";
import { attr, element, onClose, oneOf, records, recordsSync, text, tree, XmlRecordError } from "xmlsift";
import { html } from "xmlsift/lenient";
import { type XPathOptions, xpath } from "xmlsift/xpath";
import { RecordTree } from "../../src/xpath/tree.ts";
import { all, failure, one } from "../capture/support.ts";

const ORDER = `<r><o id="7"><l n="2" p="1.5">a<![CDATA[<]]>é</l><!--c--><l n="1" p="4"><b>b</b></l><?pi d?></o><z/></r>`;

function items(xml: string, expression: string, options?: XPathOptions): Promise<string[]> {
  return one(
    xml,
    element("o", { v: xpath(expression, options).many() }).map(({ v }) => v),
  );
}

afterEach(() => vi.restoreAllMocks());

test.each([
  ["@id", ["7"]],
  ["l", ["a<é", "b"]],
  ["l[1]/text()", ["a<é"]],
  ["l[last()]/preceding-sibling::l/@n", ["2"]],
  ["//b | /o/@id", ["7", "b"]],
  ["comment(), processing-instruction('pi')", ["c", "d"]],
  ["sum(l ! (@n * @p))", ["7"]],
  ["for $l in l return upper-case($l) => substring(1, 1)", ["A", "B"]],
  ["map { 'k': [1, 2] }?k", ["1", "2"]],
  ["1e0 div 0, exists(l), xs:date('2020-01-02') + xs:dayTimeDuration('P1D')", ["INF", "true", "2020-01-03"]],
  ["node-name(.), ''", ["o", ""]],
  ["serialize(l/b)", ["<b>b</b>"]],
  ["missing, ../z, following::*", []],
])("%s", async (expression, expected) => {
  expect(await items(ORDER, expression)).toEqual(expected);
});

test("variables are values, never part of the expression", async () => {
  const variables = { least: 2, word: "') or ('" };
  expect(await items(ORDER, "l[@n >= $least]/@p, $word", { variables })).toEqual(["1.5", variables.word]);
});

test.each(["", "l[", "1) + (2", "nosuch(1)", "p:nosuch()", "concat()", "$unbound", "l[$unbound]", "<a/>"])(
  "%j fails when the selector is built",
  (expression) => expect(() => xpath(expression)).toThrow(SyntaxError),
);

test("a failure on one record's data is that record's error", async () => {
  const errors: XmlRecordError[] = [];
  const item = element("i", { n: xpath("xs:integer(.) + 1") });
  const found = records("<r><i>1</i>\n<i>x</i><i>3</i></r>", item, { onRecordError: (error) => errors.push(error) });
  expect(await found.toArray()).toEqual([{ n: "2" }, { n: "4" }]);
  expect(errors).toMatchObject([{ code: "invalid-value", field: "n", line: 2 }]);
});

describe("namespaces", () => {
  test("bare names follow each record's own namespace", async () => {
    const plain = '<o><v>1</v><v xmlns="urn:a">no</v></o>';
    const xml = `<r>${plain}<o xmlns="urn:a"><v>2</v></o><p:o xmlns:p="urn:b"><v>no</v><p:v>3</p:v></p:o>${plain}</r>`;
    const found = await all(xml, element("o", { v: xpath("v").many() }));
    expect(found.map(({ v }) => v.join())).toEqual(["1", "2", "3", "1"]);
  });

  test("a prefix is bound by the selector, else the stream, else the document", async () => {
    const xml = '<r xmlns:p="urn:1"><o><p:v>1</p:v><v xmlns="urn:2">2</v><q:v xmlns:q="urn:3">3</q:v></o></r>';
    const order = element("o", {
      own: xpath("p:v", { namespaces: { p: "urn:3" } }),
      bare: xpath("v", { namespaces: { "": "urn:2" } }),
      p: xpath("p:v"),
      q: xpath("q:v"),
      none: xpath("constructor:v").optional(),
    });
    expect(await one(xml, order)).toEqual({ own: "3", bare: "2", p: "1", q: "3" });
    expect(await one(xml, order, { namespaces: { p: "urn:2" } })).toMatchObject({ own: "3", p: "2" });
  });

  test.each(["math", "map", "array", "fn", "xs", "local", "fontoxpath"])("%s is an ordinary prefix", async (p) => {
    const xml = (q: string) => `<o xmlns:${q}="urn:m"><${q}:v ${q}:k="2">1</${q}:v></o>`;
    const expression = `${p}:v, ${p}:*/@${p}:k, element(${p}:v), */attribute(${p}:k), '${p}:v', site${p}:v`;
    const expected = ["1", "2", "1", "2", `${p}:v`];
    expect(await items(xml(p), expression)).toEqual(expected);
    expect(await items(xml("q"), expression, { namespaces: { [p]: "urn:m" } })).toEqual(expected);
  });

  test("functions, types and unbound names keep XPath's own prefixes", async () => {
    const xml = '<o xmlns:math="urn:m" xmlns:s="http://www.w3.org/2001/XMLSchema"><math:n>9</math:n><s:v>1</s:v></o>';
    expect(await items(xml, "math:sqrt(math:n), xs:v cast as xs:boolean")).toEqual(["3", "true"]);
  });

  test("declarations are not attributes", async () => {
    expect(await items('<o xmlns="urn:a" xmlns:p="urn:p" p:k="1" xml:lang="en"/>', "@*/name()")).toEqual(
      expect.toSatisfy((names: string[]) => names.toSorted().join() === "p:k,xml:lang"),
    );
  });

  test("any number of them can occur", () => {
    const numbers = Array.from({ length: 100 }, (_, n) => String(n));
    const xml = `<r>${numbers.map((n) => `<o xmlns="urn:${n}"><v>${n}</v></o>`).join("")}</r>`;
    expect([...recordsSync(xml, element("o", { v: xpath("v") }))].map(({ v }) => v)).toEqual(numbers);
  });
});

test("a record's expressions share one tree", () => {
  const order = element("o", { id: xpath("@id"), lines: xpath("l").many(), count: xpath("count(*)") });
  const built = vi.spyOn(RecordTree.prototype, "event");
  expect([...recordsSync(ORDER, order)]).toHaveLength(1);
  expect(built.mock.calls.flatMap(([event]) => (event.type === "open" ? event.name : []))).toEqual([
    "o",
    "l",
    "l",
    "b",
  ]);
});

test("nested records each have their own root", async () => {
  const found = await all(
    "<a k='1'><a k='2'><b/></a></a>",
    element("a", { k: xpath("/a/@k"), n: xpath("count(//*)") }),
  );
  expect(found).toEqual([
    { k: "2", n: "2" },
    { k: "1", n: "3" },
  ]);
});

test("it composes with the other selectors and methods", async () => {
  const order = element("o", {
    id: attr("id"),
    first: xpath("l/@n").int(),
    cheap: xpath("l/@p")
      .number()
      .filter((price) => price > 2),
    prices: xpath("l/@p").many().number(),
    absent: xpath("x").optional(),
    fallback: xpath("x").default("none"),
    lines: element("l", { words: text(), kids: xpath("count(*)").int() }).many(),
    where: onClose(xpath("@id"), (id, { path }) => `${path}#${id}`),
    either: oneOf({ x: xpath("x"), b: xpath(".//b") }),
    name: tree().map(({ name }) => name),
  });
  expect(await one(ORDER, order)).toStrictEqual({
    id: "7",
    first: 2,
    cheap: 4,
    prices: [1.5, 4],
    fallback: "none",
    lines: [
      { words: "a<é", kids: 0 },
      { words: "b", kids: 1 },
    ],
    where: "/r/o#7",
    either: { kind: "b", value: "b" },
    name: "o",
  });
  const error = await failure(ORDER, element("o", { v: xpath("x") }));
  expect(error).toBeInstanceOf(XmlRecordError);
  expect(error).toMatchObject({ code: "missing-field", field: "v" });
});

test("the tree counts toward recordBytes", async () => {
  const counted = element("o", { n: xpath("count(*)") });
  const error = await failure(`<o>${"<l/>".repeat(50)}</o>`, counted, { limits: { recordBytes: 2000 } });
  expect(error).toMatchObject({ limit: "recordBytes" });
});

test("it works at the depth limit, and on any names", () => {
  const xml = `<o>${"<__proto__>".repeat(1023)}x${"</__proto__>".repeat(1023)}</o>`;
  const deep = element("o", { n: xpath("count(.//__proto__)"), text: xpath(".") });
  expect([...recordsSync(xml, deep)]).toEqual([{ n: "1023", text: "x" }]);
});

test("it reads HTML", () => {
  const page = '<ul @click="go" x:y="1"><li class=a>1<li><o:p>2</o:p></ul>';
  const list = element("ul", { items: xpath("li").many() });
  expect([...recordsSync(page, list, { parser: html() })]).toEqual([{ items: ["1", "2"] }]);
});

test("names that only HTML allows are in the tree", async () => {
  const page = '<o @click="go" :a="1" a:b:c="2" (x)="3" k="4"><a$b>5</a$b><xmlns:e>6</xmlns:e></o>';
  const fields = { each: xpath("(@*, *) ! (name() || '=' || .)").many(), click: xpath("@*[name() = '@click']") };
  const { each, click } = await one(page, element("o", fields), { parser: html() });
  expect(each.toSorted()).toEqual(["(x)=3", ":a=1", "@click=go", "a$b=5", "a:b:c=2", "k=4", "xmlns:e=6"]);
  expect(click).toBe("go");
});
