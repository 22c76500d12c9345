import { XmlDocument } from "libxml2-wasm";
import { describe, expect, test } from "vitest";
import * as sift from "xmlsift";
import { edited } from "../edit/support.ts";
import { codeOf, drain, streamOf } from "./support.ts";

const { attr, binary, cdata, comment, fromObject, node, on, raw, recordsSync, stringify, text, write } = sift;

describe("fromObject and markup", () => {
  test("what the builders made becomes the content of its element", () => {
    const value = {
      d: cdata("<p>"),
      n: [node("b", {}, 1), fromObject("c", { "@k": 1 })],
      e: { "@k": 2, "#text": raw("<i/>") },
      c: comment("x"),
      h: binary(Uint8Array.of(255), "hex"),
    };
    expect(stringify(fromObject("item", value))).toBe(
      '<item><d><![CDATA[<p>]]></d><n><b>1</b></n><n><c k="1"/></n><e k="2"><i/></e><c><!--x--></c><h>ff</h></item>',
    );
    expect(stringify(fromObject("a", cdata("x")))).toBe("<a><![CDATA[x]]></a>");
  });

  test("the same shapes from JSON stay data", () => {
    const parsed = JSON.parse(JSON.stringify({ r: raw("<i/>"), n: node("b") }));
    expect(stringify(fromObject("a", parsed))).toBe(
      "<a><r><type>raw</type><xml>&lt;i/&gt;</xml></r><n><name>b</name><attributes/></n></a>",
    );
  });

  test("the mark cannot be seen, and markup is no attribute", () => {
    expect(Reflect.ownKeys(cdata("x"))).toEqual(["type", "text"]);
    expect(codeOf(() => fromObject("a", { "@k": cdata("x") }))).toBe("invalid-value");
  });
});

test.each([2 ** 60, -(2 ** 63), 2 ** 53 + 2, 2 ** 69, 1e21, 1e-7])("the number %d reads back", (value) => {
  const xml = stringify(node("a", { k: value }, value));
  expect([...recordsSync(xml, text("a").number()), ...recordsSync(xml, attr("a/@k").number())]).toEqual([value, value]);
});

describe("invalidCharacters", () => {
  const bad = "\v\0\uFFFF\uD800";
  const content = node("a", { k: `1${bad}` }, `😀${bad}`, cdata(bad), comment(bad), raw(`<b>${bad}</b>`));

  test("drop and replace reach every kind of text", () => {
    const written = (x) => `<a k="1${x}">😀${x}<![CDATA[${x}]]><!--${x}--><b>${x}</b></a>`;
    expect(stringify(content, { invalidCharacters: "drop" })).toBe(written(""));
    expect(stringify(content, { invalidCharacters: "replace" })).toBe(written("\uFFFD".repeat(4)));
    expect(codeOf(() => stringify(content))).toBe("invalid-character");
  });

  test("dropping never makes markup, and never changes a name", () => {
    const dropped = (child) => stringify(node("a", {}, child), { invalidCharacters: "drop" });
    expect(dropped(cdata("]]\v>"))).toBe("<a><![CDATA[]]]]><![CDATA[>]]></a>");
    expect(codeOf(() => dropped(comment("-\v->")))).toBe("invalid-comment");
    expect(codeOf(() => dropped({ type: "instruction", target: "t", text: "?\v>" }))).toBe("invalid-instruction");
    expect(codeOf(() => dropped(node("b\v")))).toBe("invalid-name");
    expect(codeOf(() => dropped(node("b", { xmlns: "u\v" })))).toBe("invalid-character");
  });

  test("an edit mends what it inserts", async () => {
    const rules = [on("a", (a) => a.setAttr("k", "\v").setAttr("n", "\v").append("\v", comment("\v")))];
    const declaration = '<?xml version="1.0" encoding="ISO-8859-1"?>';
    expect(String(await edited("<a k='1'>x</a>", rules, { invalidCharacters: "drop" }))).toBe(
      "<a k='' n=\"\">x<!----></a>",
    );
    expect(String(await edited(Buffer.from(`${declaration}<a/>`), rules, { invalidCharacters: "replace" }))).toBe(
      `${declaration}<a k="&#65533;" n="&#65533;">&#65533;<!--?--></a>`,
    );
  });

  test("another value is refused", () => {
    expect(() => stringify(content, { invalidCharacters: "keep" })).toThrow(TypeError);
    expect(() => new sift.XmlEditStream([], { invalidCharacters: "keep" })).toThrow(TypeError);
  });
});

