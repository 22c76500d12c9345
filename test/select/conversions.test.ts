import { describe, expect, test, vi } from "vitest";
import { attr, element, recordsSync, type Selector, text } from "xmlsift";
import { random } from "../support/chunks.ts";
import { all, one, sift } from "./support.ts";

type Method = "number" | "int" | "bigint" | "boolean" | "date";

/** Converts a value as text, as CDATA and as an attribute, in a field and at the top, and requires one result. */
async function convert(method: Method, value: string): Promise<unknown> {
  const xml = `<r><a><t>${value}</t></a><b><t><![CDATA[${value}]]></t></b><c t="${value}"/><d>${value}</d></r>`;
  const apply = (selector: Selector<string>): Selector<unknown> => selector[method]();
  const inField = await sift(xml, element("a|b|c", { value: apply(text("t|@t")) }), { skip: true });
  const atTop = await sift(xml, apply(text("d")), { skip: true });
  const results = [
    ...inField.records.map(({ value }) => value),
    ...atTop.records,
    ...[...inField.skipped, ...atTop.skipped].map(({ code }) => code),
  ];
  expect(results).toEqual(Array(4).fill(results[0]));
  return results[0];
}

describe.each<[Method, [string, unknown][], string[]]>([
  [
    "number",
    [
      ["0", 0],
      ["-0", -0],
      ["+1.50", 1.5],
      [" \n-12.25\t", -12.25],
      ["007", 7],
      [".5", 0.5],
      ["5.", 5],
      ["1E-3", 0.001],
      ["1e21", 1e21],
      ["0.12345678901234567890", 0.12345678901234568],
      ["9007199254740992", 2 ** 53],
    ],
    ["abc", "1 2", "1,5", "1.2.3", "-", ".", "--1", "0x10", "1_000", "12px", "NaN", "Infinity", "INF", "1e999", "١"],
  ],
  [
    "int",
    [
      ["42", 42],
      [" +042 ", 42],
      ["-9007199254740991", Number.MIN_SAFE_INTEGER],
    ],
    ["1.5", "1.0", "1.", "1e3", "9007199254740992", "0b1", "-"],
  ],
  [
    "bigint",
    [
      ["9007199254740993", 9007199254740993n],
      [" -01 ", -1n],
      ["+1", 1n],
    ],
    ["1.0", "0x10", "1n"],
  ],
  [
    "boolean",
    [
      ["true", true],
      [" 1 ", true],
      ["False", false],
      ["0", false],
    ],
    ["yes", "2", "truee", "01"],
  ],
])("%s", (method, good, bad) => {
  test.each(good)("reads %j", async (value, expected) => {
    expect(await convert(method, value)).toBe(expected);
  });

  test.each(bad)("refuses %j", async (value) => {
    expect(await convert(method, value)).toBe("invalid-value");
  });
});

test.each(["9007199254740993", "-9007199254740993.0"])("number refuses to round %s", async (value) => {
  expect(await convert("number", value)).toBe("invalid-value");
});

