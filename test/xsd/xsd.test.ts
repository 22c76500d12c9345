import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { diag, XsdValidator, xmlCleanupInputProvider } from "libxml2-wasm";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import {
  type AnySelector,
  attr,
  attrs,
  chunks,
  element,
  object,
  oneOf,
  recordsSync,
  text,
  tree,
  XmlRecordError,
} from "xmlsift";
import { xpath } from "xmlsift/xpath";
import { type XsdIssue, xsd } from "xmlsift/xsd";
import { all, failure, one } from "../capture/support.ts";

function schema(content: string, attributes = ""): string {
  return `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" ${attributes}>${content}</xs:schema>`;
}

const ITEM = `<xs:element name="i"><xs:complexType>
  <xs:sequence><xs:element name="t" minOccurs="0"/><xs:element name="n" type="xs:int" maxOccurs="unbounded"/></xs:sequence>
  <xs:attribute name="id" type="xs:int"/>
</xs:complexType></xs:element>`;
const PLAIN = schema(ITEM);
const QUALIFIED = schema(ITEM, 'targetNamespace="urn:a" elementFormDefault="qualified"');
const item = xsd(element("i", { n: text("n").many() }), PLAIN);

function sift<T>(xml: string, selector: AnySelector<T>): { values: T[]; errors: XmlRecordError[] } {
  const errors: XmlRecordError[] = [];
  return { values: [...recordsSync(xml, selector, { onRecordError: (error) => errors.push(error) })], errors };
}

afterEach(() => vi.restoreAllMocks());

test("valid records pass, and each other is reported", async () => {
  expect(await all("<r><i><n>1</n></i><i><n><![CDATA[2]]></n></i></r>", item)).toEqual([{ n: ["1"] }, { n: ["2"] }]);
  const { values, errors } = sift("<r>\n<i/>\n<i><n>1</n></i>\n<i id='x'>\n<n>y</n></i></r>", item);
  expect(values).toEqual([{ n: ["1"] }]);
  expect(errors.map(({ code, line }) => `${code} ${line}`)).toEqual(["validation-failed 2", "validation-failed 4"]);
  expect((errors[1].cause as XsdIssue[]).map(({ line }) => line)).toEqual([4, 5]);
});

describe("an error has the position in the input", () => {
  test.each([
    ["no namespace", PLAIN, "", "i", "t", "n"],
    ["a default namespace", QUALIFIED, ' xmlns="urn:a"', "i", "t", "n"],
    ["a prefix", QUALIFIED, ' xmlns:a="urn:a"', "a:i", "a:t", "a:n"],
    ["both", QUALIFIED, ' xmlns:a="urn:a" xmlns="urn:a"', "i", "t", "a:n"],
  ])("with %s", async (_, text, declarations, i, t, n) => {
    const before = `<r${declarations}>\r\n<${i}\n id="1"><${t}>é&#10;&#10;<n/></${t}><!--\n-->\n<${n}>1</${n}>\n  `;
    const error = await failure(`${before}<${n}\n>x</${n}><${n}>3</${n}></${i}></r>`, xsd(tree("i"), text));
    expect(error).toBeInstanceOf(XmlRecordError);
    expect(error).toMatchObject({ code: "validation-failed", line: 6, column: 3, offset: Buffer.byteLength(before) });
  });

  test("of an element that is in the wrong namespace", () => {
    const { errors } = sift('<a:i xmlns:a="urn:a">\n<t/>\n<a:n>1</a:n></a:i>', xsd(tree("i"), QUALIFIED));
    expect(errors).toMatchObject([{ line: 2, column: 1 }]);
  });

  test("among siblings and ancestors that spell their names in any way", () => {
    const any = '<xs:sequence><xs:any processContents="lax" maxOccurs="unbounded"/></xs:sequence>';
    const globals = `<xs:element name="n" type="xs:int"/><xs:element name="i"><xs:complexType>${any}</xs:complexType></xs:element>`;
    const checked = xsd(text("/*"), schema(globals, 'targetNamespace="urn:a"'));
    const tag = (start: string, content: string) => `<${start}>${content}</${start.split(" ")[0]}>`;
    const ints = fc.constantFrom("a:n", "b:n", 'n xmlns="urn:a"');
    const others = fc.constantFrom('n xmlns=""', 'n xmlns="urn:x"', "x:n", "a:m", 'b:m xmlns:b="urn:a"');
    const siblings = fc
      .array(fc.oneof(ints, others, fc.constant('a:n xmlns:a="urn:x"')), { maxLength: 4 })
      .map((starts) => starts.map((start) => tag(start, "1")).join("<!---->"));
    const levels = fc.array(fc.tuple(siblings, others, siblings), { minLength: 1, maxLength: 3 });
    const isFound = fc.property(siblings, ints, levels, (first, bad, around) => {
      let content = `${first}\n${tag(bad, "x")}\n${first}`;
      for (const [before, parent, after] of around) content = before + tag(parent, content) + after;
      const { errors } = sift(tag('a:i xmlns:a="urn:a" xmlns:b="urn:a" xmlns:x="urn:x"', content), checked);
      expect(errors).toMatchObject([{ line: 2, column: 1 }]);
    });
    fc.assert(isFound, { seed: 4, numRuns: 300 });
  });

  test("past line 65,535 of one record", () => {
    const { errors } = sift(`<i>${"\n".repeat(70_000)}<n>1</n>\n<n/></i>`, item);
    expect(errors).toMatchObject([{ line: 70_002 }]);
  });
});

