import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { type AnySelector, attr, element, text, XmlRecordError } from "xmlsift";
import { z } from "zod";
import { all, failure, one, sift } from "./support.ts";

const XML = "<a><n/><n>1</n><n> 2 </n><n>3</n></a>";
const n = text("n");
const none = text("none");
const ABSENT = Symbol("absent");

describe("in a field", () => {
  test.each<[string, AnySelector, unknown]>([
    ["an empty string is a match", n.default("d"), ""],
    ["the first that is not missing wins", n.int(), 1],
    ["a later match beats a default", n.int().default(0), 1],
    ["optional leaves the key out", none.optional(), ABSENT],
    ["default", none.default("d"), "d"],
    ["a default of null", none.default(null), null],
    ["a default of undefined", none.default(undefined), undefined],
    ["a default is converted by what follows it", none.default("7").int(), 7],
    ["and not by what precedes it", none.int().default("many"), "many"],
    ["default after optional", none.optional().default("d"), "d"],
    ["map is not called on what is missing", none.optional().map(() => "called"), ABSENT],
    ["map sees a default", none.default("d").map((value) => `${value}!`), "d!"],
    ["map may give undefined", n.map(() => undefined), undefined],
    ["map is given the value alone", n.map((...args) => args.length), 1],
    ["filter goes on to the next match", n.int().filter((value) => value > 1), 2],
    ["filter with nothing left, and optional", n.filter(() => false).optional(), ABSENT],
    ["filter with nothing left, and a default", n.filter(() => false).default("d"), "d"],
    ["many", n.many(), ["", "1", " 2 ", "3"]],
    ["many with no match", none.many(), []],
    ["many leaves out what is missing", n.int().many(), [1, 2, 3]],
    ["many takes a default for each", n.int().default(0).many(), [0, 1, 2, 3]],
    ["many keeps undefined", n.map(() => undefined).many(), Array(4).fill(undefined)],
    ["a conversion after many is for each", n.many().int(), [1, 2, 3]],
    ["so is trim", n.many().trim(), ["", "1", "2", "3"]],
    ["so is filter", n.many().filter((value) => value.length === 1), ["1", "3"]],
    ["map after many is for the array", n.many().map((values) => values.length), 4],
    ["even an empty one", none.many().map((values) => values.length), 0],
    ["optional after many leaves out an empty array", none.many().optional(), ABSENT],
    ["default after many replaces one", none.many().default(["d"]), ["d"]],
    ["and keeps any other", n.int().many().default([]), [1, 2, 3]],
  ])("%s", async (_, field, expected) => {
    expect(await one(XML, element("a", { field }))).toStrictEqual(expected === ABSENT ? {} : { field: expected });
  });

  test("a filter that leaves nothing is a missing field", async () => {
    expect(await failure(XML, element("a", { n: n.filter(() => false) }))).toMatchObject({ code: "missing-field" });
  });

  test("each record has its own array", async () => {
    const [first, second] = await all("<r><a/><a/></r>", element("a", { n: n.many() }));
    expect(first.n).not.toBe(second.n);
  });
});

describe("at the top", () => {
  test.each<[string, AnySelector, unknown[]]>([
    ["a match that is missing is skipped", n.int(), [1, 2, 3]],
    ["also when optional", n.int().optional(), [1, 2, 3]],
    ["unless there is a default", n.int().default(0), [0, 1, 2, 3]],
    ["a default is not for a document with no match", none.default("d"), []],
    ["nor for a match that a filter drops", n.filter((value) => value === "3").default("d"), ["3"]],
  ])("%s", async (_, selector, expected) => {
    expect(await all(XML, selector)).toEqual(expected);
  });
});

test("a method leaves its selector as it was", async () => {
  const base = text("n");
  const others = [base.int(), base.many(), base.optional(), base.default("d"), base.map(Number), base.filter(Boolean)];
  expect(others).not.toContain(base);
  expect(await all(XML, base)).toEqual(["", "1", " 2 ", "3"]);
});

describe.each([
  {
    library: "zod",
    schema: z.object({ id: z.string().transform(Number), tags: z.array(z.string().min(1)) }),
    short: z.string().max(1),
    pair: z.array(z.string()).length(2),
    waiting: z.string().refine(async (value) => value !== "1"),
  },
  {
    library: "valibot",
    schema: v.object({
      id: v.pipe(v.string(), v.transform(Number)),
      tags: v.array(v.pipe(v.string(), v.minLength(1))),
    }),
    short: v.pipe(v.string(), v.maxLength(1)),
    pair: v.pipe(v.array(v.string()), v.length(2)),
    waiting: v.pipeAsync(
      v.string(),
      v.checkAsync(async (value) => value !== "1"),
    ),
  },
])("validate with $library", ({ schema, short, pair, waiting }) => {
  const item = element("i", { id: attr("id"), tags: text("t").many() }).validate(schema);

  test("gives the schema's output, or an error with the field and the issues", async () => {
    const { records, error } = await sift('<r><i id="1"><t>a</t></i>\n<i id="2"><t>a</t><t/></i></r>', item);
    expect(records).toEqual([{ id: 1, tags: ["a"] }]);
    expect(error).toBeInstanceOf(XmlRecordError);
    expect(error).toMatchObject({ code: "validation-failed", field: "tags[1]", line: 2, cause: { length: 1 } });
  });

  test("checks each match before many, and the array after it", async () => {
    expect(await failure(XML, element("a", { n: n.validate(short).many() }))).toMatchObject({ field: "n[2]" });
    expect(await failure(XML, element("a", { n: n.many().validate(pair) }))).toMatchObject({ field: "n" });
  });

  test("is not applied to what is missing", async () => {
    expect(await one(XML, element("a", { n: none.validate(pair).optional() }))).toStrictEqual({});
  });

  test("may be async at the top, with onRecordError", async () => {
    expect(await sift(XML, n.validate(waiting), { waits: true, skip: true })).toMatchObject({
      records: ["", " 2 ", "3"],
      skipped: [{ code: "validation-failed", column: 8 }],
    });
  });
});
