import { expect, test } from "vitest";
import { XmlSyntaxError } from "xmlsift";
import { canonical } from "../support/canonical.ts";
import { errorOf, parse } from "../support/parse.ts";
import { FAULTS } from "./faults.ts";

test.each(FAULTS)("%j is %s at %s in %s", async (xml, code, place, path) => {
  const error = await errorOf(xml);
  expect(error).toBeInstanceOf(XmlSyntaxError);
  expect([error.code, `${error.line}:${error.column}`, error.path]).toEqual([code, place, path]);
});

test("a bad reference in an attribute's value is shown where it stands", async () => {
  expect(await errorOf('<a u="é&amp;\r\nx=1&b=2"/>')).toMatchObject({ line: 2, column: 4 });
  expect(await errorOf('<!DOCTYPE a [<!ENTITY e "&#38;amp;">]>\n<a u="&e;&e;&no;"/>')).toMatchObject({ column: 13 });
});

test("the offset counts bytes, and the column characters", async () => {
  expect(await errorOf("<a>é𐍈</b>")).toMatchObject({ line: 1, column: 6, offset: 9 });
});

test.each([
  ["<r><i>1</i><i>2", "<r><i>1</i><i>"],
  ["<r><i>1</i><i>2</x>", "<r><i>1</i><i>2"],
  ["<r><i>1</i><i>2\x01", "<r><i>1</i><i>"],
  ['<r><i/><i k="1" k="2"/>', "<r><i></i>"],
  ["<r/><r/>", "<r></r>"],
])("%j delivers what was complete before its fault", async (xml, form) => {
  const { events, error } = await parse(xml);
  expect([canonical(events), error?.name]).toEqual([form, "XmlSyntaxError"]);
});

test("a document that is cut off anywhere is an unexpected end", async () => {
  const xml = Buffer.from(
    `<?xml version="1.0"?><!DOCTYPE é [<!ENTITY e "x">]><é k='&e;'>𐍈&#65;<![CDATA[]]><!--c--></é>`,
  );
  for (let length = 1; length < xml.length; length++) {
    expect(await errorOf(xml.subarray(0, length)), `${length}`).toMatchObject({
      code: "unexpected-end",
      offset: length,
    });
  }
});

test("a message stays short whatever the input holds", async () => {
  const long = "n".repeat(3000);
  const inputs = [`<${long}></x${long}>`, `<a>&${long};</a>`, `<${long}:a/>`, `<a ${long}="" ${long}=""/>`];
  inputs.push(`<?xml version="1.0" standalone="yes"?><!DOCTYPE a [%${long};]><a/>`, `<a xmlns:${long}=""/>`);
  for (const xml of inputs) expect((await errorOf(xml)).message.length, xml.slice(0, 60)).toBeLessThan(600);
});
