import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  type AnySelector,
  attr,
  element,
  fromObject,
  innerXml,
  node,
  object,
  onClose,
  oneOf,
  outerXml,
  records,
  recordsSync,
  stringify,
  text,
  tree,
  type XmlNode,
  type XmlTree,
} from "xmlsift";
import { html, lenient } from "xmlsift/lenient";
import { sized } from "../support/size.ts";
import { all, coarsely, failure, one } from "./support.ts";

const SCOPED = '<r xmlns="urn:d" xmlns:p="urn:p" xmlns:q="urn:q"><p:i p:k="q:T" xmlns:q="urn:q2"><b>x</b></p:i></r>';
const CAPTURES: [string, (path?: string) => AnySelector][] = [
  ["tree", tree],
  ["object", object],
  ["outerXml", outerXml],
  ["innerXml", innerXml],
];

describe("tree", () => {
  test("holds every kind of content, with runs of text whole", async () => {
    const xml = '<a k="1&amp;">t&lt;𐍈\r\n<b/><![CDATA[c]]]]><![CDATA[>]]><!--n--><?p d?>u</a>';
    expect(await one(xml, tree("a"), { positions: true })).toStrictEqual({
      name: "a",
      namespace: "",
      attributes: { k: "1&" },
      children: [
        "t<𐍈\n",
        { name: "b", namespace: "", attributes: {}, children: [] },
        { type: "cdata", text: "c]]>" },
        { type: "comment", text: "n" },
        { type: "instruction", target: "p", text: "d" },
        "u",
      ],
    });
  });

  test("means the same when it is written under other declarations", async () => {
    const item = await one(SCOPED, tree("i"));
    expect(stringify(node("x", { xmlns: "urn:x", "xmlns:p": "urn:p" }, item))).toBe(
      '<x xmlns="urn:x" xmlns:p="urn:p"><p:i xmlns="urn:d" p:k="q:T" xmlns:q="urn:q2"><b>x</b></p:i></x>',
    );
    const bare = await one('<r xmlns="urn:d"><s xmlns=""><i/></s></r>', tree("i"));
    expect(bare.attributes).toEqual({});
    expect(stringify(node("x", { xmlns: "urn:x" }, bare))).toBe('<x xmlns="urn:x"><i xmlns=""/></x>');
  });

  test("takes no declaration from an earlier sibling", async () => {
    const trees = await all('<r><s xmlns:p="urn:p"><i/></s><s><i/></s></r>', tree("i"));
    expect(trees.map(({ attributes }) => attributes)).toEqual([{ "xmlns:p": "urn:p" }, {}]);
  });

  test("can be written after undeclared prefixes were mended", async () => {
    const xml = '<r m:a="1"><i><o:p m:k="v"/><c m:k="w"/></i></r>';
    const options = { parser: lenient() };
    for (const written of [stringify(await one(xml, tree("i"), options)), await one(xml, outerXml("i"), options)]) {
      expect(await all(written, attr("*/@m:k"))).toEqual(["v", "w"]);
    }
  });

  test("keeps __proto__ as an attribute", async () => {
    const { attributes } = await one('<a __proto__="x" constructor="y"/>', tree("a"));
    expect(JSON.stringify(attributes)).toBe('{"__proto__":"x","constructor":"y"}');
  });
});

