import { describe, expect, test } from "vitest";
import { attr, element, oneOf, text } from "xmlsift";
import { xsd } from "xmlsift/xsd";
import { z } from "zod";
import { all, failure, one, XSI } from "./support.ts";

const n = text("n").int();
const field = async (content, selector) => (await one(`<a ${XSI}>${content}</a>`, element("a", { v: selector }))).v;
const thrown = new Error("mine");
const throwing = () => {
  throw thrown;
};

describe("in a field", () => {
  test.each([
    ["a good value", "<n>1</n>", 1],
    ["a bad value", "<n>x</n>", null],
    ["no match", "", null],
    ["an empty match", "<n/>", null],
    ["a nil match", '<n xsi:nil="true"/>', null],
    ["an empty match before a good one", "<n/><n>2</n>", 2],
    ["a bad match before a good one", "<n>x</n><n>2</n>", null],
  ])("%s", async (_, content, expected) => {
    expect(await field(content, n.catch(null))).toBe(expected);
  });

  test("an attribute, an unresolved entity and a choice of oneOf", async () => {
    const record = element("a", {
      k: attr("k").int().catch(undefined),
      t: text("t").catch("?"),
      o: oneOf({ n: n.catch(0) }),
    });
    const xml = '<!DOCTYPE a SYSTEM "a.dtd"><a k="x"><t>&e;</t><n>x</n></a>';
    expect(await one(xml, record)).toStrictEqual({ k: undefined, t: "?", o: { kind: "n", value: 0 } });
  });

  test("after optional or default, a missing match is no error to catch", async () => {
    const record = element("a", { o: n.optional().catch(-1), d: n.default(0).catch(-1) });
    expect(await all("<r><a/><a><n>x</n></a></r>", record)).toStrictEqual([{ d: 0 }, { o: -1, d: -1 }]);
  });

  test("a default that later fails or is dropped is caught", async () => {
    const defaulted = text("n").default("x");
    expect(await field("", defaulted.int().catch(0))).toBe(0);
    expect(await field("", defaulted.filter(() => false).catch("y"))).toBe("y");
  });

  test("what comes after it gets the value, and is not caught", async () => {
    const doubled = n.catch(4).map((value) => value * 2);
    expect(await field("<n>x</n>", doubled)).toBe(8);
    const late = element("a", { v: text("n").catch("1").int() });
    expect(await failure("<a><n>x</n></a>", late)).toMatchObject({ code: "invalid-value", field: "v" });
  });

  test("a nested record is replaced whole, and another field's error stays", async () => {
    const inner = element("b", { n, t: text("t") }).catch(null);
    expect(await field("<b><n>1</n></b>", inner)).toBe(null);
    expect(await failure("<a><b/></a>", element("a", { inner, n }))).toMatchObject({ field: "n" });
  });

  test("a looked-back value", async () => {
    const record = element("a", { up: text("../n").int().catch(0), list: text("../n").int().many().catch(null) });
    expect(await all("<r><g><n>x</n><a/></g><g><a/></g><g><n>3</n><a/></g></r>", record)).toEqual([
      { up: 0, list: null },
      { up: 0, list: [] },
      { up: 3, list: [3] },
    ]);
  });
});

describe("with many", () => {
  const mixed = "<n>1</n><n>x</n><n/><n>4</n>";

  test("before it, each match is caught", async () => {
    expect(await field(mixed, n.catch(0).many())).toEqual([1, 0, 0, 4]);
    expect(await field("", n.catch(0).many())).toEqual([]);
  });

  test("after it, the list is caught, and an empty list is no error", async () => {
    expect(await field(mixed, n.many().catch(null))).toBe(null);
    expect(await field(mixed, text("n").many().int().map(throwing).catch(null))).toBe(null);
    expect(await field("<n>1</n>", n.many().catch(null))).toEqual([1]);
    expect(await field("", n.many().catch(null))).toEqual([]);
    expect(await field("", n.many().validate(z.array(z.number()).min(1)).catch([9]))).toEqual([9]);
  });
});

describe("at the top", () => {
  const xml = "<r><n>1</n><n>x</n><n/><n>40</n></r>";

  test("a bad or empty match gives the value, and a dropped one nothing", async () => {
    expect(await all(xml, n.catch(0))).toEqual([1, 0, 0, 40]);
    expect(await all(xml, n.filter((value) => value > 1).catch(0))).toEqual([0, 0, 40]);
    expect(await all("<r><a><n>1</n></a><a/></r>", element("a", { n }).catch(null))).toEqual([{ n: 1 }, null]);
  });

  test("a schema's refusal is caught, whether or not the schema waits", async () => {
    expect(await all(xml, n.validate(z.number().max(9)).catch(0))).toEqual([1, 0, 0, 0]);
    const waiting = z.number().refine(async (value) => value < 9);
    expect(await all(xml, n.validate(waiting).catch(0), { waits: true })).toEqual([1, 0, 0, 0]);
  });
});

test("an XML Schema's refusal is caught outside xsd(), and not inside it", async () => {
  const schema = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="n" type="byte"/></schema>';
  expect(await all("<n>999</n>", xsd(n, schema).catch(0))).toEqual([0]);
  expect(await failure("<n>999</n>", xsd(n.catch(0), schema))).toMatchObject({ code: "validation-failed" });
  const list = element("a", { v: xsd(n.many().catch([]), schema) });
  expect(await failure("<a><n>999</n></a>", list)).toMatchObject({ code: "validation-failed", field: "v[0]" });
});

test("what a user's function throws, a limit and a syntax error are not caught", async () => {
  const xml = "<r><n>1</n><a><n>1</n></a></r>";
  expect(await failure(xml, n.map(throwing).catch(0))).toBe(thrown);
  const lookingBack = element("a", { v: text("../n").map(throwing).catch(0) }).catch(null);
  expect(await failure(xml, lookingBack)).toBe(thrown);
  const long = `<n>${"x".repeat(200)}</n>`;
  expect((await failure(long, n.catch(0), { limits: { recordBytes: 100 } })).name).toBe("XmlLimitError");
  expect((await failure("<n>1</m>", n.catch(0))).name).toBe("XmlSyntaxError");
});

test("a selector is refused as a default or a fallback, and so is a function as a fallback", () => {
  expect(() => text("a").default(text("b"))).toThrow(/firstOf/);
  expect(() => text("a").catch(text("b"))).toThrow(/firstOf/);
  expect(() => text("a").catch(() => "b")).toThrow(TypeError);
});
