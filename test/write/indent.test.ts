import { expect, test } from "vitest";
import { node, raw, stringify, type WriteOptions } from "xmlsift";

/** Bytes reach the writer as events, one by one, so it cannot see an element's children ahead. */
const format = (xml: string, options?: WriteOptions) =>
  stringify([Buffer.from(xml)].values() as never, { indent: 1, ...options });

test.each([
  ["<a><b>x</b><c><d/></c><!--e--></a>", "<a>\n <b>x</b>\n <c>\n  <d/>\n </c>\n <!--e-->\n</a>"],
  ["<!--c--><a>\n\n\t<b/> <!--d-->\n\t\t<c/></a><?p?>", "<!--c-->\n<a>\n <b/>\n <!--d-->\n <c/>\n</a>\n<?p?>"],
  ["<a><p><b><c/></b> x</p><d> </d><e></e></a>", "<a>\n <p><b><c/></b> x</p>\n <d> </d>\n <e></e>\n</a>"],
  ['<a><b xml:space="preserve"><c> <d/></c></b></a>', '<a>\n <b xml:space="preserve"><c> <d/></c></b>\n</a>'],
])("indents %j", (xml, expected) => {
  expect(format(xml)).toBe(expected);
  expect(format(expected)).toBe(expected);
});

test.each([
  "<p>x<b><c/></b></p>",
  "<p><b><c/></b>x</p>",
  "<p>\n<b/>\n\n<b/>x\n</p>",
  "<p><b>x</b> <i>y</i></p>",
  "<p><b/><![CDATA[ ]]></p>",
  '<!DOCTYPE p SYSTEM "p">\n<p><b/>&e;</p>',
])("leaves the mixed content of %j", (xml) => expect(format(xml)).toBe(xml));

test("sees all of a node's children, however large they are", () => {
  const tree = node("p", {}, node("b", {}, "x".repeat(200_000)), "tail");
  expect(stringify(tree, { indent: 2 })).toBe(stringify(tree));
});

test("stops indenting an element whose first text comes after the look-ahead", () => {
  const large = `<b>${"x".repeat(200_000)}</b>`;
  expect(format(`<a>${large}<c/> y<d/></a>`)).toBe(`<a>\n ${large}\n <c/> y<d/></a>`);
});

test("raw elements are placed, and raw text is mixed content", () => {
  expect(stringify(node("a", {}, raw("<b><c/></b>")), { indent: 1 })).toBe("<a>\n <b><c/></b>\n</a>");
  expect(stringify(node("a", {}, node("b"), raw("x<c/>")), { indent: 1 })).toBe("<a><b/>x<c/></a>");
});

test("takes tabs and another line break", () => {
  expect(format("<a><b>\n</b></a>", { indent: "\t", newline: "\r\n" })).toBe("<a>\r\n\t<b>\n</b>\r\n</a>");
});
