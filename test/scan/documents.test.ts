import { describe, expect, test } from "vitest";
import { events } from "xmlsift";
import { chunkings } from "../support/chunks.ts";
import { bytes, errorOf, eventsOf, formOf, utf16 } from "../support/parse.ts";

test("a mode that does not exist is a TypeError", async () => {
  await expect(eventsOf("<a/>", { documents: "many" as "multiple" })).rejects.toThrow(TypeError);
});

describe("multiple", () => {
  const options = { documents: "multiple" } as const;

  test("documents follow each other, each with its own prolog", async () => {
    const xml = '\n<?xml version="1.0"?><a/>\n\uFEFF<?xml version="1.0"?><!DOCTYPE b><b/><!--c--><c/>\n';
    const types = (await eventsOf(xml, options)).map(({ type }) => type);
    expect(types.join(" ")).toBe("declaration open close declaration doctype open close comment open close");
  });

  test("a DTD ends with its document", async () => {
    const first = '<!DOCTYPE a [<!ATTLIST a k CDATA "1"><!ENTITY e "x">]><a>&e;</a>';
    expect(await formOf(`<a/>${first}<a/>`, options)).toBe('<a></a><a k="1">x</a><a></a>');
    expect(await errorOf(`${first}<a>&e;</a>`, options)).toMatchObject({ code: "undeclared-entity" });
  });

  test("each declaration names its own encoding", async () => {
    const document = (encoding: string, text: number | string): Uint8Array =>
      bytes(`<?xml version="1.0" encoding="${encoding}"?><a>`, text, "</a>");
    const input = bytes(document("latin1", 0xe9), document("utf-8", "é"), document("cp1251", 0xe9));
    expect(await formOf(input, options)).toBe("<a>é</a><a>é</a><a>й</a>");
  });

  test("there may be none, but no text and no half of one", async () => {
    expect(await eventsOf(" ", options)).toEqual([]);
    expect(await errorOf("<a/>x<a/>", options)).toMatchObject({ code: "outside-root" });
    expect(await errorOf('<a/><?xml version="1.0"?>', options)).toMatchObject({ code: "unexpected-end" });
  });
});

describe("fragment", () => {
  const options = { documents: "fragment" } as const;

  test.each([
    ["", ""],
    ['<?xml version="1.0"?>', ""],
    [" x <a/> <b/>y\r", " x <a></a><b></b>y&#10;"],
    ["<![CDATA[<]]>&amp;]]", "&lt;&amp;]]"],
    [' <!DOCTYPE a [<!ENTITY e "<a/>">]>&e;&e;', "<a></a><a></a>"],
  ])("%j reads as %j", async (xml, form) => {
    expect(await formOf(xml, options)).toBe(form);
  });

  test.each([
    ["<a/><b>", "unexpected-end"],
    ["x &am", "unexpected-end"],
    ["x</a>", "mismatched-tag"],
    ["x<!DOCTYPE a>", "invalid-doctype"],
  ])("%j is %s", async (xml, code) => {
    expect(await errorOf(xml, options)).toMatchObject({ code });
  });
});

describe("first", () => {
  const options = { documents: "first" } as const;

  test("anything may follow the root", async () => {
    expect(await formOf(bytes("<a>x</a>", 0, 0xff, "<<", 0xc3), options)).toBe("<a>x</a>");
    expect(await formOf(bytes(utf16("\uFEFF<a/>"), 0, 0xdc, 1), options)).toBe("<a></a>");
  });

  test.each([
    ["UTF-8", bytes("<a>é</a>")],
    ["UTF-16", utf16("\uFEFF<a>𐍈</a>")],
    ["Shift_JIS", bytes('<?xml version="1.0" encoding="sjis"?><a>', 0x93, 0xfa, "</a>")],
  ])("after a root in %s, onRest gets the bytes as they came", async (_, root) => {
    const tail = bytes("\r\n", 0xff, 0, 0xd8, 0x81, "<b/>");
    for (const { name, chunks } of chunkings(bytes(root, tail))) {
      let rest: Promise<ArrayBuffer> | undefined;
      await events(chunks, { ...options, onRest: (stream) => (rest = new Response(stream).arrayBuffer()) }).toArray();
      expect(new Uint8Array((await rest) ?? []), name).toEqual(tail);
    }
  });

  test("the root must be whole", async () => {
    expect(await errorOf("<a>", options)).toMatchObject({ code: "unexpected-end" });
  });
});
