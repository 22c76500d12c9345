import { describe, expect, test } from "vitest";
import { attr, element, records, text } from "xmlsift";
import { lenient } from "xmlsift/lenient";
import { FAULTS } from "../scan/faults.ts";
import { canonical } from "../support/canonical.ts";
import { chunkings } from "../support/chunks.ts";
import { outcome } from "../support/outcome.ts";
import { bytes, errorOf, eventsOf, formOf, parse, utf16 } from "../support/parse.ts";
import { sized } from "../support/size.ts";

const parser = lenient();
const declaration = (encoding: string): string => `<?xml version="1.0" encoding="${encoding}"?>`;

/** An input, what it is mended to, and each warning's code and offset. */
type Case = [input: string | Uint8Array, form: string, warnings: string];

// biome-ignore format: one line for each case
const CASES: Record<string, Case[]> = {
  references: [
    ["<a>x & y&z=1&amp;&</a>", "<a>x &amp; y&amp;z=1&amp;&amp;</a>", "invalid-reference@5 invalid-reference@8 invalid-reference@17"],
    ['<a k="?x&copy=1&lt;"/>', '<a k="?x&amp;copy=1&lt;"></a>', "invalid-reference@8"],
    ["<a>&eacute;&NotEqualTilde;</a>", "<a>é≂̸</a>", "undeclared-entity@3 undeclared-entity@11"],
    ['<a k="&euro;"/>', '<a k="€"></a>', "undeclared-entity@6"],
    ["<a>&notes;&valueOf;</a>", "<a>&amp;notes;&amp;valueOf;</a>", "undeclared-entity@3 undeclared-entity@10"],
    ['<!DOCTYPE a SYSTEM "a"><a>&uuml;</a>', "<a>ü</a>", "undeclared-entity@26"],
    ['<a k="&#55357;&#56832;">&#xD83D;&#xDE00;</a>', '<a k="😀">😀</a>', "invalid-character@6 invalid-character@24"],
    ["<a>&#X41;&#xD83D;&#0;</a>", "<a>A</a>", "invalid-reference@3 invalid-character@9 invalid-character@17"],
  ],
  characters: [
    ['<a k="1\x0B">2\0<![CDATA[3\uFFFF4]]></a>', '<a k="1">234</a>', "invalid-character@7 invalid-character@11 invalid-character@22"],
    [bytes("<a>é", 0x93, 0xe9, "é</a>"), "<a>é“éé</a>", "invalid-bytes@5 invalid-bytes@6"],
    [bytes("<a", 0xe7, ' k="', 0x80, '"></a', 0xe7, ">"), '<aç k="€"></aç>', "invalid-bytes@2 invalid-bytes@7 invalid-bytes@13"],
    [bytes("<a><?p ", 0xff, "?></a>"), "<a><?p ÿ?></a>", "invalid-bytes@7"],
    [utf16("<a>\uD800</a>"), "<a>\uFFFD</a>", "invalid-bytes@6"],
  ],
  "text that looks like markup": [
    ["<a>1 < 2 <3 ]]></a>", "<a>1 &lt; 2 &lt;3 ]]&gt;</a>", "invalid-name@5 invalid-attribute@9 invalid-markup@12"],
    ["<a>Jo <jo@example.com></a>", "<a>Jo &lt;jo@example.com&gt;</a>", "invalid-attribute@6"],
    ["<a>x <y and z</a>", "<a>x &lt;y and z</a>", "invalid-attribute@5"],
  ],
  "the prolog": [
    [bytes("\r\n", declaration("cp1251"), "<a>", 0xe9, "</a>"), "<a>й</a>", "misplaced-declaration@2"],
    [bytes("1f < x\n", declaration("cp1251"), "<a>", 0xe9, "</a>"), "<a>й</a>", "outside-root@0 misplaced-declaration@7"],
    [bytes("<?xml encoding=cp1251><a>", 0xe9, "</a>"), "<a>й</a>", "invalid-declaration@0"],
    [`${declaration("utf-16")}<a>é</a>`, "<a>é</a>", "encoding-mismatch@0"],
    [utf16(`${declaration("utf-8")}<a>é</a>`), "<a>é</a>", "encoding-mismatch@0"],
    [`${declaration("klingon")}<a>é</a>`, "<a>é</a>", "unsupported-encoding@0"],
    [`${declaration("ascii")}<a>éé</a>`, "<a>éé</a>", "invalid-bytes@41"],
    [`<br/><b>Notice</b>: x${declaration("utf-8")}<a/>`, "<br></br><b>Notice</b><a></a>", "outside-root@5 outside-root@18 outside-root@21 outside-root@59"],
    [bytes("<br>x", declaration("cp1251"), "<a>", 0xe9, "</a>"), "<br>x</br><a>й</a>", "misplaced-declaration@5 mismatched-tag@5 outside-root@44"],
    ["<!doctype html><a/>", "<a></a>", "invalid-markup@2"],
    ['<!DOCTYPE a [<!ENTITY e "x"><!BAD>]><a>&e;</a>', "<a>x</a>", "invalid-doctype@28"],
    ["<a/>\n0\0<b/>", "<a></a><b></b>", "outside-root@5 outside-root@7"],
  ],
  attributes: [
    ["<a k=1 j=it's/>", `<a j="it's" k="1"></a>`, "invalid-attribute@5 invalid-attribute@9"],
    ["<a k=http://x/y>z</a>", '<a k="http://x/y">z</a>', "invalid-attribute@5"],
    ['<a k j="1"i="<\t>"/>', '<a i="&lt; &gt;" j="1" k=""></a>', "invalid-attribute@4 invalid-attribute@10 invalid-attribute@13"],
    ['<a k="1" k="2"/>', '<a k="1"></a>', "duplicate-attribute@9"],
    ['<a 1k="1" xmlns:p=""/>', "<a></a>", "invalid-name@3 invalid-namespace@10"],
    ['<!DOCTYPE a [<!ATTLIST a k ID #IMPLIED j CDATA "2">]><a k=" & "/>', '<a j="2" k="&amp;"></a>', "invalid-reference@60"],
  ],
  "end tags": [
    ["<a><b>1<c>2</a>", "<a><b>1<c>2</c></b></a>", "mismatched-tag@11 mismatched-tag@11"],
    ["<a>1</b>2</a></a>", "<a>12</a>", "mismatched-tag@4 mismatched-tag@13"],
    ["<a><B>1</b>2</a>", "<a><B>1</B>2</a>", "mismatched-tag@7"],
    ["<a><b></ b><c></c k></a>", "<a><b></b><c></c></a>", "invalid-name@8 invalid-markup@18"],
    ["<a><b></b</a>", "<a><b></b></a>", "invalid-markup@9"],
  ],
};