describe("date", () => {
  test.each([
    ["2024-02-29", "2024-02-29T00:00:00.000Z"],
    ["2024-02", "2024-02-01T00:00:00.000Z"],
    ["0099-01-01", "0099-01-01T00:00:00.000Z"],
    ["2024-01-15+02:00", "2024-01-14T22:00:00.000Z"],
    ["2024-01-15-05:00", "2024-01-15T05:00:00.000Z"],
    [" 2024-01-15T10:20 ", "2024-01-15T10:20:00.000Z"],
    ["2024-01-15 10:20:30", "2024-01-15T10:20:30.000Z"],
    ["2024-01-15T10:20:30.5Z", "2024-01-15T10:20:30.500Z"],
    ["2024-01-15T10:20:30,1239999-03:30", "2024-01-15T13:50:30.123Z"],
    ["2024-01-15T10:20:30+0530", "2024-01-15T04:50:30.000Z"],
    ["2024-01-15T10:20:30+01", "2024-01-15T09:20:30.000Z"],
    ["2024-12-31T24:00:00", "2025-01-01T00:00:00.000Z"],
    ["2016-12-31T23:59:60Z", "2017-01-01T00:00:00.000Z"],
    ["20240115T102030Z", "2024-01-15T10:20:30.000Z"],
    ["Mon, 15 Jan 2024 10:20:30 GMT", "2024-01-15T10:20:30.000Z"],
    ["Mon, 15 Jan 2024 10:20:30 -0800", "2024-01-15T18:20:30.000Z"],
    ["Mon,  5 Feb 2024 10:20:30 +0100 (CET)", "2024-02-05T09:20:30.000Z"],
    ["15 Jan 24 10:20 EST", "2024-01-15T15:20:00.000Z"],
    ["15 jul 99 10:20 PDT", "1999-07-15T17:20:00.000Z"],
    ["Sunday, 1 September 2024 9:05:00", "2024-09-01T09:05:00.000Z"],
    ["15 Jan 2024", "2024-01-15T00:00:00.000Z"],
  ])("reads %j, whatever the local zone", async (value, expected) => {
    vi.stubEnv("TZ", "Asia/Tokyo");
    const date = await convert("date", value).finally(vi.unstubAllEnvs);
    expect(date).toEqual(new Date(expected));
  });

  test.each([
    "2023-02-29",
    "2024-13-01",
    "2024-00-10",
    "2024-01-15T25:00",
    "2024-01-15T24:00:01",
    "2024-01-15T10:60",
    "2024-01-15T10:20+25:00",
    "01/02/2024",
    "1705314030",
    "31 Apr 2024",
    "15 Foo 2024",
    "15 Jan 2024 10:20 XYZ",
    "yesterday",
  ])("refuses %j", async (value) => {
    expect(await convert("date", value)).toBe("invalid-value");
  });
});

test.each<Method>(["number", "int", "bigint", "boolean", "date"])("for %s, empty counts as missing", async (method) => {
  const [t, k] = [text("t")[method](), attr("k")[method]()] as Selector<unknown>[];
  const record = element("a", { o: t.optional(), d: t.default("d"), m: t.many(), k: k.optional() });
  expect(await one('<a k=""><t/><t> \n</t></a>', record)).toStrictEqual({ d: "d", m: [] });
  expect((await sift("<a><t/></a>", element("a", { t }))).error).toMatchObject({ code: "missing-field" });
});

test("trim keeps an empty value, and nothing is converted unasked", async () => {
  const xml = "<r><t> a b\n</t><t> </t><t>007</t><t>true</t></r>";
  expect(await all(xml, text("t").trim().default("d"))).toEqual(["a b", "", "007", "true"]);
});

test("digits may be written as references", async () => {
  const record = element("a", { t: text("t").int(), k: attr("k").number() });
  expect(await one('<a k="1&#46;5"><t>&#49;2</t></a>', record)).toEqual({ t: 12, k: 1.5 });
});

test("numbers that are read from bytes equal Number()", () => {
  const next = random(7);
  const digits = (most: number): string =>
    Array.from({ length: 1 + Math.floor(next() * most) }, () => Math.floor(next() * 10)).join("");
  const sign = (): string => (next() < 0.3 ? "-" : "");
  const rows = Array.from({ length: 20_000 }, () => [sign() + digits(15), `${sign()}${digits(9)}.${digits(12)}`]);
  const xml = `<r>${rows.map(([i, n]) => `<a i="${i}" n="${n}"><i>${i}</i><n>${n}</n></a>`).join("")}</r>`;
  const record = element("a", {
    ai: attr("i").int(),
    an: attr("n").number(),
    i: text("i").int(),
    n: text("n").number(),
  });
  const read = Array.from(recordsSync(xml, record), Object.values);
  expect(read).toEqual(rows.map((row) => [...row, ...row].map(Number)));
});
