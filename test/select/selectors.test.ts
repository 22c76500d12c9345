import { describe, expect, test } from "vitest";
import { attr, attrs, element, onClose, oneOf, records, recordsSync, select, text, XmlParseStream } from "xmlsift";
import { drain, settle, streamOf } from "../stream/support.ts";
import { all, failure, one, sift, XSI } from "./support.ts";

describe("element", () => {
  const address = element("address", { type: attr("type").default("home"), city: text("city"), zip: text("zip") });
  const contact = element("contact", {
    id: attr("id"),
    first: text("name/first"),
    email: text("email").optional(),
    addresses: address.many(),
  });

  test("makes plain records, with keys in the order written", async () => {
    const xml = `<contacts>
      <contact id="1">
        <address><zip>00000</zip><city>Oslo</city></address>
        <address type="work"><city>Bern</city><zip>3000</zip></address>
        <email>a@b</email><name><first>Ada</first></name>
      </contact>
      <contact id="2"><name><first>Bo</first></name></contact>
    </contacts>`;
    const found = await all(xml, contact);
    const addresses = [
      { type: "home", city: "Oslo", zip: "00000" },
      { type: "work", city: "Bern", zip: "3000" },
    ];
    const expected = [
      { id: "1", first: "Ada", email: "a@b", addresses },
      { id: "2", first: "Bo", addresses: [] },
    ];
    expect(found).toStrictEqual(expected);
    expect(JSON.stringify(found)).toBe(JSON.stringify(expected));
  });

  test.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 20])("with %i fields", async (count) => {
    const keys = Array.from({ length: count }, (_, n) => `k${n}`);
    const xml = `<a ${keys.map((key) => `${key}="${key}!"`).join(" ")}/>`;
    const record = await one(xml, element("a", Object.fromEntries(keys.map((key) => [key, attr(key)]))));
    expect(Object.entries(record)).toEqual(keys.map((key) => [key, `${key}!`]));
  });

  test("a field starts at the children, and takes the first match", async () => {
    const xml = "<a><x><t>deep</t></x><t>first</t><t>second</t></a>";
    expect(await one(xml, element("a", { t: text("t"), any: text(".//t") }))).toEqual({ t: "first", any: "deep" });
  });

  test("fields may overlap, and . groups them", async () => {
    const record = element("a", { all: text(), b: text("b"), group: element(".", { again: text("b"), k: attr("k") }) });
    expect(await one('<a k="v">1<b>2</b>3</a>', record)).toEqual({ all: "123", b: "2", group: { again: "2", k: "v" } });
  });

  test("a match inside another is emitted first, but keeps document order in a field", async () => {
    const xml = '<r><n id="1"><n id="2"><n id="3"/></n><n id="4"/></n></r>';
    const id = element(".//n", { id: attr("id").int() }).map(({ id }) => id);
    expect(await all(xml, id)).toEqual([3, 2, 4, 1]);
    expect(await one(xml, element("r", { first: id, all: id.many() }))).toEqual({ first: 1, all: [1, 2, 3, 4] });
  });

  test.each([true, false])("__proto__ and constructor are ordinary keys (all present: %s)", async (whole) => {
    const fields = { ["__proto__"]: attrs(), constructor: text("constructor"), toString: text("toString").optional() };
    const xml = `<a __proto__="p" constructor="c"><constructor>x</constructor>${whole ? "<toString/>" : ""}</a>`;
    const record = await one(xml, element("a", fields));
    expect(Object.getPrototypeOf(record)).toBe(Object.prototype);
    expect(JSON.stringify(record)).toBe(
      `{"__proto__":{"__proto__":"p","constructor":"c"},"constructor":"x"${whole ? ',"toString":""' : ""}}`,
    );
  });

  test("nesting may be as deep as the limit", async () => {
    const xml = `${"<a>".repeat(1024)}x${"</a>".repeat(1024)}`;
    expect([...recordsSync(xml, element("a", { own: text(), next: attrs("a").optional() }))]).toHaveLength(1024);
  });

  test("parts that no selector wants are still checked", async () => {
    expect(await sift("<r><i>1</i><x><y></x></r>", text("/r/i"))).toMatchObject({
      records: ["1"],
      error: { code: "mismatched-tag" },
    });
  });

  test.each(["multiple", "fragment"] as const)("reads each of several roots as %s", async (documents) => {
    expect(await all("<a><i>1</i></a>\n<a><i>2</i></a>", text("/a/i"), { documents })).toEqual(["1", "2"]);
  });
});

