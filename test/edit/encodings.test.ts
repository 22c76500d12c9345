import { expect, test } from "vitest";
import { cdata, comment, node, on, raw } from "xmlsift";
import { bytes, utf16 } from "../support/parse.ts";
import { attempt, edited, type Handler, run } from "./support.ts";

const declared = (encoding: string) => `<?xml version="1.0" encoding="${encoding}"?>`;
const latin1 = (text: string) => Buffer.from(text, "latin1");

test.each(["le", "be"] as const)("UTF-16%s", async (order) => {
  const rules = [
    on("é", (el) => el.rename("ü").setAttr("k", "𐍈").setAttr("n", 1).removeAttr("d").prepend("]]")),
    on("e", (el) => el.append(node("東"))),
  ];
  const result = await edited(utf16("\uFEFF<r>𐍈<é k='€' d='1'>></é ><e/></r>", order), rules);
  expect(new Uint8Array(result)).toEqual(
    utf16("\uFEFF<r>𐍈<ü k='𐍈' n=\"1\">]]<![CDATA[]]>></ü ><e><東/></e></r>", order),
  );
});

test("characters that the encoding lacks become references", async () => {
  const rule = on("é", (el) => el.setAttr("ü", "é€").append("é𐍈", cdata("é€"), raw("<b>€</b>")));
  const result = await edited(latin1(`${declared("ISO-8859-1")}<r>ä<é/></r>`), [rule]);
  const element = '<é ü="é&#8364;">é&#66376;<![CDATA[é]]>&#8364;<![CDATA[]]><b>&#8364;</b></é>';
  expect(result.toString("latin1")).toBe(`${declared("ISO-8859-1")}<r>ä${element}</r>`);
});

test.each<[string, number[], string]>([
  ["windows-1252", [0x80], "€"],
  ["Shift_JIS", [0x95, 0x5c], "表"],
  ["EUC-KR", [0xb0, 0xa1], "가"],
  ["KOI8-R", [0xf1], "Я"],
])("%s", async (encoding, sequence, character) => {
  const own = Uint8Array.from(sequence);
  const rule = on("a", (a) => a.setAttr("n", a.attr("k") as string).setText(character));
  const result = await edited(bytes(declared(encoding), '<a k="', own, '"/>'), [rule]);
  expect(new Uint8Array(result)).toEqual(bytes(declared(encoding), '<a k="', own, '" n="', own, '">', own, "</a>"));
});

test.each<Handler>([
  (a) => a.rename("東"),
  (a) => a.setAttr("東", 1),
  (a) => a.append(node("東")),
  (a) => a.append(comment("€")),
])("a name or comment that the encoding lacks is an error, case %#", async (handler) => {
  const { error } = await attempt(`${declared("ISO-8859-1")}<a/>`, [on("a", handler)]);
  expect(error).toMatchObject({ code: "unencodable-character" });
});

test("an encoding with shift states passes through, and cannot be changed", async () => {
  const xml = bytes(declared("ISO-2022-JP"), "<r>\x1b$BI=\x1b(B<a/></r>");
  expect(new Uint8Array(await edited(xml, [on("a", (a) => a.name)]))).toEqual(xml);
  expect((await attempt(xml, [on("a", (a) => a.remove())])).error).toMatchObject({ code: "unsupported-encoding" });
});

test("the encoding option wins over the declaration", async () => {
  const result = await edited(latin1(`${declared("UTF-8")}<a>é</a>`), [on("a", (a) => a.append("ü"))], {
    encoding: "latin1",
  });
  expect(result.toString("latin1")).toBe(`${declared("UTF-8")}<a>éü</a>`);
});

test("each of several documents keeps its own encoding", async () => {
  const documents = (text: string) =>
    bytes(`<a>${text}</a>`, latin1(`${declared("latin1")}<a>${text}</a>`), `${declared("UTF-8")}<a>${text}</a>`);
  const result = await edited(documents(""), [on("a", (a) => a.append("é"))], { documents: "multiple" });
  expect(new Uint8Array(result)).toEqual(documents("é"));
});

test("strings come out as UTF-8, and their declaration says so", async () => {
  const body = "<r>é𐍈<a/></r>";
  const rules = [on("a", (a) => a.setText("€"))];
  for (const [label, written] of [
    ["ISO-8859-1", "UTF-8"],
    ["utf-8", "utf-8"],
  ]) {
    for (const chunks of [[declared(label) + body], (declared(label) + body).split("")]) {
      expect((await run(chunks, rules)).text).toBe(`${declared(written)}<r>é𐍈<a>€</a></r>`);
    }
  }
});