test("an element that the schema declares neither at its path nor globally fails", async () => {
  expect((await failure("<r><n>1</n></r>", xsd(text("n"), PLAIN))).code).toBe("validation-failed");
});

test("a prefix that only a value uses is still bound", async () => {
  const declarations = 'xmlns:s="http://www.w3.org/2001/XMLSchema" xmlns:x="http://www.w3.org/2001/XMLSchema-instance"';
  const xml = (value: string) => `<r ${declarations}><i><t x:type="s:boolean">${value}</t><n>1</n></i></r>`;
  expect(await all(xml("true"), item)).toHaveLength(1);
  expect((await failure(xml("maybe"), item)).code).toBe("validation-failed");
});

test("libxml2's own limits do not refuse what the stream's allow", () => {
  const deep = `${"<a>".repeat(1022)}${"</a>".repeat(1022)}`;
  expect(sift(`<i><t>${deep}${"x".repeat(10_000_001)}</t><n>1</n></i>`, item)).toEqual({
    values: [{ n: ["1"] }],
    errors: [],
  });
});

test("the element counts toward recordBytes", async () => {
  const error = await failure(`<i><t>${"x".repeat(999)}</t><n>1</n></i>`, item, { limits: { recordBytes: 900 } });
  expect(error).toMatchObject({ limit: "recordBytes" });
});

describe("composition", () => {
  test.each<[string, AnySelector]>([
    ["text", text("i").int()],
    ["attrs", attrs("i")],
    ["object", object("i")],
    ["a callback", element("i", () => "called")],
    ["oneOf", oneOf({ a: text("i"), b: text("z") })],
    ["xpath", element("i", { n: xpath("n") })],
    ["xsd", xsd(text("i"), schema('<xs:element name="i"/>'))],
  ])("with %s, at the top and as a field", async (_, plain) => {
    const checked = xsd(plain, PLAIN);
    const [good, bad] = ["1", "x"].map((id) => `<r><i id="${id}"><n>1</n></i></r>`);
    expect(await one(good, checked)).toEqual(await one(good, plain));
    expect((await failure(bad, checked)).code).toBe("validation-failed");
    expect(await failure(bad, element("r", { v: checked.optional() }))).toMatchObject({ field: "v" });
  });

  test("with many, on either side", async () => {
    for (const list of [xsd(text("i").many(), PLAIN), xsd(text("i"), PLAIN).many()]) {
      const error = await failure("<r><i><n>1</n></i><i>2</i></r>", element("r", { list }));
      expect(error).toMatchObject({ code: "validation-failed", field: "list[1]" });
    }
  });

  test("what cannot be checked is refused when it is built", () => {
    for (const selector of [attr("i/@id"), text("i|i/@id"), chunks("i", "text")]) {
      expect(() => xsd(selector as AnySelector, PLAIN)).toThrow(TypeError);
    }
  });
});

