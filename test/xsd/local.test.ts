// Records that a schema declares locally. The judge of each case is libxml2 on the whole document.
import {
  XmlBufferInputProvider,
  XmlDocument,
  XsdValidator,
  xmlCleanupInputProvider,
  xmlRegisterInputProvider,
} from "libxml2-wasm";
import { describe, expect, test } from "vitest";
import { element, firstOf, lazy, recordsSync, text } from "xmlsift";
import { xsd } from "xmlsift/xsd";
import { failure } from "../capture/support.ts";

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const TARGET = 'targetNamespace="urn:a" xmlns="urn:a"';
const QUALIFIED = `${TARGET} elementFormDefault="qualified"`;
const schema = (content, more = "") =>
  `<x:schema xmlns:x="http://www.w3.org/2001/XMLSchema" ${more}>${content}</x:schema>`;
const sequence = (content) => `<x:sequence>${content}</x:sequence>`;
const holder = (name, content, after = "") =>
  `<x:element name="${name}"><x:complexType>${sequence(content)}</x:complexType>${after}</x:element>`;
const type = (name, content) => `<x:complexType name="${name}">${sequence(content)}</x:complexType>`;
const derived = (name, how, base, content) =>
  `<x:complexType name="${name}"><x:complexContent><x:${how} base="${base}">${sequence(content)}</x:${how}></x:complexContent></x:complexType>`;
const N = '<x:element name="n" type="x:byte" maxOccurs="9" id="n"/>';
const ROOT = '<x:element name="r" type="T"/>';

function errorsOf(xml, selector) {
  const errors = [];
  const values = [...recordsSync(xml, selector, { onRecordError: (error) => errors.push(error) })];
  expect(values.length + errors.length).toBeGreaterThan(0);
  return errors;
}

function isValidWhole(xml, main, imports = {}) {
  const buffers = Object.fromEntries(Object.entries(imports).map(([name, text]) => [name, Buffer.from(text)]));
  xmlRegisterInputProvider(new XmlBufferInputProvider(buffers));
  const validator = XsdValidator.fromDoc(XmlDocument.fromString(main));
  xmlCleanupInputProvider();
  try {
    validator.validate(XmlDocument.fromString(xml));
    return true;
  } catch {
    return false;
  }
}