describe.each(Object.entries(CASES))("mends %s", (_, cases) => {
  test.each(cases)("%#: %j", async (input, form, expected) => {
    const { events, warnings, error } = await parse(input, { parser, positions: true });
    const found = warnings.map(({ code, offset }) => `${code}@${offset}`).join(" ");
    expect([canonical(events), found, error]).toEqual([form, expected, undefined]);
  });
});

test.each(FAULTS)("the strict error for %j offers lenient() just if that mends it", async (xml, code) => {
  const offered = (await errorOf(xml)).message.includes("lenient()");
  const { warnings, error } = await parse(xml, { parser });
  expect(error?.code).toBe(offered ? undefined : code);
  if (offered) expect(warnings.map((warning) => warning.code)).toContain(code);
  expect(JSON.stringify([warnings, error?.message])).not.toContain("lenient()");
});

test("a fault in the dtd option is the caller's, and is neither mended nor said to be", async () => {
  const dtd = '<!ENTITY e "&">';
  expect((await errorOf("<a/>", { dtd })).message).not.toContain("lenient()");
  expect(await errorOf("<a/>", { dtd, parser })).toMatchObject({ code: "invalid-reference" });
});

test("the same selectors make the records, and a prefixed name is not taken for a bare one", async () => {
  const item = element("item", { id: attr("id").int(), title: text("title"), show: text("itunes:title") });
  const feed = "<rss><item id=1><itunes:title>S</itunes:title><title>Q&A</item></rss>";
  for (const { chunks } of chunkings(feed)) {
    expect(await records(chunks, item, { parser }).toArray()).toEqual([{ id: 1, title: "Q&A", show: "S" }]);
  }
});

test("a large feed is mended alike whole and in chunks", async () => {
  const faults = sized(10, 150);
  const good = '<i k="1"><t>text</t></i>\n'.repeat(20);
  const feed = `${declaration("ascii")}<r>${`${good}<i k=2><t>a & b&nbsp;<p:b></t></i>`.repeat(faults)}${good}<i>é</i>${good}</r>`;
  for (const xml of [feed, feed.replace("ascii", "utf-8")]) {
    const { warnings, error } = await parse(xml, { parser });
    expect([warnings.length, error]).toEqual([faults * 5 + Number(xml === feed), undefined]);
  }
});