describe("object", () => {
  test.each([
    ["<a/>", ""],
    ["<a> 007 </a>", " 007 "],
    ["<a>x<!--c--><![CDATA[y]]></a>", "xy"],
    ['<a k="1"/>', { "@k": "1" }],
    ['<a k="1"> </a>', { "@k": "1", "#text": " " }],
    ["<a>\n <b>1</b>\n <c/>\n <b>2</b><b/></a>", { b: ["1", "2", ""], c: "" }],
    ["<a>x <b>1</b> <b>2</b> y</a>", { "#text": "x   y", b: ["1", "2"] }],
    ["<a><b/>y</a>", { b: "", "#text": "y" }],
    ['<a xmlns:p="urn:p"><p:b p:k="1"/></a>', { "@xmlns:p": "urn:p", "p:b": { "@p:k": "1" } }],
  ])("%j", async (xml, expected) => {
    expect(JSON.stringify(await one(xml, object("a")))).toBe(JSON.stringify(expected));
  });

  test("arrays fixes the shape, and never loses a repeat", async () => {
    const xml = '<a k="1"><b><c>1</c></b><d/><d/></a>';
    expect(await one(xml, object("a", { arrays: true }))).toEqual({ "@k": "1", b: [{ c: ["1"] }], d: ["", ""] });
    expect(await one(xml, object("a", { arrays: ["c"] }))).toEqual({ "@k": "1", b: { c: ["1"] }, d: ["", ""] });
    expect(() => object("a", { arrays: "c" as never })).toThrow(TypeError);
  });

  test.each(["__proto__", "constructor", "toString", "then", "length"])("%s is an ordinary name", async (name) => {
    const child = `<${name}><x>1</x></${name}>`;
    const once = await one(`<a>${child}</a>`, object("a"));
    expect(JSON.stringify(once)).toBe(`{"${name}":{"x":"1"}}`);
    expect(Object.getPrototypeOf(once)).toBe(Object.prototype);
    const twice = await one(`<a>${child}${child}</a>`, object("a"));
    expect(JSON.stringify(twice)).toBe(`{"${name}":[{"x":"1"},{"x":"1"}]}`);
  });

  test("reads back what fromObject wrote", () => {
    const words = fc.string({ unit: fc.constantFrom(..."a <&\"'\n\r\t]>é𐍈"), maxLength: 5 });
    const { value } = fc.letrec((tie) => ({
      child: fc.oneof(tie("value"), fc.array(tie("value"), { minLength: 2, maxLength: 3 })),
      value: fc.oneof(
        { maxDepth: 3 },
        words,
        fc.record(
          { "@k": words, "#text": words.map((word) => `${word}.`), b: tie("child"), c: tie("child") },
          { requiredKeys: ["@k"], noNullPrototype: true },
        ),
      ),
    }));
    const readsBack = fc.property(value, (given) => {
      expect([...recordsSync(stringify(fromObject("a", given)), object("/a"))]).toEqual([given]);
    });
    fc.assert(readsBack, { seed: 4, numRuns: sized(50, 200) });
  });

  test.each([false, true, ["b"]])("and fromObject are inverses, with arrays: %j", (arrays) => {
    const words = fc.string({ unit: fc.constantFrom(..."a0 <&\"'\n\r\t]>é𐍈"), maxLength: 4 });
    const attributes = fc.dictionary(fc.constantFrom("k", "p:k", "constructor", "xml:lang"), words);
    const names = fc.shuffledSubarray(["b", "c", "p:b", "__proto__"]);
    // What JSON can hold: text before the children, and children of one name side by side.
    const elements = (name: string, depth: number): fc.Arbitrary<XmlNode> => {
      const group = (child: string) => fc.array(elements(child, depth - 1), { minLength: 1, maxLength: 2 });
      const children = depth > 0 ? names.chain((chosen) => fc.tuple(...chosen.map(group))) : fc.constant([]);
      return fc
        .tuple(attributes, words, children)
        .map(([given, own, groups]) => node(name, given, (groups.length > 0 && own ? `${own}.` : own) || null, groups));
    };
    const comesBack = fc.property(elements("b", 2), (content) => {
      const xml = stringify(node("a", { xmlns: "urn:d", "xmlns:p": "urn:p" }, content));
      const [value] = recordsSync(xml, object("/a", { arrays }));
      expect(stringify(fromObject("a", JSON.parse(JSON.stringify(value))))).toBe(xml);
    });
    fc.assert(comesBack, { seed: 4, numRuns: sized(30, 100) });
  });
});

describe("outerXml and innerXml", () => {
  test("keep every value and kind of content", async () => {
    const content = 't&amp;&#13;]]&gt;𐍈<b k="&#9;&#10;&quot;&lt;"/><c></c><![CDATA[<]]]]><![CDATA[>]]><!--n--><?p d?>';
    expect(await one(`<r><a>${content}</a></r>`, outerXml("a"))).toBe(`<a>${content}</a>`);
    expect(await one(`<r><a k="1">${content}</a></r>`, innerXml("a"))).toBe(content);
    expect(await all("<r><a/><a><![CDATA[x]]></a><a> </a></r>", innerXml("a"))).toEqual(["", "<![CDATA[x]]>", " "]);
  });

  test("declare the namespaces in scope", async () => {
    expect(await one(SCOPED, outerXml("i"))).toBe(
      '<p:i xmlns="urn:d" xmlns:p="urn:p" p:k="q:T" xmlns:q="urn:q2"><b>x</b></p:i>',
    );
    expect(await one('<r xmlns:p="urn:p"><i xmlns="urn:d"><a><p:b/></a>,<c xmlns=""/></i></r>', innerXml("i"))).toBe(
      '<a xmlns:p="urn:p" xmlns="urn:d"><p:b/></a>,<c xmlns:p="urn:p"/>',
    );
  });

  test("need no DTD", async () => {
    const xml = '<!DOCTYPE a [<!ENTITY e "<b>x</b>"><!ATTLIST b k CDATA "1">]><a>&e;</a>';
    expect(await one(xml, outerXml("a"))).toBe('<a><b k="1">x</b></a>');
  });

  test("refuse what XML cannot hold, as an error of that record alone", async () => {
    const codes: string[] = [];
    const options = { parser: html(), onRecordError: ({ code }: { code: string }) => codes.push(code) };
    const found = await records("<p><!-- a -- b --></p><p>x<br></p>", innerXml("p"), options).toArray();
    expect([codes, found.length]).toEqual([["invalid-value"], 1]);
  });
});

