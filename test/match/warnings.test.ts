// The warnings for results that are by the rules, and still a trap.
import { describe, expect, test } from "vitest";
import { type AnySelector, attr, element, firstOf, lazy, object, type Selector, text } from "xmlsift";
import { failure, type SiftOptions, sift } from "../select/support.ts";

async function warnings(xml: string, selector: AnySelector, options?: SiftOptions): Promise<string[]> {
  const { warnings, error } = await sift(xml, selector, options);
  expect(error).toBeUndefined();
  return warnings.map(({ code, message }) => `${code}: ${message}`);
}

const ITUNES = "http://www.itunes.com/dtds/podcast-1.0.dtd";
const ITUNES_IN_CAPITALS = "http://www.itunes.com/DTDs/Podcast-1.0.dtd";
const ITEM =
  '<item g:id="1"><title>T</title><g:price>9</g:price><it:author>A</it:author><o><sku k="v">s</sku></o></item>';
const FEED = `<rss xmlns:g="urn:g" xmlns:it="${ITUNES_IN_CAPITALS}"><channel><title>C</title>${ITEM.repeat(3)}<ttl>5</ttl></channel></rss>`;
const namespaces = { itunes: ITUNES };
const item = (field: AnySelector) => element("item", { field });

describe("unmatched-field", () => {
  test.each([
    ["another prefix", text("price").optional(), ["g:price", "*:price"]],
    ["another prefix, with a default", text("price").default("0"), ["g:price"]],
    ["another prefix, in a list", text("price").many(), ["g:price"]],
    ["an attribute's prefix", attr("id").optional(), ["@g:id"]],
    ["another URI", text("itunes:author").optional(), [ITUNES, ITUNES_IN_CAPITALS]],
    ["a greater depth", text("sku").optional(), ["Write o/sku"]],
    ["a lesser depth", text("o/title").optional(), ["Write title"]],
    ["an attribute's depth", attr("k").optional(), ["Write o/sku/@k"]],
    ["another ancestor", text("../../title").optional(), ["Write ../title"]],
    ["what comes after the record", text("../ttl").optional(), ["after the record has opened"]],
    ["the same, by an absolute path", text("/rss/channel/ttl").optional(), ["after the record has opened"]],
    ["a nested record's field", element("o", { k: attr("k").optional() }), ["Write sku/@k"]],
    ["a needed field in a record that is caught", element("o", { k: attr("k") }).catch(null), ["Write sku/@k"]],
    [
      "the same, in a list",
      element(".", { p: text("price") })
        .many()
        .catch(null),
      ["g:price"],
    ],
    ["the same, in a choice", firstOf(element(".", { p: text("price") })).catch(null), ["g:price"]],
    ["another letter case", text("Title").optional(), ["has title. Names are case-sensitive"]],
    ["every choice of firstOf", firstOf(text("cost"), text("price")).optional(), ["g:price"]],
  ])("is given once for %s", async (_, field, parts) => {
    const found = await warnings(FEED, item(field), { namespaces });
    expect(found).toEqual([expect.stringMatching(/^unmatched-field: /)]);
    for (const part of parts) expect(found[0]).toContain(part);
  });

  test.each([
    [text("price"), "g:price"],
    [text("itunes:author"), ITUNES_IN_CAPITALS],
    [text("sku"), "o/sku"],
  ])("a required field's error has the same reason", async (field, part) => {
    expect((await failure(FEED, item(field), { namespaces })).message).toContain(part);
  });

  test.each([
    ["itunes:author", ITUNES_IN_CAPITALS],
    ["/rss/item", "/rss/channel/item"],
    ["item[@none]", "predicates"],
  ])("no-match has the real reason for %s", async (path, part) => {
    expect(await warnings(FEED, text(path), { namespaces })).toEqual([expect.stringContaining(part)]);
  });
});

