import { describe, expect, test } from "vitest";
import { type AnySelector, attr, attrs, element, oneOf, text, XmlError, XmlLimitError, XmlRecordError } from "xmlsift";
import { all, failure, one, sift } from "./support.ts";

describe("a record error", () => {
  const line = element("line", { qty: text("qty").int() });
  const order = element("order", { id: attr("id"), lines: line.many() });
  const good = (id: number): string => `<order id="${id}"><line><qty>1</qty></line></order>`;
  const XML = `<r>${good(1)}
  <order id="2">
    <line><qty>1</qty></line><line><qty>x</qty></line></order>
  <order/>${good(4)}</r>`;

  test("comes after the earlier records, with its field and the place of its record", async () => {
    const { records, error } = await sift(XML, order);
    expect(records.map(({ id }) => id)).toEqual(["1"]);
    expect(error).toBeInstanceOf(XmlRecordError);
    expect(error).toBeInstanceOf(XmlError);
    const place = { line: 2, column: 3, offset: XML.indexOf('<order id="2"'), path: "/r/order" };
    expect(error).toMatchObject({ code: "invalid-value", field: "lines[1].qty", ...place });
  });

  test("goes to onRecordError, and the import goes on", async () => {
    const { records, skipped, error } = await sift(XML, order, { skip: true });
    expect([records.map(({ id }) => id), error]).toEqual([["1", "4"], undefined]);
    expect(skipped).toMatchObject([
      { code: "invalid-value", field: "lines[1].qty", line: 2 },
      { code: "missing-field", field: "id", line: 4 },
    ]);
  });

  test("an async onRecordError is waited for, and its error is fatal", async () => {
    const boom = new Error("boom");
    const onRecordError = async ({ field }: XmlRecordError): Promise<void> => {
      if (field === "id") throw boom;
    };
    const { records, error } = await sift(XML, order, { onRecordError, waits: true });
    expect(records.map(({ id }) => id)).toEqual(["1"]);
    expect(error).toBe(boom);
  });

  test("onRecordError does not take a syntax error, nor an unfinished record's faults", async () => {
    expect(await sift("<r><order><line/>", order, { skip: true })).toMatchObject({
      skipped: [],
      error: { code: "unexpected-end" },
    });
  });

  test("optional and default do not hide a bad value", async () => {
    for (const field of [line.optional(), line.default(null), text("line").int().optional()]) {
      const error = await failure("<a><line><qty>x</qty></line></a>", element("a", { field }));
      expect(error.code).toBe("invalid-value");
    }
  });

  test("names the first bad field in the order written, or none for a value at the top", async () => {
    const xml = "<a><b>x</b><c>y</c></a>";
    expect((await failure(xml, element("a", { c: text("c").int(), b: text("b").int() }))).field).toBe("c");
    expect(await failure(xml, text("c").int())).toMatchObject({ field: "", column: 12, path: "/a/c" });
  });

  test("of an inner record leaves the outer one", async () => {
    expect(await sift('<a id="1"><a/></a>', element("a", { id: attr("id") }), { skip: true })).toMatchObject({
      records: [{ id: "1" }],
      skipped: [{ path: "/a/a" }],
    });
  });
});

describe("near names", () => {
  const near = async (xml: string, field: AnySelector): Promise<string[]> =>
    (await failure(xml, element("a", { field }))).near;

  test("a missing sta where the record holds lt4:sta suggests *:sta, which works", async () => {
    const xml = '<service xmlns="urn:a" xmlns:lt4="urn:b"><lt4:sta>10:05</lt4:sta></service>';
    const error = await failure(xml, element("service", { sta: text("sta") }));
    expect(error).toMatchObject({ code: "missing-field", field: "sta", near: ["lt4:sta"] });
    expect(error.message).toContain("lt4:sta");
    expect(error.message).toContain("*:sta");
    expect(await one(xml, element("service", { sta: text("*:sta") }))).toEqual({ sta: "10:05" });
  });

  test("are the similar ones that this record held, nearest first", async () => {
    const xml = "<r><titel/><a><zzz/><titles/><Title/></a></r>";
    expect(await near(xml, text("title"))).toEqual(["Title", "titles"]);
  });

  test("include attributes", async () => {
    expect(await near('<a xmlns:x="u" x:href="1" zzz="2"/>', attr("href"))).toEqual(["@x:href"]);
    expect(await near('<a><link HREF="1"/></a>', attr("link/@href"))).toContain("@HREF");
  });

  test("are those of the field that is reported", async () => {
    const record = element("a", { id: attr("id"), href: attr("link/@href") });
    expect((await failure('<a ID="1"><link HREF="1"/></a>', record)).near).toEqual(["@ID"]);
  });
});

