import { describe, expect, test } from "vitest";
import { binary, cdata, comment, fromObject, node, stringify, type XmlContent, type XmlNode } from "xmlsift";
import { codeOf } from "./support.ts";

const a = (...children: XmlContent[]) => node("a", {}, ...children);
const untyped = (value: unknown) => value as never;
const open = (name: string, namespace = "", ...attributes: object[]) =>
  untyped({ type: "open", name, namespace, attributes });
const close = (name: string) => untyped({ type: "close", name });

describe("values", () => {
  test.each<[XmlContent, string]>([
    [a("<&>\"'\r\n\t]]>"), "<a>&lt;&amp;&gt;\"'&#13;\n\t]]&gt;</a>"],
    [node("a", { v: "<&\"'\r\n\t" }), '<a v="&lt;&amp;&quot;\'&#13;&#10;&#9;"/>'],
    [a(cdata("x]]>y\rz")), "<a><![CDATA[x]]]]><![CDATA[>y]]>&#13;<![CDATA[z]]></a>"],
    [node("é", { 東: "𐍈" }, "é東𐍈\uFFFD"), '<é 東="𐍈">é東𐍈\uFFFD</é>'],
    [a(0, false, 2n, null, undefined, [["x"]], new Date(0)), "<a>0false2x1970-01-01T00:00:00.000Z</a>"],
    [node("a", { n: 0, no: null, off: false, ["__proto__"]: "p" }), '<a n="0" off="false" __proto__="p"/>'],
    [a(new Set(["x", node("b")])), "<a>x<b/></a>"],
    [a(""), "<a/>"],
  ])("case %#", (content, xml) => expect(stringify(content)).toBe(xml));

  test("a character may lie across the steps of a long text", () => {
    const text = `x${"𐍈é".repeat(9000)}`;
    expect(stringify(a(text))).toBe(`<a>${text}</a>`);
  });

  test.each(["base64", "hex"] as const)("bytes as %s", (encoding) => {
    for (const length of [1, 2, 3, 4, 5, 40_000]) {
      const bytes = Uint8Array.from({ length }, (_, i) => i * 37 + 200);
      const expected = `<a>${Buffer.from(bytes).toString(encoding)}</a>`;
      expect(stringify(a(binary(bytes, encoding)))).toBe(expected);
      expect(stringify(a(binary([bytes.subarray(0, 1), bytes.subarray(1)], encoding)))).toBe(expected);
    }
  });

  test("nesting does not use the call stack", () => {
    let tree = a();
    let value: object = {};
    for (let i = 0; i < 100_000; i++) [tree, value] = [a(tree), { a: value }];
    const xml = `${"<a>".repeat(100_000)}<a/>${"</a>".repeat(100_000)}`;
    expect(stringify(tree)).toBe(xml);
    expect(stringify(fromObject("a", value))).toBe(xml);
  });
});

describe("refuses", () => {
  const cyclic = a("x");
  cyclic.children.push(node("b", {}, node("c")), cyclic);
  const twice = a(["x"].values());
  test.each<[string, () => XmlContent]>([
    ["invalid-name", () => node("1a")],
    ["invalid-name", () => node("")],
    ["invalid-name", () => node("a:b:c")],
    ["invalid-name", () => node("a", { "b c": 1 })],
    ["invalid-character", () => node("a\ud800")],
    ["invalid-character", () => a("\0")],
    ["invalid-character", () => a("\udc00")],
    ["invalid-character", () => a(cdata("\uffff"))],
    ["invalid-character", () => a(comment("\x0b"))],
    ["invalid-character", () => node("a", { v: "\x1b" })],
    ["invalid-comment", () => a(comment("a--b"))],
    ["invalid-comment", () => a(comment("a-"))],
    ["invalid-instruction", () => a({ type: "instruction", target: "XML", text: "" })],
    ["invalid-instruction", () => a({ type: "instruction", target: "p", text: "?>" })],
    ["undeclared-prefix", () => node("p:a")],
    ["undeclared-prefix", () => a(node("b", { "xmlns:p": "u" }), node("c", { "p:x": 1 }))],
    ["undeclared-prefix", () => node("xmlns:a")],
    ["invalid-namespace", () => node("a", { "xmlns:p": "" })],
    ["invalid-namespace", () => node("a", { "xmlns:xml": "u" })],
    ["invalid-namespace", () => ({ ...node("a", { xmlns: "u" }), namespace: "v" })],
    ["invalid-namespace", () => open("p:a", "u", { name: "p:x", namespace: "v", value: "" })],
    ["duplicate-attribute", () => node("a", { "xmlns:p": "u", "xmlns:q": "u", "p:x": 1, "q:x": 2 })],
    ["duplicate-attribute", () => open("a", "", { name: "x", value: "1" }, { name: "x", value: "2" })],
    ["mismatched-tag", () => [open("a"), close("b")]],
    ["mismatched-tag", () => close("a")],
    ["mismatched-tag", () => a(close("a"), open("a"))],
    ["unexpected-end", () => open("a")],
    ["unexpected-end", () => a(open("b"))],
    ["outside-root", () => [a(), a()]],
    ["outside-root", () => [a(), "x"]],
    ["outside-root", () => [cdata(""), a()]],
    ["empty-input", () => comment("x")],
    ["misplaced-declaration", () => [comment("x"), { type: "declaration", version: "1.0" }, a()]],
    ["invalid-declaration", () => [{ type: "declaration", version: '1.0"' }, a()]],
    ["invalid-doctype", () => [a(), { type: "doctype", name: "a" }]],
    ["invalid-doctype", () => [{ type: "doctype", name: "a", publicId: "p" }, a()]],
    ["unresolved-entity", () => a({ type: "entity", name: "e" })],
    ["unresolved-entity", () => open("a", "", { name: "x", value: "&e;", entity: "e" })],
    ["invalid-value", () => a(Number.NaN)],
    ["invalid-value", () => a(untyped({ b: 1 }))],
    ["invalid-value", () => a(untyped(new Uint8Array(1)))],
    ["invalid-value", () => a(untyped(Promise.resolve("x")))],
    ["invalid-value", () => node("a", untyped("text"))],
    ["invalid-value", () => node("a", { v: untyped({}) })],
    ["invalid-value", () => a(new ReadableStream<string>())],
    ["invalid-value", () => a(twice, twice)],
    ["invalid-value", () => cyclic],
  ])("%s %#", (code, content) => expect(codeOf(() => stringify(content()))).toBe(code));

  test.each([{ indent: "x" }, { indent: -1 }, { newline: "x" }, { selfClosing: true }])("the options %o", (options) => {
    expect(() => stringify(a(), untyped(options))).toThrow(TypeError);
  });

  test("with the path", () => {
    expect(() => stringify(a(node("b", {}, "\0")))).toThrow(expect.objectContaining({ path: "/a/b" }));
  });
});