describe("attr and attrs", () => {
  const xml = '<a xmlns="urn:d" xmlns:p="urn:p" k="1&#9;&amp;\té" p:k="2" e=""><l/><l href="x"/><l href="y"/></a>';

  test("attr reads this element's, or the first below that has it", async () => {
    const fields = { k: attr("k"), at: attr("@k"), p: attr("p:k"), e: attr("e"), href: attr("l/@href") };
    expect(await one(xml, element("a", fields))).toEqual({ k: "1\t& é", at: "1\t& é", p: "2", e: "", href: "x" });
  });

  test("attr gives each match at the top and with many", async () => {
    expect(await all(xml, attr("l/@href"))).toEqual(["x", "y"]);
    expect(await all(xml, attr("href"))).toEqual(["x", "y"]);
    expect(await all(xml, attr("a/@*"))).toEqual(["1\t& é", "2", ""]);
    expect(await one(xml, element("a", { all: attr("l/@href").many() }))).toEqual({ all: ["x", "y"] });
  });

  test("attrs leaves out the xmlns ones", async () => {
    const own = { k: "1\t& é", "p:k": "2", e: "" };
    expect(await all(xml, attrs())).toEqual([own]);
    const record = element("a", { own: attrs(), first: attrs("l"), all: attrs("l").many() });
    expect(await one(xml, record)).toEqual({ own, first: {}, all: [{}, { href: "x" }, { href: "y" }] });
  });

  test("a DTD's defaults count", async () => {
    expect(await all('<!DOCTYPE a [<!ATTLIST a n CDATA "7">]><a/>', element("a", { n: attr("n").int() }))).toEqual([
      { n: 7 },
    ]);
  });
});

describe("text", () => {
  test.each([
    ["<a/>", "", ""],
    ["<a> x\r\n</a>", " x\n", " x\n"],
    ["<a>p<![CDATA[q]]]]><![CDATA[>]]></a>", "pq]]>", "pq]]>"],
    ["<a><![CDATA[&amp;]]></a>", "&amp;", "&amp;"],
    ["<a>&amp;lt;&#x10348;é</a>", "&lt;𐍈é", "&lt;𐍈é"],
    ["<a>1<!--c-->2<?p?>3<b>4<c>5</c></b>6</a>", "123456", "1236"],
  ])("of %j", async (xml, whole, own) => {
    expect(await one(xml, text("a"))).toBe(whole);
    const record = element("r", { whole: text("a"), own: text("a", { own: true }) });
    expect(await one(`<r>${xml}</r>`, record)).toEqual({ whole, own });
  });

  test("sees the elements in an entity", async () => {
    expect(
      await all('<!DOCTYPE a [<!ENTITY b "<c>12</c>">]><a>&b;&b;</a>', element("a", { c: text("c").int().many() })),
    ).toEqual([{ c: [12, 12] }]);
  });

  test("a run of over 1 MiB is whole, fused or not", async () => {
    const long = "é𐍈x".repeat(400_000);
    const [first, second] = streamOf([`<a>${long}</a>`])
      .pipeThrough(new XmlParseStream())
      .tee();
    second.cancel();
    expect((await drain(first.pipeThrough(text("a")))).items[0] === long).toBe(true);
    expect((await records(`<a>${long}</a>`, text("a")).first()) === long).toBe(true);
  });
});

describe("oneOf", () => {
  const part = oneOf({ node: element("node", { id: attr("id").int() }), way: attr("way/@id"), note: text("note") });
  const xml = '<osm><node id="1"/><way id="2"><nd/></way><note>hi</note><node id="3"/></osm>';
  const expected = [
    { kind: "node", value: { id: 1 } },
    { kind: "way", value: "2" },
    { kind: "note", value: "hi" },
    { kind: "node", value: { id: 3 } },
  ];

  test("gives each kind in document order, at the top and in a field", async () => {
    expect(await all(xml, part)).toEqual(expected);
    expect(await one(xml, element("osm", { first: part, all: part.many() }))).toEqual({
      first: expected[0],
      all: expected,
    });
  });

  test("kinds that match one element come in the order written", async () => {
    const both = oneOf({ a: element("i", {}), b: text("i"), c: attrs("i"), d: attr("i/@k") }).map(({ kind }) => kind);
    const xml = '<r><i k="v">1</i></r>';
    expect(await all(xml, both)).toEqual(["a", "b", "c", "d"]);
    expect(await one(xml, element("r", { first: both, all: both.many() }))).toEqual({
      first: "a",
      all: ["a", "b", "c", "d"],
    });
  });

  test("nests, and takes methods inside and out", async () => {
    const nested = oneOf({
      n: oneOf({
        big: text("i")
          .int()
          .filter((n) => n > 1),
      }),
      s: text("s"),
    });
    expect(
      await all(
        "<r><i>1</i><s/><i>2</i></r>",
        nested.filter(({ kind }) => kind === "n"),
      ),
    ).toEqual([{ kind: "n", value: { kind: "big", value: 2 } }]);
  });

  test("as a field, may be missing", async () => {
    expect(await one("<osm/>", element("osm", { part: part.optional() }))).toStrictEqual({});
    expect(await failure("<osm/>", element("osm", { part }))).toMatchObject({ code: "missing-field", field: "part" });
  });
});

