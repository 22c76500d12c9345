import fc from "fast-check";
import { XmlDocument } from "libxml2-wasm";
import { describe, expect, test } from "vitest";
import * as sift from "xmlsift";
import { xpath } from "xmlsift/xpath";
import { sized } from "../support/size.ts";
import { anyFields, namespaces } from "./arbitraries.ts";

const { attr, attrs, element, fromRecord, lazy, node, recordsSync, stringify, text, XmlRecordError } = sift;

/** The XML for a record, having checked that the selector reads the record back from it. */
function written(selector, record, options?) {
  const xml = stringify(fromRecord(selector, record, options));
  expect([...recordsSync(xml, selector, options)].at(-1)).toEqual(record);
  return xml;
}

function failure(fields, record) {
  try {
    fromRecord(element("r", fields), record);
  } catch (error) {
    return error;
  }
}

test("fields stand in the order written, and share the elements on their paths", () => {
  const contact = element("contact[@kind='person']", {
    id: attr("id").bigint(),
    first: text("name/first"),
    tags: text("tags/tag").many(),
    last: text("name/last"),
    nick: text("name/nick").optional(),
    born: text("born").date(),
    price: text("price").number(),
    currency: attr("price/@currency"),
    phones: element("phone", { number: text(), main: attr("main").boolean().optional() }).many(),
    home: text("address[@type='home']/city"),
    zip: text("address[@type='home']/zip"),
    work: text("address[@type='work']/city"),
    extra: attrs("extra"),
  });
  const record = {
    ...{
      id: 2n ** 70n,
      first: "Ada",
      tags: ["a", ""],
      last: "<B>",
      born: new Date(0),
      price: 2 ** 60,
      currency: "EUR",
    },
    ...{ phones: [{ number: "1", main: true }, { number: "2" }], home: "H", zip: "Z", work: "W", extra: { k: "v" } },
  };
  expect(written(contact, record)).toBe(
    '<contact kind="person" id="1180591620717411303424"><name><first>Ada</first><last>&lt;B&gt;</last></name>' +
      '<tags><tag>a</tag><tag/></tags><born>1970-01-01T00:00:00.000Z</born><price currency="EUR">1152921504606846976</price>' +
      '<phone main="true">1</phone><phone>2</phone><address type="home"><city>H</city><zip>Z</zip></address>' +
      '<address type="work"><city>W</city></address><extra k="v"/></contact>',
  );
});

test("lists on one element go side by side, and a plain step comes before a narrower one", () => {
  const lists = element("r", { href: attr("link/@href").many(), rel: attr("link/@rel").many() });
  expect(written(lists, { href: ["1", "2"], rel: ["a"] })).toBe('<r><link href="1" rel="a"/><link href="2"/></r>');
  const links = element("r", { self: attr("link[@rel='self']/@href"), any: attr("link/@href") });
  expect(written(links, { self: "s", any: "a" })).toBe('<r><link href="a"/><link rel="self" href="s"/></r>');
});

test("a default is written, unless only the lack of a match can give it", () => {
  const fields = {
    a: text("a").int().default(1),
    b: text("b").int().default(null),
    c: text("c").date().catch("unknown"),
    d: text("d").int().default(null).many(),
    e: text("e").many().default(null),
  };
  expect(written(element("r", fields), { a: 1, b: null, c: "unknown", d: [null, 2], e: null })).toBe(
    "<r><a>1</a><d/><d>2</d></r>",
  );
});

test("null stands for an absent value, and keys that the selector lacks are ignored", () => {
  const selector = element("r", { a: text("a").optional(), constructor: text("c").optional(), n: text("n") });
  expect(stringify(fromRecord(selector, { a: null, n: 5, other: 1 }))).toBe("<r><n>5</n></r>");
});

test("only the record's own element is made, and fields that look back are not written", () => {
  const item = element("/rss//channel/item", {
    title: text("title"),
    feed: text("../title").map(String),
    v: attr("/rss/@v"),
  });
  expect(stringify(fromRecord(item, { title: "T", feed: "F", v: "2" }))).toBe("<item><title>T</title></item>");
  expect(written(text("//n").int(), 5)).toBe("<n>5</n>");
  expect(written(attr("link/@href"), "/a")).toBe('<link href="/a"/>');
});

test("a selector that holds itself writes any depth, and a record that holds itself is refused", () => {
  const topic = element("topic", { name: attr("name"), parts: lazy(() => topic).many() });
  const record = { name: "a", parts: [{ name: "b", parts: [{ name: "c", parts: [] }] }] };
  expect(written(topic, record)).toBe('<topic name="a"><topic name="b"><topic name="c"/></topic></topic>');
  const fresh = () => element("topic", { name: attr("name"), parts: lazy(fresh).many() });
  expect(written(fresh(), record)).toBe(written(topic, record));
  record.parts.push(record);
  expect(() => fromRecord(topic, record)).toThrow(/holds itself/);
});

test("the node is markup to fromObject", () => {
  expect(stringify(sift.fromObject("list", fromRecord(text("a"), "x")))).toBe("<list><a>x</a></list>");
});