describe("ambiguous-path", () => {
  const article = (id: number) => `<Article><Id>${id}</Id><List><Author/><Author/></List></Article>`;
  const SET = `<Set>${article(1)}${article(2)}${article(3)}</Set>`;
  const OAI = '<oai xmlns="urn:oai"><record><m><record xmlns="urn:marc"/></m></record><record/></oai>';
  const SITEMAP = '<u xmlns="urn:s" xmlns:image="urn:i"><url><loc/><image:loc/></url><url><loc/><image:loc/></url></u>';

  test.each([
    [SET, element("Author", { id: text("/Set/Article/Id") }), "write ../../Id"],
    [SET, element("Author", { id: text("/Set/Article/Id").many() }), "write ../../Id"],
    [SET, element("Author", { id: text("/Set/*/Id") }), "write ../../Id"],
    [SET, element("Author", { id: text("/Set//Id") }), "write ../../Id"],
    [SET, element("Author", { id: text("/Set/Book/Id|/Set/Article/Id") }), "write ../../Id"],
    [SET, element("Author", { id: text("/Set/Article/Id[1]") }), "write ../../Id, with the same predicates"],
    [OAI, element("record", {}), "write /oai/record"],
    ["<r><a><a/></a><a><a/></a></r>", text("a"), "start the path with //"],
    [SITEMAP, text("loc"), "{urn:s}loc"],
    ['<r xmlns:x="urn:x"><a k="1"/><a k="2"/><x:a k="3"/></r>', attr("a/@k"), "{}a"],
    ['<r><a xmlns="urn:o" k="1"><a xmlns="urn:m" k="2"/></a></r>', attr("a/@k"), "{urn:o}a"],
  ])("names the remedy", async (xml, selector, remedy) => {
    const found = await warnings(xml, selector);
    expect(found).toEqual([expect.stringMatching(/^ambiguous-path: /)]);
    expect(found[0]).toContain(remedy);
  });

  test.each([
    [SET, element("Author", { id: text("../../Id") })],
    [SET, element("Author", { id: text("/Set/Article[1]/Id") })],
    [SET, element("Author", { id: text("/Set//Article[1]/Id").many() })],
    ["<r><head><id>1</id></head><i/><i/></r>", element("i", { id: text("/r/*/id") })],
    [OAI, element("//record", {})],
    [OAI, element("/oai/record", {})],
    [SITEMAP, text("*:loc")],
    ['<r xmlns:atom="urn:a"><link/><atom:link href="1"/></r>', attr("link/@href")],
    ['<r><outline url="1"><outline url="2"/></outline></r>', attr("outline/@url")],
    [SITEMAP, text("{urn:s}loc")],
    [SITEMAP, element("url", { loc: text("loc") })],
  ])("is not given for a path that says what it means", async (xml, selector) => {
    expect(await warnings(xml, selector)).toEqual([]);
  });
});

test("mixed-content is given once, and not for white space between children", async () => {
  const found = await warnings(`<r>${"<t>CO<sub>2</sub> in air</t>".repeat(2)}</r>`, object("t"));
  expect(found).toEqual([expect.stringMatching(/^mixed-content: .*text\(\)/)]);
  expect(await warnings('<t k="1">\n <a>x</a>\n <b k="2">y</b>\n</t>', object("t"))).toEqual([]);
});

const outline: Selector<unknown> = element("outline", { url: attr("url").optional(), in: lazy(() => outline).many() });

test.each([
  ["a field that is simply absent", FEED, item(text("comments").optional())],
  ["one that only the channel has", FEED, item(text("ttl").optional())],
  ["the channel's title", FEED, item(text("/rss/channel/title"))],
  ["a predicate that nothing passes", FEED, item(text("o/sku[@k = 'z']").optional())],
  ["a name that another field takes", FEED, element("item", { a: text("g:price"), b: text("price").optional() })],
  ["a choice that is not needed", FEED, item(firstOf(text("price"), text("g:price")).optional())],
  [
    "a field that matches in some records",
    "<r xmlns:g='urn:g'><item><g:a/></item><item><a/></item></r>",
    item(text("a").optional()),
  ],
  ["a recursive outline", '<b><outline><outline url="u"><outline/></outline></outline></b>', element("b", { outline })],
])("a sound job gets no warning: %s", async (_, xml, selector) => {
  expect(await warnings(xml, selector)).toEqual([]);
});

test("a .catch() on the whole record does not hide a field that never matches", async () => {
  const found = await warnings(FEED, item(text("price")).catch(null));
  expect(found).toEqual([expect.stringMatching(/^unmatched-field: .*g:price/)]);
});

test("a name inside a subtree that another field takes whole is no sign of a mistake", async () => {
  const selector = element("i", { name: text("name").optional(), author: object("author") });
  expect(await warnings("<i><author><name>A</name></author></i>", selector)).toEqual([]);
});
