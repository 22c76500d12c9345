import { describe, expect, test } from "vitest";
import { cdata, comment, type EditedElement, node, on, raw } from "xmlsift";
import { attempt, edited, type Handler, textAfter } from "./support.ts";

const x = node("x");

describe("changes only what it is asked to", () => {
  const around = (xml: string) =>
    `\uFEFF<?xml version='1.0' ?>\r\n<r  k = '&#65;'>&#x42;\r\n${xml}<![CDATA[<a>]]></r >\n`;
  test.each<[string, Handler, string]>([
    ["<a  b = '1'\r\n c=\"2\" />", (a) => a.setAttr("b", "'\"<\n"), '<a  b = \'&apos;"&lt;&#10;\'\r\n c="2" />'],
    ["<a b='1' />", (a) => a.setAttr("c", 2).setAttr("d", true), '<a b=\'1\' c="2" d="true" />'],
    ["<a b='&#49;'/>", (a) => a.setAttr("b", 1), "<a b='&#49;'/>"],
    ["<a b='1'\n c='2' d='3'/>", (a) => a.removeAttr("c").removeAttr("none"), "<a b='1' d='3'/>"],
    ["<a b='1'/>", (a) => a.setAttr("c", 2).removeAttr("b"), '<a c="2"/>'],
    ["<a b='1'/>", (a) => a.removeAttr("b").setAttr("b", 2).setAttr("c", 3).removeAttr("c"), "<a b='2'/>"],
    ["<a b='1'>é</a\n>", (a) => a.rename("東"), "<東 b='1'>é</東\n>"],
    ["<a/>", (a) => a.rename("b"), "<b/>"],
    ["<a>1</a>", (a) => a.before("b").after("f").prepend("p").append("e"), "b<a>p1e</a>f"],
    [
      "<a/>",
      (a) => a.before(1).before(2).prepend(4).prepend(3).append(5).append(6).after(8).after(7),
      "12<a>3456</a>78",
    ],
    ["<a b='1' />", (a) => a.append(x), "<a b='1' ><x/></a>"],
    ["<a/>", (a) => a.rename("b").setAttr("c", 1).setText("<"), '<b c="1">&lt;</b>'],
    ["<a/>", (a) => a.setText("").append(null), "<a/>"],
    ["<a>1<b/><!--c--></a>", (a) => a.append("lost").setText(2).prepend(1).append(3), "<a>123</a>"],
    ["<a>1</a>", (a) => a.setText(""), "<a></a>"],
    [" <a><b/></a> ", (a) => a.remove(), "  "],
    ["<a>1</a>", (a) => a.append("lost").before("b").replace(x, "&").after("f"), "b<x/>&amp;f"],
    ["<a/>", (a) => a.append(raw("<i  k='1'/>"), cdata("c"), comment("d")), "<a><i  k='1'/><![CDATA[c]]><!--d--></a>"],
  ])("%j, case %#", async (before, handler, after) => {
    expect(await textAfter(around(before), "a", handler)).toBe(around(after));
  });
});

test("reads names and values as the parser does, and as the edits so far leave them", async () => {
  const seen = new Set<string>();
  const xml = '<!DOCTYPE p:a [<!ENTITY e "E"><!ATTLIST p:a d CDATA "D">]><p:a xmlns:p="u" p:b="&e;&lt;\n"/>';
  await textAfter(xml, "a", (a) => {
    const before = [a.name, a.attr("p:b"), a.attr("b"), a.attr("d")];
    seen.add(JSON.stringify([...before, a.rename("z").name, a.setAttr("b", 1).attr("b"), a.removeAttr("b").attr("b")]));
  });
  expect([...seen]).toEqual([JSON.stringify(["p:a", "E< ", null, "D", "z", "1", null])]);
});

