import { describe, expect, test } from "vitest";
import { attr, element, text } from "xmlsift";
import { all, one } from "../select/support.ts";

const namespaces = { bound: "urn:p", q: "urn:other", none: "" };

/** The ids that a path matches at the top. */
async function atTop(xml: string, path: string): Promise<string> {
  const found = await all(xml, element(path, { id: attr("id") }), { namespaces });
  return found.map(({ id }) => id).join(" ");
}

/** The ids that a path matches in a field of the root. */
async function inField(xml: string, path: string): Promise<string> {
  const { found } = await one(xml, element(".", { found: element(path, { id: attr("id") }).many() }), { namespaces });
  return found.map(({ id }) => id).join(" ");
}

describe("steps and predicates", () => {
  const XML = `<r id="r">
    <a id="1" k="v"><b id="2"/><c id="3"><b id="4" k="w"/></c></a>
    <b id="5" k="v"/><a id="6"><a id="7" k="w"><b id="8"/></a></a><a id="9" k="w"/></r>`;

  test.each([
    [".", "r", "r"],
    ["r", "r", ""],
    ["b", "2 4 5 8", "5"],
    ["*", "2 4 3 1 5 8 7 6 9 r", "1 5 6 9"],
    ["a/b", "2 8", "2"],
    ["a//b", "2 4 8", "2 4 8"],
    [".//a", "1 7 6 9", "1 6 7 9"],
    ["a/*/b", "4 8", "4 8"],
    ["c|b|b", "2 4 3 5 8", "5"],
    ["b|a/c", "2 4 3 5 8", "3 5"],
    ["a[@k]", "1 7 9", "1 9"],
    ["*[@k='v']", "1 5", "1 5"],
    ["a[@k!='v']", "7 9", "9"],
    ["a[2]", "6", "6"],
    ["*[2]", "3 5", "5"],
    [".//b[1]", "2 4 5 8", "2 4 5 8"],
    ["a[@k][2]", "9", "9"],
    ["a[2][@k]", "", ""],
    ["a[@k='v']/c/b[@k][1]", "4", "4"],
  ])("%s", async (path, top, field) => {
    expect([await atTop(XML, path), await inField(XML, path)]).toEqual([top, field]);
  });

  test.each([
    ["/r", "r"],
    ["/a", ""],
    ["/r/a", "1 6 9"],
    ["/*/b", "5"],
    ["/r//b", "2 4 5 8"],
    ["//a/b", "2 8"],
    ["/r/b|c", "3 5"],
  ])("%s at the top", async (path, top) => {
    expect(await atTop(XML, path)).toBe(top);
  });
});

describe("names", () => {
  const XML = `<r id="r" xmlns="urn:d" xmlns:d="urn:d" xmlns:p="urn:p" xmlns:q="urn:q">
    <t id="p" xmlns="urn:p"/><t id="d"/><d:t id="d:"/><p:t id="p:"/><q:t id="q:"/><t id="-" xmlns=""/></r>`;

  test("a bare name is in any namespace at the top; in a field it has no prefix or its parent's namespace", async () => {
    expect([await atTop(XML, "t"), await atTop(XML, "/r/t")]).toEqual(Array(2).fill("p d d: p: q: -"));
    expect(await inField(XML, "t")).toBe("p d d: -");
  });

  test.each([
    ["p:t", "p:"],
    ["bound:t", "p p:"],
    ["bound:*", "p p:"],
    ["p:*", "p:"],
    ["q:t", ""],
    ["none:t", "-"],
    ["constructor:t", ""],
    ["{urn:d}t", "d d:"],
    ["{urn:p}*", "p p:"],
    ["{}t", "-"],
    ["*:t", "p d d: p: q: -"],
    ["T", ""],
  ])("%s means the same at the top and in a field", async (path, ids) => {
    expect([await atTop(XML, path), await inField(XML, path)]).toEqual([ids, ids]);
  });

  test("Order finds ns2:Order, and its fields with or without the prefix", async () => {
    const xml = '<ns2:Order xmlns:ns2="u"><ns2:id>1</ns2:id><note>2</note></ns2:Order>';
    expect(await all(xml, element("Order", { id: text("id"), note: text("note") }))).toEqual([{ id: "1", note: "2" }]);
  });

  test("title in an RSS item is never itunes:title", async () => {
    const xml = '<item xmlns:itunes="u"><itunes:title>1</itunes:title><title>2</title></item>';
    const item = element("item", { titles: text(".//title").many(), short: text("itunes:title") });
    expect(await one(xml, item)).toEqual({ titles: ["2"], short: "1" });
  });

  test("a prefix that is bound anew is judged anew", async () => {
    const xml = '<r id="r"><p:t id="1" xmlns:p="urn:p"/><p:t id="2" xmlns:p="urn:x"/><p:t id="3" xmlns:p="urn:p"/></r>';
    expect(await atTop(xml, "bound:t")).toBe("1 3");
  });

  test.each([
    ["k", ["-"]],
    ["p:k", ["p"]],
    ["bound:k", ["p"]],
    ["q:k", []],
    ["{urn:q}k", ["q"]],
    ["{}k", ["-"]],
    ["{urn:d}k", []],
    ["*:k", ["p", "-", "q"]],
    ["*", ["p", "-", "q"]],
    ["k|p:k", ["p", "-"]],
    ["xmlns:k", ["urn:k"]],
  ])("the attribute %s", async (name, values) => {
    const xml = '<a xmlns="urn:d" xmlns:k="urn:k" xmlns:p="urn:p" xmlns:q="urn:q" p:k="p" k="-" q:k="q"/>';
    expect(await one(xml, element("a", { values: attr(name).many() }), { namespaces })).toEqual({ values });
    expect(await all(xml, attr(name), { namespaces })).toEqual(values);
  });

  test("a predicate's attribute follows the same rules", async () => {
    const xml = '<r xmlns:p="urn:p"><a id="1" k="v"/><a id="2" p:k="v"/></r>';
    const found = await Promise.all(["a[@k='v']", "a[@bound:k='v']", "a[@*:k='v']"].map((path) => atTop(xml, path)));
    expect(found).toEqual(["1", "2", "1 2"]);
  });
});