describe("schemas", () => {
  const importing = (location: string) =>
    schema(
      `<xs:import namespace="urn:t" schemaLocation="${location}"/><xs:element name="v" type="t:T"/>`,
      'xmlns:t="urn:t"',
    );
  const TYPE =
    '<xs:simpleType name="T"><xs:restriction base="xs:string"><xs:enumeration value="é"/></xs:restriction></xs:simpleType>';
  const TYPES = schema(TYPE, 'targetNamespace="urn:t"');
  const XML = "<r><v>é</v><v>e</v></r>";

  test.each(["", "<a", "<a/>", schema('<xs:element name="a" type="nosuch"/>')])("%j fails when built", (bad) => {
    expect(() => xsd(text("a"), bad)).toThrow(SyntaxError);
  });

  test.each(["t.xsd", "./t.xsd", "../up/t.xsd", "a b/é.xsd", "https://example.invalid/t.xsd"])(
    "%s is read from imports",
    (location) => {
      const selector = xsd(text("v"), importing(location), { imports: { [location]: TYPES } });
      expect(sift(XML, selector).values).toEqual(["é"]);
    },
  );

  test("an import's own includes are relative to it, as text or as bytes", () => {
    const latin = `<?xml version="1.0" encoding="ISO-8859-1"?>${schema(TYPE)}`;
    const outer = schema('<xs:include schemaLocation="u.xsd"/>', 'targetNamespace="urn:t"');
    for (const inner of [latin, Buffer.from(latin, "latin1")]) {
      const selector = xsd(text("v"), importing("sub/t.xsd"), { imports: { "sub/t.xsd": outer, "sub/u.xsd": inner } });
      expect(sift(XML, selector).values).toEqual(["é"]);
    }
  });

  test.each(["before", "after"])("no file is read, with a file provider added %s the first schema", async (when) => {
    const folder = mkdtempSync(join(tmpdir(), "xmlsift-"));
    const file = join(folder, "t.xsd");
    onTestFinished(() => {
      rmSync(folder, { recursive: true });
      xmlCleanupInputProvider();
    });
    writeFileSync(file, TYPES);
    xmlCleanupInputProvider();
    if (when === "after") xsd(text("i"), PLAIN);
    (await import("libxml2-wasm/lib/nodejs.mjs")).xmlRegisterFsInputProviders();
    expect(() => xsd(text("v"), importing(file))).toThrow(SyntaxError);
    expect(() => xsd(text("v"), `<!DOCTYPE s [<!ENTITY e SYSTEM "${file}">]>${schema("&e;")}`)).toThrow(SyntaxError);
    expect(sift(XML, xsd(text("v"), importing(file), { imports: { [file]: TYPES } })).values).toEqual(["é"]);
  });

  test("one is compiled once", () => {
    const compiled = vi.spyOn(XsdValidator, "fromDoc");
    expect(sift(`<r>${"<i><n>1</n></i>".repeat(3)}</r>`, item).values).toHaveLength(3);
    expect(compiled).not.toHaveBeenCalled();
  });
});

test("native memory is freed: a record's at once, and a schema's with its selector", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc") as () => void;
  const live = () => Object.entries(diag.report()).map(([name, { totalInstances }]) => `${totalInstances} ${name}`);
  diag.configure({ enabled: true });
  onTestFinished(() => diag.configure({ enabled: false }));
  expect(() => xsd(text("a"), "<a/>")).toThrow(SyntaxError);
  let selector: AnySelector | undefined = xsd(text("i"), PLAIN).map(Number);
  const settle = async (done: () => boolean) => {
    for (let tries = 0; tries < 100 && !done(); tries++) {
      collect();
      await sleep(5);
    }
  };
  let rounds = 0;
  await settle(() => rounds++ === 3);
  expect(sift(`<r>${"<i><n>1</n></i><i/>".repeat(20)}</r>`, selector).values).toHaveLength(20);
  expect(live()).toEqual(["1 XmlDocument", "1 XsdValidator"]);
  selector = undefined;
  await settle(() => live().length === 0);
  expect(live()).toEqual([]);
});

test("a nil match is checked before it counts as missing", () => {
  const nillable = schema('<xs:element name="n" type="xs:int" nillable="true"/>');
  const nil = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:nil="true"';
  const xml = `<r><i><n ${nil}/></i>\n<i><n ${nil}>1</n></i><i><n>2</n></i></r>`;
  const n = xsd(text("n"), nillable);
  const top = sift(xml, n);
  const field = sift(xml, element("i", { n: n.optional() }));
  expect(top).toMatchObject({ values: ["2"], errors: [{ code: "validation-failed", line: 2 }] });
  expect(field.values).toEqual([{}, { n: "2" }]);
  expect(field.errors).toMatchObject([{ code: "validation-failed", field: "n", line: 2 }]);
});