test.each<[string, Handler, string]>([
  ["]]<a/>>", (a) => a.remove(), "]]<![CDATA[]]>>"],
  ["]<a/>]<a/>>", (a) => a.remove(), "]<![CDATA[]]>]>"],
  ["<a>></a>>", (a) => a.prepend("]]").after("]]"), "<a>]]<![CDATA[]]>></a>]]<![CDATA[]]>>"],
  ["]]<a/>", (a) => a.replace(raw(">")), "]]&gt;"],
  ["]<a/>>", (a) => a.remove(), "]>"],
  ["\r<a/>\n", (a) => a.remove(), "\r\n\n"],
  ["<a>\r</a>", (a) => a.append("\n"), "<a>\r\n\n</a>"],
])("text that an edit joins keeps its meaning: %j", async (before, handler, after) => {
  expect(await textAfter(`<r>${before}</r>`, "a", handler)).toBe(`<r>${after}</r>`);
});

describe("namespaces", () => {
  const around = (xml: string) => `<r xmlns="u" xmlns:p="v">${xml}</r>`;
  test.each<[string, Handler, string]>([
    ["<a/>", (a) => a.append(node("x"), node("p:x", { "xmlns:p": "v" })), "<a><x/><p:x/></a>"],
    ["<a/>", (a) => a.append({ ...node("q:x"), namespace: "w" }), '<a><q:x xmlns:q="w"/></a>'],
    ["<a/>", (a) => a.append({ ...x, namespace: "" }), '<a><x xmlns=""/></a>'],
    ["<a/>", (a) => a.append(raw("<q:x/>")).setAttr("xmlns:q", "w"), '<a xmlns:q="w"><q:x/></a>'],
    ["<a/>", (a) => a.rename("p:a").setAttr("p:k", 1).setAttr("xml:lang", "en"), '<p:a p:k="1" xml:lang="en"/>'],
    ['<a xmlns="w"/>', (a) => a.after({ ...x, namespace: "w" }), '<a xmlns="w"/><x xmlns="w"/>'],
    ['<a xmlns:q="w"><p:b/></a>', (a) => a.removeAttr("xmlns:q"), "<a><p:b/></a>"],
    ['<a xmlns:q="w"><q:b/></a>', (a) => a.removeAttr("xmlns:q").setText("t"), "<a>t</a>"],
    ['<a xmlns:q="w"><q:b/></a>', (a) => a.setAttr("xmlns:q", "z"), '<a xmlns:q="z"><q:b/></a>'],
  ])("%j, case %#", async (before, handler, after) => {
    expect(await textAfter(around(before), "a", handler)).toBe(around(after));
  });

  test.each<[string, string, Handler]>([
    ["undeclared-prefix", "<a/>", (a) => a.rename("q:a")],
    ["undeclared-prefix", "<a/>", (a) => a.rename("xmlns:a")],
    ["undeclared-prefix", "<a/>", (a) => a.setAttr("q:k", 1)],
    ["undeclared-prefix", '<a xmlns:q="w"/>', (a) => a.after(node("q:x"))],
    ["undeclared-prefix", '<a xmlns:q="w"><b><q:c/></b></a>', (a) => a.removeAttr("xmlns:q")],
    ["undeclared-prefix", '<a xmlns:q="w"><b xmlns:z="z" q:k="1"/></a>', (a) => a.removeAttr("xmlns:q")],
    ["duplicate-attribute", '<a xmlns:q="v" p:k="1"/>', (a) => a.setAttr("q:k", 2)],
    ["duplicate-attribute", '<a xmlns:q="w"><b p:k="1" q:k="2"/></a>', (a) => a.setAttr("xmlns:q", "v")],
    ["invalid-namespace", "<a/>", (a) => a.setAttr("xmlns:q", "")],
  ])("%s for %j, case %#", async (code, xml, handler) => {
    expect((await attempt(around(xml), [on("a", handler)])).error).toMatchObject({ code });
  });

  test("a renamed element keeps the declarations that the DTD gave it", async () => {
    const doctype = '<!DOCTYPE a [<!ATTLIST a xmlns:p CDATA "v">]>';
    const result = await textAfter(`${doctype}<a><p:b/></a>`, "a", (a) => a.rename("z"));
    expect(result).toBe(`${doctype}<z xmlns:p="v"><p:b/></z>`);
  });
});