describe("namespaces", () => {
  const item = element("item", { price: text("g:price"), size: text("g:size"), lang: attr("xml:lang") });
  const record = { price: "1", size: "2", lang: "en" };

  test("a bound prefix is declared once, unless it is in scope where the node is written", () => {
    const options = { namespaces: { g: "urn:g" } };
    const content = 'xml:lang="en"><g:price>1</g:price><g:size>2</g:size></item>';
    expect(written(item, record, options)).toBe(`<item xmlns:g="urn:g" ${content}`);
    for (const made of [fromRecord(item, record, options), fromRecord(item, record)]) {
      expect(stringify(node("rss", { "xmlns:g": "urn:g" }, made))).toBe(`<rss xmlns:g="urn:g"><item ${content}</rss>`);
    }
    expect(() => stringify(fromRecord(item, record))).toThrow(/xmlns:g/);
  });

  test("a URI in the path is the default namespace of an element, and gets a prefix for an attribute", () => {
    const entry = element("{urn:a}entry", { a: text("a"), b: text("{urn:a}b"), c: text("{}c"), k: attr("{urn:k}k") });
    expect(written(entry, { a: "1", b: "2", c: "3", k: "4" })).toBe(
      '<entry xmlns="urn:a" xmlns:ns1="urn:k" ns1:k="4"><a>1</a><b>2</b><c xmlns="">3</c></entry>',
    );
  });
});

test.each([
  [".map()", text("a").map(String)],
  [".map()", text("a").many().map(String)],
  [".filter()", text("a").filter(Boolean)],
  [".validate()", text("a").validate({ "~standard": { validate: (value) => ({ value }) } })],
  ["onClose()", sift.onClose(text("a"), String)],
  ["//", text("a//b")],
  ["//", attr(".//@k")],
  ["a union", text("a|b")],
  ["a union", text("a|../b")],
  ["a wildcard", text("*")],
  ["a wildcard", attr("a/@*")],
  ["a position", text("a[2]")],
  ["a predicate", text("a[@k]")],
  ["a predicate", text("a[@k!='v']")],
  ["a predicate", text("a[@k='v' or @k='w']")],
  ["a predicate", text("a[b='v']/c")],
  ["xpath()", xpath("a", "string(.)")],
  ["tree()", sift.tree("a")],
  ["bytes()", sift.bytes("a", "hex")],
  ["firstOf()", sift.firstOf(text("a"), text("b"))],
  ["oneOf()", sift.oneOf({ a: text("a"), b: text("b") })],
  ["a callback", element("a", () => 1)],
])("%s is refused, even where the record has no value for it", (form, selector) => {
  const error = failure({ outer: element("o", { inner: selector }).optional() }, {});
  expect(error).toBeInstanceOf(TypeError);
  expect(error.message).toContain('Field "outer.inner"');
  expect(error.message).toContain(form);
});

test.each([element("a|b", {}), element(".", {}), element("a[1]", {}), text("a").map(String), text("a").many()])(
  "a top-level selector that does not say what to make is refused, case %#",
  (selector) => expect(() => fromRecord(selector, {})).toThrow(TypeError),
);

test.each([
  ["a", { a: text("a").int() }, { a: 1.5 }],
  ["a", { a: text("a").number() }, { a: Number.NaN }],
  ["a", { a: text("a").trim() }, { a: " x" }],
  ["a", { a: text("a").date() }, { a: new Date("") }],
  ["a", { a: text("a").int().catch(0) }, { a: "x" }],
  ["a", { a: text("a") }, { a: {} }],
  ["a", { a: text("a").many() }, { a: "x" }],
  ["a", { a: text("a").many().default(["x"]) }, { a: [] }],
  ["a", { a: attr("a").many() }, { a: ["1", "2"] }],
  ["a", { a: attrs() }, { a: { xmlns: "u" } }],
  ["a[1].b", { a: element("a", { b: text("b").boolean() }).many() }, { a: [{ b: true }, { b: "yes" }] }],
  ["all", { all: text("name"), first: text("name/first") }, { all: "A", first: "B" }],
  ["a", { a: text("a"), b: text("a") }, { a: "1", b: "2" }],
  ["price", { price: text("p").optional(), currency: attr("p/@c") }, { currency: "EUR" }],
  ["a", { a: element("a[@k='1']", { k: attr("k") }) }, { a: { k: "2" } }],
  ["", { k: attr("k") }, "text"],
])("a value of %j that would not be read back is refused, case %#", (field, fields, record) => {
  expect(failure(fields, record)).toMatchObject({ name: "XmlRecordError", code: "invalid-value", field });
});

test("a required field needs a value, and the record must pass its own predicate", () => {
  expect(failure({ a: element("a", { b: text("b") }) }, { a: {} })).toMatchObject({
    code: "missing-field",
    field: "a.b",
  });
  expect(() => fromRecord(element("r[@k='1']", { k: attr("k") }), { k: "2" })).toThrow(XmlRecordError);
});

describe("read after write", () => {
  const cases = (crowded) => anyFields(crowded, true).chain((made) => fc.tuple(fc.constant(made), made.records));
  const runs = { seed: 13, numRuns: sized(120, 5000) };

  test("gives the same record, in XML that libxml2 reads", () => {
    const property = fc.property(cases(false), ([{ fields }, record]) => {
      XmlDocument.fromString(written(element("/r", fields), record, { namespaces })).dispose();
    });
    fc.assert(property, runs);
  });

  test("gives the same record or a refusal, where fields overlap", () => {
    let refused = 0;
    const property = fc.property(cases(true), ([{ fields }, record]) => {
      try {
        written(element("/r", fields), record, { namespaces });
      } catch (error) {
        if (!(error instanceof XmlRecordError && /same place|only one item/.test(error.message))) throw error;
        refused++;
      }
    });
    fc.assert(property, runs);
    expect(refused).toBeGreaterThan(runs.numRuns * 0.1);
    expect(refused).toBeLessThan(runs.numRuns * 0.7);
  });
});