describe("a selector that matches nothing", () => {
  const XML = "<catalog><Item/><items><zzz/></items></catalog>";

  test("gives one warning, with the nearest names", async () => {
    const { records, warnings } = await sift(XML, element("item", {}));
    expect([records, warnings.length]).toEqual([[], 1]);
    expect(warnings[0].code).toBe("no-match");
    expect(warnings[0].near?.slice(0, 2)).toEqual(["Item", "items"]);
    expect(warnings[0].message).toContain("Item");
  });

  test("sees names below where its path gave up", async () => {
    expect((await sift(XML, text("/other/zz"))).warnings[0].near?.[0]).toBe("zzz");
  });

  test("gives none if a match was dropped, one kind matched, or the document failed", async () => {
    const runs = [
      await sift(XML, text("Item").filter(Boolean)),
      await sift(XML, oneOf({ a: text("Item"), b: text("none") })),
      await sift("<catalog>", text("none")),
    ];
    expect(runs.flatMap(({ warnings }) => warnings)).toEqual([]);
  });
});

describe("an entity that cannot be replaced", () => {
  const XML = '<!DOCTYPE r SYSTEM "r.dtd"><r><a k="M&uuml;ck" j="ok"><n>M&uuml;ck</n><o>fine</o></a></r>';

  test.each<[string, AnySelector]>([
    ["text", text("n")],
    ["an ancestor's text", text("a")],
    ["an attribute", attr("a/@k")],
    ["attrs", attrs("a")],
    ["an optional field", element("a", { n: text("n").optional() })],
    ["a number", element("a", { k: attr("k").int() })],
    ["a text handler", element("a", (node) => node.text("n", () => {}))],
    ["an attribute handler", element("a", (node) => node.attr("k", () => {}))],
    ["a nested attrs handler", element("r", (node) => node.element("a", (a) => a.attrs(() => {})))],
    ["a predicate", text("a[@k='x']")],
  ])("fails %s, naming it and the options", async (_, selector) => {
    const error = await failure(XML, selector);
    expect(error).toBeInstanceOf(XmlRecordError);
    expect(error.code).toBe("unresolved-entity");
    for (const word of ["uuml", "dtd", "entities"]) expect(error.message).toContain(word);
  });

  test("is only a warning where no value needs it", async () => {
    expect(await sift(XML, element("a", { j: attr("j"), o: text("o") }))).toMatchObject({
      records: [{ j: "ok", o: "fine" }],
      warnings: [{ code: "unresolved-entity", path: "/r/a/n" }],
    });
    expect(await all(XML, text("a", { own: true }))).toEqual([""]);
  });

  test("is replaced once it is supplied", async () => {
    expect(await all(XML, text("n|a/@k"), { entities: { uuml: "ü" } })).toEqual(["Mück", "Mück"]);
    expect(await all(XML, text("n"), { dtd: '<!ENTITY uuml "&#252;">' })).toEqual(["Mück"]);
  });
});

describe("limits.recordBytes", () => {
  const limits = { recordBytes: 100 };
  const long = "x".repeat(101);

  test.each<[string, string, AnySelector]>([
    ["text at the top", `<a>${long}</a>`, text("a")],
    ["a text field", `<a><t>${long}</t></a>`, element("a", { t: text("t") })],
    ["a nested field", `<a><b><t>${long}</t></b></a>`, element("a", { b: element("b", { t: text("t") }) })],
    ["an attribute", `<a k="${long}"/>`, element("a", { k: attr("k") })],
    ["attrs", `<a k="${long}"/>`, attrs("a")],
    ["a flood of empty values", `<a>${"<t/>".repeat(50)}</a>`, element("a", { t: text("t").many() })],
    ["a flood of empty records", `<a>${"<t/>".repeat(50)}</a>`, element("a", { t: element("t", {}).many() })],
    ["a text handler", `<a><t>${long}</t></a>`, element("a", (node) => node.text("t", () => {}))],
  ])("stops %s, at the record's start tag, even with onRecordError", async (_, xml, selector) => {
    const error = await failure(`<r>\n${xml}</r>`, selector, { limits, skip: true });
    expect(error).toBeInstanceOf(XmlLimitError);
    expect(error).toMatchObject({ code: "limit-exceeded", limit: "recordBytes", line: 2, column: 1, path: "/r/a" });
    expect(error.message).toContain("recordBytes");
  });

  test("bounds neither the document nor what no selector holds", async () => {
    const xml = `<r>${`<a><t>small</t><t>${long}</t><u>${long}</u></a>`.repeat(10)}</r>`;
    expect(await all(xml, element("a", { t: text("t") }), { limits })).toEqual(Array(10).fill({ t: "small" }));
  });
});