describe("namespaces", () => {
  const inside = (child: XmlContent) => stringify(node("r", { xmlns: "u", "xmlns:p": "v" }, child)).slice(25, -4);
  const placed = (element: XmlNode, namespace: string) => ({ ...element, namespace });
  test.each<[XmlContent, string]>([
    [a(), "<a/>"],
    [node("a", { xmlns: "u", "xmlns:p": "v" }), "<a/>"],
    [placed(a(), "u"), "<a/>"],
    [placed(a(node("b")), ""), '<a xmlns=""><b/></a>'],
    [[placed(node("p:a"), "w"), node("p:a")], '<p:a xmlns:p="w"/><p:a/>'],
    [node("a", { "xmlns:q": "w", type: "q:T", "xml:lang": "en" }), '<a xmlns:q="w" type="q:T" xml:lang="en"/>'],
    [[open("a", "u", { name: "q:x", namespace: "w", value: "1" }), close("a")], '<a q:x="1" xmlns:q="w"/>'],
  ])("case %#", (child, xml) => expect(inside(child)).toBe(xml));
});

describe("options", () => {
  test("empty elements", () => {
    const forms = (["tight", "spaced", "never"] as const).map((selfClosing) => stringify(a(), { selfClosing }));
    expect(forms).toEqual(["<a/>", "<a />", "<a></a>"]);
  });

  test("the prolog", () => {
    const declared: XmlContent = [{ type: "declaration", version: "1.0", encoding: "latin1", standalone: true }, a()];
    expect(stringify(declared)).toBe('<?xml version="1.0" encoding="UTF-8" standalone="yes"?><a/>');
    expect(stringify(declared, { declaration: false })).toBe("<a/>");
    const prolog: XmlContent = [
      { type: "doctype", name: "a", publicId: "p", systemId: 's"' },
      { type: "instruction", target: "t", text: "x" },
    ];
    expect(stringify([prolog, a()], { declaration: true, bom: true, indent: 1 })).toBe(
      `\uFEFF<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE a PUBLIC "p" 's"'>\n<?t x?>\n<a/>`,
    );
  });

  test("escapeNewlines", () => expect(stringify(["\n", a("\n")], { escapeNewlines: true })).toBe("\n<a>&#10;</a>"));
  test("fragment", () => expect(stringify(["x", a(), a()], { fragment: true })).toBe("x<a/><a/>"));
});

describe("fromObject", () => {
  test("writes attributes, text and repeats", () => {
    const value = { "@id": 1, "#text": "t", b: ["x", { "@k": "v" }], c: null, d: undefined, e: [], f: "" };
    expect(stringify(fromObject("a", value))).toBe('<a id="1">t<b>x</b><b k="v"/><c/><f/></a>');
  });

  test("takes a value that is used twice, and refuses one that holds itself or has no XML form", () => {
    const shared: Record<string, unknown> = {};
    expect(stringify(fromObject("a", { b: shared, c: shared }))).toBe("<a><b/><c/></a>");
    shared.self = shared;
    for (const value of [shared, [1], { b: [[1]] }, { b: new Map() }]) {
      expect(codeOf(() => fromObject("a", value))).toBe("invalid-value");
    }
  });
});

test("a child in the place of the attributes is named as such", () => {
  expect(() => node("a", node("b"))).toThrow("attributes for <a>, found a node");
});