// biome-ignore format: a table
test.each([
  ["an anonymous type", schema(holder("r", holder("g", N))), "<r><g><n>#</n></g></r>"],
  ["a named type", schema(ROOT + type("T", N), QUALIFIED), '<r xmlns="urn:a"><n>#</n></r>'],
  ["an unqualified form", schema(ROOT + type("T", N), TARGET), '<a:r xmlns:a="urn:a"><n>#</n></a:r>'],
  ["a form of its own", schema(holder("r", '<x:element name="n" type="x:byte" form="unqualified"/>'), QUALIFIED), '<r xmlns="urn:a"><n xmlns="">#</n></r>'],
  ["namesakes elsewhere", schema(`<x:element name="n"/>${holder("o", '<x:element name="n"/>')}${holder("r", N)}`), "<r><n>#</n></r>"],
  ["an extension's base", schema(ROOT + type("B", N) + derived("T", "extension", "B", "")), "<r><n>#</n></r>"],
  ["a restriction", schema(ROOT + type("B", '<x:element name="n" type="x:int" maxOccurs="9"/>') + derived("T", "restriction", "B", N)), "<r><n>#</n></r>"],
  ["a group", schema(`${holder("r", '<x:choice><x:group ref="G"/></x:choice>')}<x:group name="G">${sequence(N)}</x:group>`), "<r><n>#</n></r>"],
  ["all", schema('<x:element name="r"><x:complexType><x:all><x:element name="n" type="x:byte"/></x:all></x:complexType></x:element>'), "<r><n>#</n></r>"],
  ["a reference", schema(holder("r", '<x:element ref="g"/>') + holder("g", N)), "<r><g><n>#</n></g></r>"],
  ["a substitute", schema(`${holder("r", '<x:element ref="g"/>')}${holder("g", N)}<x:element name="s" substitutionGroup="g"/>`), "<r><s><n>#</n></s></r>"],
  ["a wildcard", schema(holder("r", "<x:any/>") + holder("g", N)), "<r><g><n>#</n></g></r>"],
  ["a recursive type", schema(ROOT + type("T", `<x:choice><x:element name="g" type="T"/>${N}</x:choice>`)), "<r><g><g><n>#</n></g></g></r>"],
  ["an ancestor's xsi:type", schema(ROOT + type("T", "") + derived("D", "extension", "T", N), QUALIFIED), `<r xmlns="urn:a" xmlns:p="urn:a" ${XSI} xsi:type="p:D"><n>#</n></r>`],
  ["the record's xsi:type", schema(holder("r", '<x:element name="n" type="x:int"/>')), `<r ${XSI} xmlns:x="http://www.w3.org/2001/XMLSchema"><n xsi:type="x:byte">#</n></r>`],
  ["a prefix that is declared on the way", schema(holder("r", '<x:sequence xmlns:y="http://www.w3.org/2001/XMLSchema"><x:element name="n" type="y:byte"/></x:sequence>')), "<r><n>#</n></r>"],
  ["an entity and names that are not ASCII", `<!DOCTYPE s [<!ENTITY t "x:byte">]>${schema(holder("ré", '<x:element name="n" type="&t;"/>'))}`, "<ré><n>#</n></ré>"],
  ["an include with no namespace", schema(`<x:include schemaLocation="b.xsd"/>${ROOT}`, QUALIFIED), '<r xmlns="urn:a"><n>#</n></r>',
    { "b.xsd": schema(derived("T", "extension", "B", "") + type("B", N), 'elementFormDefault="qualified"') }],
  ["an import's include", schema('<x:import namespace="urn:a" schemaLocation="../s/b.xsd"/><x:element name="r" type="a:T" xmlns:a="urn:a"/>'), '<r><n xmlns="urn:a">#</n></r>',
    { "../s/b.xsd": schema('<x:include schemaLocation="../t/c.xsd"/>', TARGET), "../t/c.xsd": schema(type("T", N), QUALIFIED) }],
  ["a redefinition", schema(`<x:redefine schemaLocation="b.xsd">${derived("T", "extension", "T", holder("g", '<x:element name="n" type="x:byte"/>'))}</x:redefine>${ROOT}`), "<r><n>#</n><g><n>#</n></g></r>",
    { "b.xsd": schema(type("T", N)) }],
])("a declaration is found through %s", (_, main, xml, imports) => {
  const [good, bad] = ["1", "999"].map((value) => xml.replaceAll("#", value));
  expect([good, bad].map((document) => isValidWhole(document, main, imports))).toEqual([true, false]);
  const selector = xsd(text("n"), main, { imports });
  expect(errorsOf(good, selector)).toEqual([]);
  const messages = errorsOf(bad, selector).map(({ message }) => message);
  expect(messages).toEqual(xml.match(/#/g).map(() => expect.stringMatching(/'999' is not a valid value.*byte/)));
});

test("an xsi:type holds only inside its own element", () => {
  const main = schema(
    holder("r", '<x:element name="g" type="T" maxOccurs="2"/>') + type("T", "") + derived("D", "extension", "T", N),
  );
  const errors = errorsOf(`<r ${XSI}><g xsi:type="D"><n>1</n></g>\n<g><n>1</n></g></r>`, xsd(text("n"), main));
  expect(errors).toMatchObject([{ line: 2, message: expect.stringContaining("does not declare it at this path") }]);
});

test("a fault has its place in the input, in a field and inside an envelope that the schema lacks", async () => {
  const main = schema(holder("r", holder("g", N)), QUALIFIED);
  const xml = '<envelope><r xmlns="urn:a"><g><n>1</n>\n <n>x</n></g></r></envelope>';
  expect(await failure(xml, element("r", { g: xsd(text("g"), main) }))).toMatchObject({ line: 2, column: 2 });
});

test("each choice of firstOf is checked, and so is a selector that does not exist yet", () => {
  const main = schema(holder("r", N));
  const chosen = element("r", { n: xsd(firstOf(text("m"), text("n").catch("")).catch(""), main) });
  const putOff = element("r", {
    n: xsd(
      lazy(() => later),
      main,
    ),
  });
  const later = text("n");
  for (const selector of [chosen, putOff]) {
    expect(errorsOf("<r><n>1</n></r>", selector)).toEqual([]);
    expect(errorsOf("<r><n>999</n></r>", selector)).toMatchObject([{ code: "validation-failed" }]);
  }
});

test("a local declaration keeps its keys, under their own names", () => {
  const constraint = (kind, name, path, more = "") =>
    `<x:${kind} name="${name}" ${more}><x:selector xpath="${path}"/><x:field xpath="."/></x:${kind}>`;
  const keys = constraint("key", "K", "n") + constraint("keyref", "R", "to", 'refer="K"');
  const selector = xsd(text("g"), schema(holder("r", holder("g", `${N}<x:element name="to" type="x:byte"/>`, keys))));
  const messages = (content) => errorsOf(`<r><g>${content}</g></r>`, selector).map(({ message }) => message);
  expect(messages("<n>1</n><to>1</to>")).toEqual([]);
  expect(messages("<n>1</n><n>1</n><to>1</to>")).toEqual([expect.stringContaining("'K'")]);
  expect(messages("<n>1</n><to>2</to>")).toEqual([expect.stringContaining("'R'")]);
});

describe("where libxml2 alone is wrong or slow", () => {
  const dated = xsd(
    text("r"),
    schema(`<x:element name="r"><x:complexType>
      ${sequence('<x:element name="d" type="x:date" maxOccurs="unbounded"/><x:element name="s" fixed="a" minOccurs="0"/>')}
      <x:attribute name="t" type="x:duration"/><x:attribute name="id" type="x:ID"/></x:complexType></x:element>`),
  );

  test("white space around a date is ignored, and hides no fault", () => {
    const padded = "<d>\n 2024-01-01 <!---->\n</d>";
    expect(errorsOf(`<r id="a" t=" P1D ">${padded.repeat(30)}</r>`, dated)).toEqual([]);
    for (const bad of ["<d> 2024-02-30 </d>", "<d> 2024-01-01 <b/></d>", "<d>\u00a02024-01-01 </d>", "<s> a </s>"]) {
      expect(errorsOf(`<r>${padded}${bad}</r>`, dated), bad).toHaveLength(1);
    }
  });

  test("a namespace need not be an ASCII URI", () => {
    expect(errorsOf('<o xmlns:u="urn:müller x"><r><d>2024-01-01</d></r></o>', dated)).toEqual([]);
    const selector = xsd(text("n"), schema(holder("r", N), 'targetNamespace="urn:é" elementFormDefault="qualified"'));
    expect(errorsOf('<r xmlns="urn:é"><n>1</n>\n<n>x</n></r>', selector)).toMatchObject([{ line: 2 }]);
  });

  test("of many faults, twenty are listed and all are counted", () => {
    const [error] = errorsOf(`<r>${"<d>x</d>".repeat(500)}</r>`, dated);
    expect(error.cause).toHaveLength(20);
    expect(error.message).toContain("499 more");
  });
});
