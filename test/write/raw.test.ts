import { expect, test } from "vitest";
import { node, raw, stringify, write, type XmlContent } from "xmlsift";
import { codeOf, drain, streamOf } from "./support.ts";

const a = (...children: XmlContent[]) => node("a", { "xmlns:p": 'u"' }, ...children);
const OPEN = '<a xmlns:p="u&quot;">';

test("raw text is written as it is, in the namespaces of its place", () => {
  expect(stringify(a(raw("x&#65;<p:b p:c='1' ></p:b>")))).toBe(`${OPEN}x&#65;<p:b p:c='1' ></p:b></a>`);
  expect(stringify([raw("<!--c-->\n"), raw("<a b='1'/>")])).toBe("<!--c-->\n<a b='1'/>");
});

test("two pieces do not join into the end of a CDATA section", () => {
  expect(stringify(a("]", raw("]>"), raw("]]"), raw(">")))).toBe(`${OPEN}]]&gt;]]&gt;</a>`);
});

test("two pieces do not join into one line break", () => {
  expect(stringify(a(raw("x\r"), "\n"))).toBe(`${OPEN}x\n\n</a>`);
});

test.each(["<b>", "</a><a>", "</raw><raw>", "</raw><!--", "&", "&e;", "<q:b/>", "]]>", '<?xml version="1.0"?>', "\0"])(
  "raw(%j) is refused",
  (xml) => expect(codeOf(() => stringify(a(raw(xml))))).toBeDefined(),
);

test.each<XmlContent[]>([[raw("<a/><a/>")], [raw("&#32;"), a()], [raw("<a/>"), a()], [a(), raw("<a/>")]])(
  "raw text cannot add to the top of a document %#",
  (...content) => expect(codeOf(() => stringify(content))).toBe("outside-root"),
);

test("an internal subset is checked", () => {
  const withSubset = (internalSubset: string) => stringify([{ type: "doctype", name: "a", internalSubset }, node("a")]);
  expect(withSubset('<!ENTITY e "x">')).toBe('<!DOCTYPE a [<!ENTITY e "x">]><a/>');
  for (const subset of ["<!ENTITY>", "]><a>", "]><!--"]) expect(codeOf(() => withSubset(subset))).toBeDefined();
});

test("a reference is written only where the DTD allows it", () => {
  const body = node("a", {}, { type: "entity", name: "e" });
  const external: XmlContent = { type: "doctype", name: "a", systemId: "a.dtd" };
  const standalone: XmlContent = { type: "declaration", version: "1.0", standalone: true };
  expect(stringify([external, body])).toBe('<!DOCTYPE a SYSTEM "a.dtd"><a>&e;</a>');
  expect(codeOf(() => stringify([{ type: "doctype", name: "a" }, body]))).toBe("unresolved-entity");
  expect(codeOf(() => stringify([standalone, external, body]))).toBe("unresolved-entity");
});

test("a stream of bytes is another document, which leaves its prolog behind", async () => {
  const xml = '<?xml version="1.0" encoding="latin1"?><!DOCTYPE b [<!ENTITY e "é">]><b>&e;</b>';
  const bytes = streamOf(Array.from(Buffer.from(xml, "latin1"), (byte) => Uint8Array.of(byte)));
  expect((await drain(write(node("a", { xmlns: "u" }, bytes)))).text).toBe('<a xmlns="u"><b xmlns="">é</b></a>');
  expect((await drain(write(node("a", {}, streamOf([Buffer.from("<b>")]))))).error).toMatchObject({
    code: "unexpected-end",
  });
});
