import { expect, test } from "vitest";
import { element, fromObject, outerXml, recordsSync, stringify, text, tree } from "xmlsift";
import { all, failure } from "../select/support.ts";

const nested = (depth: number, content: string) => "<a>".repeat(depth) + content + "</a>".repeat(depth);

test("openBytes bounds nested matches together, where recordBytes bounds each", async () => {
  const xml = nested(10, `<b>${"x".repeat(100)}</b>`.repeat(10));
  const selector = element("a", { b: text(".//b").many() });
  expect(await all(xml, selector, { limits: { recordBytes: 2000 } })).toHaveLength(10);
  const error = await failure(xml, selector, { limits: { openBytes: 5000 } });
  expect(error).toMatchObject({ code: "limit-exceeded", limit: "openBytes", path: "/a" });
});

test("what a match held is given back at its end", async () => {
  const xml = `<r>${nested(2, "x".repeat(100)).repeat(50)}</r>`;
  expect(await all(xml, element("a", { all: text() }), { limits: { openBytes: 1000 } })).toHaveLength(100);
});

test("deeply nested matches share their text and events, and give what each would alone", () => {
  const content = 'x<b k="1"/><![CDATA[y]]><!--c-->'.repeat(20);
  const xml = nested(30, content);
  const limits = { openBytes: 60_000 };
  const expected = Array.from({ length: 30 }, (_, n) => nested(n + 1, content));
  expect([...recordsSync(xml, outerXml("a"), { limits })]).toEqual(expected);
  expect([...recordsSync(xml, tree("a"))].map((node) => stringify(node))).toEqual(expected);
  expect([...recordsSync(xml, text("a"), { limits: { openBytes: 100 } })]).toEqual(Array(30).fill("xy".repeat(20)));
});

test("a batch whose records have grown large is handed over before the next are built", () => {
  let built = 0;
  const xml = `<r><k>${"x".repeat(100)}</k>${"<k/>".repeat(2000)}${"<i/>".repeat(2000)}</r>`;
  const selector = element("i", { k: text("../k").many() }).map(() => ++built);
  recordsSync(xml, selector)[Symbol.iterator]().next();
  expect(built).toBeLessThan(500);
});

test("a tree's nodes are plain objects, and markup to fromObject", () => {
  const [node] = recordsSync("<a><b/><![CDATA[c]]></a>", tree("a"));
  expect(node.children[0]).toStrictEqual({ name: "b", namespace: "", attributes: {}, children: [] });
  expect(stringify(fromObject("x", { y: node.children[1] } as never))).toBe("<x><y><![CDATA[c]]></y></x>");
});