test("a warning has a line, a column and a path", async () => {
  const { warnings } = await parse("<a>\n<b>é & </b></a>", { parser });
  expect(warnings).toMatchObject([{ line: 2, column: 6, offset: 10, path: "/a/b" }]);
});

test("an undeclared prefix gets a namespace of its own, up to its element's end", async () => {
  const { events, warnings } = await parse('<a><p:b q:k="" p:k=""><p:b/></p:b><p:b xmlns:p="u"/><p:b/></a>', {
    parser,
  });
  const [p, q] = ["urn:xmlsift:undeclared:p", "urn:xmlsift:undeclared:q"];
  const opens = events.filter((event) => event.type === "open");
  expect(opens.map(({ namespace }) => namespace)).toEqual(["", p, p, "u", p]);
  expect(opens[1].attributes.map(({ namespace }) => namespace)).toEqual([q, p]);
  expect(warnings.map(({ code }) => code)).toEqual(Array(3).fill("undeclared-prefix"));
});

test("a refused tag leaves no declaration behind", async () => {
  const events = await eventsOf('<a><xmlns:b xmlns="u"/><c/></a>', { parser });
  expect(events.at(-2)).toMatchObject({ name: "c", namespace: "" });
});

test("a comment with two hyphens is kept, in a form that can be written", async () => {
  expect((await eventsOf("<a><!-- x -- y ---></a>", { parser }))[1]).toEqual({ type: "comment", text: " x - - y - " });
});

test("a declaration is an event only where it is the first", async () => {
  const types = async (start: string): Promise<string[]> =>
    (await eventsOf(`${start}${declaration("utf-8")}<a/>`, { parser })).map(({ type }) => type);
  expect(await types("junk ")).toEqual(["declaration", "open", "close"]);
  expect(await types("<!--c-->")).toEqual(["comment", "open", "close"]);
});

test("an entity that may be in an unread DTD, and is not HTML's, stays an event", async () => {
  expect(await eventsOf('<!DOCTYPE a SYSTEM "a"><a>&far;</a>', { parser })).toContainEqual({
    type: "entity",
    name: "far",
  });
});

test.each(["", "<i>2", "<i k=1", "<i k='>", "<i><![CDATA[2", "<!-- -- ", "</r"])(
  "input that is cut off at %j is an error, after what was complete",
  async (tail) => {
    const { events, error } = await parse(`<r><i>&</i>${tail}`, { parser });
    expect(canonical(events.slice(0, 4))).toBe("<r><i>&amp;</i>");
    expect([events.filter(({ type }) => type === "close").length, error?.code]).toEqual([1, "unexpected-end"]);
  },
);

test("input that is all junk has no root", async () => {
  expect(await errorOf('{"error": 404}', { parser })).toMatchObject({ code: "unexpected-end" });
});

test("the documents modes hold", async () => {
  expect(await formOf("&<a k=1/>\x01<", { parser, documents: "fragment" }).catch(({ code }) => code)).toBe(
    "unexpected-end",
  );
  expect(await formOf("&<a k=1/>\x01x", { parser, documents: "fragment" })).toBe('&amp;<a k="1"></a>x');
  expect(await formOf("<a k=1/><b/>", { parser, documents: "first" })).toBe('<a k="1"></a>');
  expect((await parse("<a/><b k=1/>", { parser, documents: "multiple" })).warnings).toHaveLength(1);
});

test("limits hold for mended tags", async () => {
  const limitOf = async (xml: string, limits: object): Promise<unknown> => errorOf(xml, { parser, limits });
  expect(await limitOf("<a i j k/>", { attributes: 2 })).toMatchObject({ limit: "attributes" });
  expect(await limitOf("<a k><a k/></a>", { depth: 1 })).toMatchObject({ limit: "depth" });
  expect(await limitOf(`<a k=${"x".repeat(40)}/>`, { tokenBytes: 40 })).toMatchObject({ limit: "tokenBytes" });
});

test("one construct reports a bounded number of repairs, and has them all made", async () => {
  const { events, warnings } = await outcome([`<a k="${"& ".repeat(5000)}"/>`], { parser });
  expect(events[0]).toMatchObject({ attributes: [{ value: "& ".repeat(5000) }] });
  expect(warnings).toHaveLength(1000);
});