describe("around the root", () => {
  test.each<[Handler, string]>([
    [(r) => r.before(comment("a"), "\n").after("\n", comment("b")), "<!--a-->\n<r/>\n<!--b-->"],
    [(r) => r.replace(x), "<x/>"],
    [(r) => r.remove().after(x), "<x/>"],
  ])("case %#", async (handler, after) => expect(await textAfter("<r/>", "/r", handler)).toBe(after));

  test.each<[string, Handler]>([
    ["outside-root", (r) => r.before(x)],
    ["outside-root", (r) => r.after(x)],
    ["outside-root", (r) => r.after("text")],
    ["outside-root", (r) => r.replace(x, x)],
    ["empty-input", (r) => r.remove()],
  ])("%s, case %#", async (code, handler) => {
    expect((await attempt("<r/>", [on("/r", handler)])).error).toMatchObject({ code });
  });

  test("fragments and documents back to back may gain and lose elements", async () => {
    const rules = [on("a", (a) => a.remove()), on("b", (b) => b.after(x))];
    expect(String(await edited("1<a/>2<b/>", rules, { documents: "fragment" }))).toBe("12<b/><x/>");
    expect(String(await edited("<a/>\n<b/>\n", rules, { documents: "multiple" }))).toBe("\n<b/><x/>\n");
    const { error } = await attempt('<b/><?xml version="1.0"?><a/>', rules, { documents: "multiple" });
    expect(error).toMatchObject({ code: "empty-input" });
  });
});

test.each<[string, Handler, string]>([
  ["invalid-name", (a) => a.rename("1"), ""],
  ["invalid-name", (a) => a.setAttr("b c", 1), ""],
  ["invalid-value", (a) => a.setAttr("b", Number.NaN), ""],
  ["invalid-value", (a) => a.setText(undefined as never), ""],
  ["invalid-character", (a) => a.rename("z").setAttr("b", "\0"), ""],
  ["invalid-character", (a) => a.append(x, node("y", { v: "\0" })), "<a>1<x/>"],
  ["mismatched-tag", (a) => a.prepend(raw("</a>")), "<a>"],
  ["mismatched-tag", (a) => a.prepend({ type: "close", name: "a" } as never), "<a>"],
  ["unexpected-end", (a) => a.after({ type: "open", name: "b" } as never), "<a>1</a><b>"],
])("%s is reported at the element, after all before it, case %#", async (code, handler, more) => {
  const { text, error } = await attempt("<r>\n <a>1</a></r>", [on("a", handler)]);
  expect(error).toMatchObject({ code, line: 2, column: 2, offset: 5, path: expect.stringMatching(/^\/r\/a/) });
  expect(text).toBe(`<r>\n ${more}`);
});

describe("entities", () => {
  const xml = '<!DOCTYPE r SYSTEM "r.dtd" [<!ENTITY e "<b k=\'1\'/>">]><r>&e;<a u="&u;">&e;&u;</a></r>';

  test("stay as written beside an edit", async () => {
    expect(await textAfter(xml, "a", (a) => a.setAttr("k", 1))).toBe(xml.replace('"&u;"', '"&u;" k="1"'));
  });

  test("an element that comes from one can be read and not changed", async () => {
    const seen = new Set<unknown>();
    expect(await textAfter(xml, "b", (b) => seen.add(b.attr("k")))).toBe(xml);
    expect([...seen]).toEqual(["1"]);
    expect((await attempt(xml, [on("b", (b) => b.remove())])).error).toMatchObject({ code: "invalid-entity" });
  });

  test("a predicate that needs an unknown one fails at its tag", async () => {
    const { text, error } = await attempt(xml, [on("a[@u='1']", (a) => a.remove())]);
    expect([text, error]).toMatchObject([xml.slice(0, xml.indexOf("<a")), { code: "unresolved-entity" }]);
  });

  test("a value that needs an unknown one cannot be read", async () => {
    expect((await attempt(xml, [on("a", (a) => a.attr("u"))])).error).toMatchObject({ code: "unresolved-entity" });
  });
});

test("an element cannot be changed once its handler has ended", async () => {
  let kept: EditedElement | undefined;
  await textAfter('<a b="1"/>', "a", (a) => (kept = a));
  expect(kept?.attr("b")).toBe("1");
  expect(() => kept?.remove()).toThrow(TypeError);
});