describe("encoding", () => {
  const sample = "aé€Я表😀";

  test.each([
    ["ISO-8859-1", "ISO-8859-1"],
    ["latin1", "ISO-8859-1"],
    ["ascii", "US-ASCII"],
    ["utf-16", "utf-16"],
    ["UTF-16BE", "UTF-16"],
  ])("libxml2 reads %s", async (encoding, name) => {
    const { bytes } = await drain(write(node("a", { k: sample }, sample, cdata(sample)), { encoding }));
    const document = XmlDocument.fromBuffer(bytes);
    expect([document.root.attr("k").value, document.root.content]).toEqual([sample, sample + sample]);
    document.dispose();
    expect(bytes.toString("latin1").replaceAll("\0", "")).toContain(`<?xml version="1.0" encoding="${name}"?>`);
  });

  test.each(["windows-1251", "sjis", "EUC-JP", "GBK", "GB18030", "Big5", "EUC-KR", "iso_8859-2", "UTF-16LE"])(
    "XmlWriteStream writes %s, and the parser reads it back over many chunks",
    async (encoding) => {
      const content = [{ type: "declaration", version: "1.0" }, node("a", {}, Array(3000).fill(node("b", {}, sample)))];
      const { bytes, chunks } = await drain(streamOf(content).pipeThrough(new sift.XmlWriteStream({ encoding })));
      expect(chunks.length).toBeGreaterThan(1);
      expect([...recordsSync(bytes, text("a"))]).toEqual([sample.repeat(3000)]);
    },
  );

  test("UTF-16 has a byte-order mark, or else a name that gives the order", async () => {
    const written = async (options) => (await drain(write(node("a"), options))).bytes.toString("utf16le");
    expect(await written({ encoding: "UTF-16" })).toBe('\uFEFF<?xml version="1.0" encoding="UTF-16"?><a/>');
    expect(await written({ encoding: "UTF-16", bom: false })).toBe('<?xml version="1.0" encoding="UTF-16LE"?><a/>');
    expect(await written({ encoding: "UTF-16", declaration: false })).toBe("\uFEFF<a/>");
  });

  test("what cannot be done is refused", async () => {
    for (const encoding of ["nonsense", "ISO-2022-JP", "UTF-32"]) {
      expect(codeOf(() => write(node("a"), { encoding }))).toBe("unsupported-encoding");
    }
    expect(() => write(node("a"), { encoding: "latin1", bom: true })).toThrow(TypeError);
    expect(() => stringify(node("a"), { encoding: "latin1" })).toThrow(TypeError);
    expect((await drain(write(node("表"), { encoding: "latin1" }))).error.code).toBe("unencodable-character");
  });
});

// test/large/charsets.test.ts puts every character to iconv, Python and Java.
test.each([
  ["ISO-8859-9", "€ğ", "&#8364;\xf0"],
  ["latin5", "€", "&#8364;"],
  ["windows-1254", "€\x81", "\x80&#129;"],
  ["TIS-620", "…\xa0ก", "&#8230;&#160;\xa1"],
  ["ISO-8859-11", "…\xa0", "&#8230;\xa0"],
  ["windows-874", "…", "\x85"],
  ["Shift_JIS", "髙①～\\~表", "&#39641;&#9312;&#65374;&#92;&#126;\x95\x5c"],
  ["Windows-31J", "①\\", "\x87\x40\\"],
  ["EUC-JP", "①表", "&#9312;\xc9\xbd"],
  ["GB2312", "镕中", "&#38229;\xd6\xd0"],
  ["GBK", "镕€", "\xe9\x46&#8364;"],
  ["GB18030", "€", "\xa2\xe3"],
  ["EUC-KR", "똠가", "&#46624;\xb0\xa1"],
  ["Big5", "€碁十", "&#8364;&#30849;\xa4\x51"],
])("an edit in %s writes references for what that charset lacks", async (label, given, expected) => {
  const declaration = `<?xml version="1.0" encoding="${label}"?>`;
  const rules = [on("a", (a) => a.setAttr("k", given).setText(given))];
  const result = await edited(Buffer.from(`${declaration}<a/>`), rules);
  expect(result.toString("latin1")).toBe(`${declaration}<a k="${expected}">${expected}</a>`);
  const byOption = await edited(Buffer.from("<a/>"), rules, { encoding: label });
  expect(byOption.toString("latin1")).toBe(`<a k="${expected}">${expected}</a>`);
});