describe("onClose", () => {
  const xml = '<r xmlns:p="u">\n é<p:i k="v">\n<t>x</t></p:i>\n</r>';
  const record = { name: "p:i", path: "/r/p:i", line: 2, column: 3, offset: 19 };
  const child = { name: "t", path: "/r/p:i/t", line: 3, column: 1, offset: 31 };
  const where = (_: unknown, info: object): object => info;

  test("is given the place of the start tag", async () => {
    expect(await one(xml, onClose(element("i", {}), where))).toEqual(record);
    const fields = {
      text: onClose(text("t"), where),
      attr: onClose(attr("k"), where),
      attrs: onClose(attrs("t"), where),
      each: onClose(text("t"), where).many(),
      array: onClose(text("t").many(), where),
      absent: onClose(text("none").optional(), where),
    };
    const expected = { text: child, attr: record, attrs: child, each: [child], array: record };
    expect(await one(xml, element("i", fields))).toStrictEqual(expected);
  });

  test("may give undefined or null", async () => {
    expect(
      await all(
        xml,
        onClose(text("t"), () => undefined),
      ),
    ).toEqual([undefined]);
    const fields = { u: onClose(text("t"), () => undefined), n: onClose(text("t"), () => null) };
    expect(await one(xml, element("i", fields))).toStrictEqual({ u: undefined, n: null });
  });

  test("at the top it may be async, and methods after it see the result", async () => {
    const doubled = onClose(text("i").int(), async (n, { column }) => [2 * n, column]).filter(([n]) => n !== 4);
    const twice = onClose(doubled, async (pair, { column }) => [...pair, column]);
    expect(await all("<r><i>1</i><i>2</i><i>3</i></r>", twice, { waits: true })).toEqual([
      [2, 4, 4],
      [6, 20, 20],
    ]);
  });

  test("the stream waits, so that calls never overlap", async () => {
    const log: string[] = [];
    const slow = onClose(oneOf({ t: text("i"), k: attr("i/@*") }), async ({ value }) => {
      log.push(`+${value}`);
      await settle();
      log.push(`-${value}`);
    });
    await records('<r><i a="2" b="3">1</i><i>4</i></r>', slow).toArray();
    expect(log.join("")).toBe("+1-1+2-2+3-3+4-4");
  });

  test("a rejection is not left unhandled when another match on its element throws", async () => {
    const boom = new Error("boom");
    const throwing = text()
      .many()
      .map(() => {
        throw boom;
      });
    const both = oneOf({ a: onClose(text("i"), () => Promise.reject(boom)), b: element("i", { throwing }) });
    expect(await failure("<i/>", both, { waits: true })).toBe(boom);
  });

  test("async in a field or in recordsSync is a TypeError", async () => {
    const waiting = onClose(text("t"), () => Promise.reject(new Error("unseen")));
    await expect(records(xml, element("i", { waiting })).toArray()).rejects.toThrow(TypeError);
    expect(() => [...recordsSync(xml, waiting)]).toThrow(TypeError);
  });
});

describe("xsi:nil", () => {
  test.each(["true", "1", " true "])("%j counts as missing", async (value) => {
    const xml = `<a ${XSI}><n xsi:nil="${value}" k="v"/></a>`;
    const n = text("n");
    const fields = { o: n.optional(), d: n.default("d"), m: n.many(), e: element("n", {}).optional(), k: attr("n/@k") };
    expect(await one(xml, element("a", fields))).toStrictEqual({ d: "d", m: [], k: "v" });
    expect(await failure(xml, element("a", { n }))).toMatchObject({ code: "missing-field" });
    expect([await all(xml, n), await all(xml, n.default("d"))]).toEqual([[], ["d"]]);
  });

  test("a later match is taken, and only the real attribute counts", async () => {
    const xml = `<a ${XSI.replace("xsi", "i")} xmlns:xsi="urn:other">
      <n i:nil="true"/><n i:nil="false">1</n><n nil="true">2</n><n xsi:nil="true">3</n></a>`;
    const record = element("a", { first: text("n"), all: text("n").many() });
    expect(await one(xml, record)).toEqual({ first: "1", all: ["1", "2", "3"] });
  });
});

describe("a selector that cannot work fails when it is built", () => {
  test.each<[string, () => unknown]>([
    ["a path that is no string", () => text(7 as never)],
    ["no fields", () => element("a", undefined as never)],
    ["a field that is no selector", () => element("a", { b: "b" as never })],
    ["one selector for the fields", () => element("a", text() as never)],
    ["many twice", () => text().many().many()],
    ["many inside oneOf", () => oneOf({ a: text().many() })],
    ["many at the top", () => records("<a/>", text().many())],
    ["many at the top of recordsSync", () => recordsSync("<a/>", text().many())],
    ["many in a pipe", () => streamOf(["<a/>"]).pipeThrough(new XmlParseStream()).pipeThrough(text().many())],
    ["looking up from the top", () => select(text("../a"))],
    ["a path for a selector", () => records("<a/>", "a" as never)],
    ["map without a function", () => text().map(undefined as never)],
    ["filter without a function", () => text().filter(undefined as never)],
    ["onClose without a function", () => onClose(text(), undefined as never)],
    ["validate without a schema", () => text().validate({} as never)],
  ])("%s", (_, build) => {
    expect(build).toThrow(TypeError);
  });
});
