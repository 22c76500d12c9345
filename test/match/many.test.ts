// Selectors that make very many guards or matches.
import { expect, test } from "vitest";
import { attr, element, lazy, recordsSync, type Selector, text } from "xmlsift";

test("hundreds of fields can each have a predicate on the same name", () => {
  const keys = Array.from({ length: 200 }, (_, n) => `k${n}`);
  const fields = Object.fromEntries(keys.map((key) => [key, attr(`t[@k='${key}']/@v`).optional()]));
  const xml = `<r>${keys.map((key, n) => `<i><t k="${key}" v="${n}"/><t k="other" v="x"/></i>`).join("")}</r>`;
  expect([...recordsSync(xml, element("i", fields))]).toEqual(keys.map((key, n) => ({ [key]: String(n) })));
});

test("two large sets of nodes are equal if they share a value", () => {
  const pairs = Array.from({ length: 500 }, (_, n) => `<a>${n}</a><b>x${n}</b>`).join("");
  const xml = `<r><i n="1">${pairs}</i><i n="2">${pairs}<b>499</b></i></r>`;
  expect([...recordsSync(xml, text("i[a = b]/@n"))]).toEqual(["2"]);
});

test("a selector that doubles its matches at each level meets openBytes", () => {
  const inner: Selector<unknown> = element(".//a", { inside: lazy(() => inner).many() });
  const xml = "<a>".repeat(40) + "</a>".repeat(40);
  const read = () => [...recordsSync(xml, element("/a", { inner }), { limits: { openBytes: 1 << 24 } })];
  expect(read).toThrow(expect.objectContaining({ code: "limit-exceeded", limit: "openBytes" }));
});