describe.each(CAPTURES)("%s", (_, capture) => {
  test("gives the same as a field, at the top and inside another match", async () => {
    const xml = "<r><a k='1'>x<a>y<b/></a></a></r>";
    const [inner, outer] = await all(xml, capture("a"));
    expect(await one("<a>y<b/></a>", capture("/a"))).toEqual(inner);
    const fields = { first: capture("a"), each: capture(".//a").many(), words: text(), none: capture("z").optional() };
    expect(await one(xml, element("r", fields))).toEqual({ first: outer, each: [outer, inner], words: "xy" });
    expect(await one(xml, element("r/a", { self: capture() }))).toEqual({ self: outer });
  });

  test("counts what it holds", async () => {
    const options = { limits: { recordBytes: 1000 } };
    for (const content of ["x".repeat(1001), `<![CDATA[${"x".repeat(1001)}]]>`, "<b/>".repeat(200)]) {
      expect(await failure(`<a>${content}</a>`, capture("a"), options)).toMatchObject({ limit: "recordBytes" });
    }
    const many = `<r>${`<a>${"x".repeat(400)}</a>`.repeat(4)}</r>`;
    expect(await all(many, capture("a"), options)).toHaveLength(4);
    const together = element("r", { each: capture("a").many() });
    expect(await failure(many, together, options)).toMatchObject({ limit: "recordBytes" });
  });

  test.each(["&e;", '<b k="&e;"/>'])("fails on the unresolved entity in %s", async (content) => {
    const xml = `<!DOCTYPE a SYSTEM "a.dtd"><a>${content}</a>`;
    expect((await failure(xml, capture("a"))).code).toBe("unresolved-entity");
  });

  test("is the same for text and CDATA that events bring in pieces", async () => {
    // Events cut text at 1 MiB of UTF-8.
    const long = "é".repeat(sized(530_000, 1_100_000));
    const xml = `<a>${long}<![CDATA[${long}]]></a>`;
    const value = JSON.stringify(await one(xml, capture("a"), {}, coarsely(xml).slice(1)));
    expect(value.replaceAll(long, "")).toBe(
      JSON.stringify(await one("<a>L<![CDATA[L]]></a>", capture("a"))).replaceAll("L", ""),
    );
  });
});

test("nesting far past the default limit needs no stack", () => {
  const depth = sized(15_000, 50_000);
  const xml = `${"<a>".repeat(depth)}x${"</a>".repeat(depth)}`;
  const fields = { tree: tree(), object: object(), outer: outerXml(), inner: innerXml() };
  const [found] = recordsSync(xml, element("/a", fields), { limits: { depth } });
  expect(found.outer).toBe(xml);
  expect(`<a>${found.inner}</a>`).toBe(xml);
  expect(stringify(found.tree)).toBe(xml);
  expect(stringify(fromObject("a", found.object))).toBe(xml);
});

test("captures compose with the other selectors and methods", async () => {
  const xml = `<r xmlns:x="http://www.w3.org/2001/XMLSchema-instance"><h k="1"/><i><n> 5 </n><z x:nil="true"/></i></r>`;
  const item = element("i", {
    head: object("../h"),
    n: innerXml("n").int(),
    nil: object("z").default(null),
    line: onClose(tree("n"), ({ name }: XmlTree, { column }) => `${name}:${column}`),
    parts: oneOf({ n: object("n"), other: tree("*").filter(({ name }) => name === "y") }).many(),
  });
  expect(await one(xml, item)).toEqual({
    head: { "@k": "1" },
    n: 5,
    nil: null,
    line: "n:69",
    parts: [{ kind: "n", value: " 5 " }],
  });
});
