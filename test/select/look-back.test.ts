import { expect, test } from "vitest";
import { attr, attrs, element, onClose, recordsSync, text } from "xmlsift";
import { all, failure, one, sift } from "./support.ts";

const FEED = `<feed version="2"><owner><name>Ada</name></owner>
  <channel id="a" lang="en"><title>A</title><tag>x</tag>
    <item><title>1</title></item><tag>y</tag><item><title>2</title></item>
  </channel>
  <channel id="b"><item><title>3</title></item><title>B</title><item><title>4</title></item></channel>
</feed>`;

const each = async (field: Parameters<typeof onClose>[0], xml = FEED): Promise<unknown[]> =>
  (await all(xml, element("item", { field }))).map(({ field }) => field);

test.each([
  ["an ancestor's attribute", attr("../@id"), ["a", "a", "b", "b"]],
  ["one that only some ancestors have", attr("../@lang").default("-"), ["en", "en", "-", "-"]],
  ["two levels up", attr("../../@version").int(), [2, 2, 2, 2]],
  ["an absolute attribute", attr("/feed/@version"), ["2", "2", "2", "2"]],
  ["absolute text", text("/feed/owner/name"), ["Ada", "Ada", "Ada", "Ada"]],
  ["only what had been read when the record opened", text("../title").optional(), ["A", "A", undefined, "B"]],
  ["all that had been read", text("../tag").many(), [["x"], ["x", "y"], [], []]],
  ["the first in the document", text("/feed/channel/title"), ["A", "A", "A", "A"]],
  ["a record", element("../../owner", { name: text("name") }), Array(4).fill({ name: "Ada" })],
  ["a parent's attributes", attrs("..").map(Object.keys), [["id", "lang"], ["id", "lang"], ["id"], ["id"]]],
  ["the root's attributes", attrs("/feed"), Array(4).fill({ version: "2" })],
  ["earlier records", text("../item/title").many(), [[], ["1"], [], ["3"]]],
  ["a union, in document order", text("title|../title").many(), [["A", "1"], ["A", "2"], ["3"], ["B", "4"]]],
  ["the first of a union", text("title|../title"), ["A", "A", "3", "B"]],
  ["nothing above the root", attr("../../../@id").optional(), Array(4).fill(undefined)],
  [
    "with its place",
    onClose(attr("../@id"), (_, { line, name }) => name + line),
    ["channel2", "channel2", "channel5", "channel5"],
  ],
])("a field can look back for %s", async (_, field, expected) => {
  expect(await each(field)).toEqual(expected);
});

test("a nested record looks up from its own element", async () => {
  const title = element("title", { text: text(), own: attr("../@id").optional(), channel: attr("../../@id") });
  expect((await each(title))[0]).toStrictEqual({ text: "1", channel: "a" });
});

test("each level of a recursive document has its own parent", async () => {
  const node = element("n", { id: attr("id"), parent: attr("../@id").default("-") });
  const found = await all('<n id="1"><n id="2"><n id="3"/></n><n id="4"/></n>', node);
  expect(found.map(({ id, parent }) => id + parent)).toEqual(["32", "21", "41", "1-"]);
});

test("each document has its own absolute values", async () => {
  const item = element("i", { v: attr("/r/@v").optional() });
  expect(await all('<r v="1"><i/></r><r><i/></r><r v="3"><i/></r>', item, { documents: "multiple" })).toEqual([
    { v: "1" },
    {},
    { v: "3" },
  ]);
});

test("a value that is missing or bad fails only the records that want it", async () => {
  const xml = '<r><x n="bad"><y/></x><g n="1"><i/></g>\n<g n="bad"><i/></g>\n<g><i/></g></r>';
  expect(await sift(xml, element("i", { n: attr("../@n").int() }), { skip: true })).toMatchObject({
    records: [{ n: 1 }],
    skipped: [
      { code: "invalid-value", field: "n", line: 2 },
      { code: "missing-field", field: "n", line: 3 },
    ],
  });
});

test("what a function throws is fatal only once a record wants the value", async () => {
  const boom = new Error("boom");
  const n = attr("../@n").map((value) => {
    if (value === "bad") throw boom;
    return value;
  });
  expect(await one('<r n="bad"><g n="1"><i/></g></r>', element("i", { n }))).toEqual({ n: "1" });
  expect(await failure('<r n="bad"><i/></r>', element("i", { n }), { skip: true })).toBe(boom);
});

test("only the values that are named are kept, and they end with their parent", () => {
  const group = `<g><title>T</title><other>${"x".repeat(2000)}</other><i/></g>`;
  const found = recordsSync(`<r>${group.repeat(500)}</r>`, element("i", { title: text("../title") }), {
    limits: { recordBytes: 100 },
  });
  expect([...found]).toEqual(Array(500).fill({ title: "T" }));
});

test.each([
  ["../t", { line: 2, column: 1, path: "/r/g" }],
  ["/r/g/t", { line: 1, column: 1 }],
])("what is kept for %s counts toward recordBytes", async (path, place) => {
  const xml = `<r>\n<g>\n${"<t>0123456789</t>".repeat(20)}<i/></g></r>`;
  const error = await failure(xml, element("i", { t: text(path).many() }), { limits: { recordBytes: 100 } });
  expect(error).toMatchObject({ limit: "recordBytes", ...place });
});

test("an ancestor's text, or a search of the whole document, is refused", () => {
  for (const build of [() => text(".."), () => element("../..", {}), () => element("a", { b: text("//b") })]) {
    expect(build).toThrow(SyntaxError);
  }
});

test.each([
  ["<r><g><a>1</a><b>2</b><i/></g></r>", text("../a|/r/g/b").many(), ["1", "2"]],
  ["<r><k>K</k><i/></r>", text("../k|/r/k").many(), ["K"]],
  ['<r v="1"><i/></r>', attr("../../r/@v"), "1"],
])(
  "routes from different ancestors make one list in document order, and the document is one: %s",
  async (xml, field, value) => {
    expect(await one(xml, element("i", { field }))).toEqual({ field: value });
  },
);

test("each record has its own copy of a looked-back object, unless a user's function made it", () => {
  const made = {};
  const owner = element("../o", { names: text("n").many(), at: attr("at").date() });
  const item = element("i", { owner, own: attrs(".."), made: text("../o").map(() => made) });
  const [first, second] = recordsSync('<r k="1"><o at="2024-01-01"><n>a</n></o><i/><i/></r>', item);
  first.owner.names.push("b");
  first.owner.at.setTime(0);
  first.own.k = "2";
  expect(second).toEqual({ owner: { names: ["a"], at: new Date("2024-01-01") }, own: { k: "1" }, made });
  expect(second.made).toBe(made);
});
