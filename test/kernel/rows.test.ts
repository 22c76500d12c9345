// The kernel writes the rows of `select` straight from its hits. These tests hold it to the path without it.
import fc from "fast-check";
import { afterEach, beforeEach, expect, test } from "vitest";
import { taskFor } from "../../src/cli/commands/select.ts";
import { ROOM_FOR_HITS, RowBuffer } from "../../src/cli/output/buffer.ts";
import { createStage } from "../../src/cli/rows/task.ts";
import { policy } from "../../src/kernel/instance.ts";
import { results } from "../../src/stream/results.ts";
import { sized } from "../support/size.ts";

const usualPolicy = { ...policy };
let written = 0;

beforeEach(() => {
  const { rowsOfHits } = RowBuffer.prototype;
  written = 0;
  RowBuffer.prototype.rowsOfHits = function (...args) {
    const start = this.flush();
    const count = rowsOfHits.apply(this, args);
    // The buffer may have grown for earlier rows, so a write past the kernel's room need not fail by itself.
    expect(this.flush() - start).toBeLessThanOrEqual(ROOM_FOR_HITS);
    written += count;
    return count;
  };
  return () => {
    RowBuffer.prototype.rowsOfHits = rowsOfHits;
  };
});
afterEach(() => void Object.assign(policy, usualPolicy));

/** All that the command would report: the rows, the warnings, the tally, and any error. */
async function run(usesKernel: boolean, xml: string, path: string, flags, { size = 1e9, limits = {} } = {}) {
  Object.assign(policy, usesKernel ? { afterBytes: 0, fromBytes: 1 } : { afterBytes: Infinity, fromBytes: Infinity });
  const outcome = { rows: "", count: 0, warnings: [], error: undefined };
  const options = { limits, onWarning: ({ message }) => void outcome.warnings.push(message) };
  const stage = createStage(taskFor(path, { escapeFormulas: true, ...flags }), options, '=a,"b".xml');
  const bytes = Buffer.from(xml);
  const chunks = Array.from({ length: Math.ceil(bytes.length / size) }, (_, n) =>
    bytes.subarray(n * size, (n + 1) * size),
  );
  try {
    for await (const { bytes, count } of results(chunks, options, () => stage)) {
      outcome.rows += Buffer.from(bytes).toString();
      outcome.count += count;
    }
  } catch (error) {
    outcome.error = error.message;
  }
  return { ...outcome, tally: stage.tally };
}

async function bothWays(xml: string, path: string, flags, how = {}) {
  const expected = await run(false, xml, path, flags, how);
  expect(await run(true, xml, path, flags, how)).toEqual(expected);
  return expected;
}

const TEXTS = [
  "",
  "x",
  "x",
  "12",
  "-1.50",
  "-",
  "=1",
  " y",
  "a,b",
  "\t",
  '"\\',
  "€😀",
  "＝1",
  "&amp;&#13;",
  "\r\n",
  "&f;",
];
const MARKUP = ["<![CDATA[]]>", '<![CDATA[&"\r]]>', "<!---->", "sixteen bytes and then some more"];
const texts = fc.constantFrom(...TEXTS);
const { content } = fc.letrec((tie) => ({
  content: fc
    .array(fc.oneof({ maxDepth: 2 }, texts, fc.constantFrom(...MARKUP), tie("element"), tie("element")), {
      maxLength: 3,
    })
    .map((parts) => parts.join("")),
  element: fc
    .tuple(fc.constantFrom("a", "b"), fc.option(texts, { freq: 2 }), tie("content"))
    .map(([name, k, inner]) => `<${name}${k === null ? "" : ` k='${k}'`}>${inner}</${name}>`),
}));
const documents = fc.array(content, { minLength: 1, maxLength: 6 }).map((records) => {
  const all = records.map((inner, n) => `<i n="${n}">${inner}</i>\n`).join("");
  return `<!DOCTYPE r [<!ENTITY f "f"><!ATTLIST b d CDATA "&quot;">]><r>${all.repeat(5)}</r>`;
});
const FIELDS = [
  "all=.",
  "a",
  "b/@k",
  "b/@d",
  "either=a|b",
  "as[]=.//a",
  "ks[]=.//*/@k",
  "n=int(@n)",
  "é\"=a[@k='x']",
  "none",
];
const flags = fc.record({
  field: fc.shuffledSubarray(FIELDS, { minLength: 1, maxLength: 4 }),
  format: fc.constantFrom("ndjson", "json", "csv", "tsv"),
  sourceField: fc.constantFrom(undefined, "file"),
  escapeFormulas: fc.boolean(),
  limit: fc.constantFrom(undefined, undefined, 9),
});

test("rows, warnings and errors are the same with the kernel and without", async () => {
  let rows = 0;
  const paths = fc.constantFrom("i", "i", "i[@n != 1]", "i|a");
  const how = fc.record({ size: fc.constantFrom(200, 1e9), limits: fc.constantFrom({}, {}, { recordBytes: 900 }) });
  const holds = fc.asyncProperty(documents, paths, flags, how, async (...args) => {
    rows += (await bothWays(...args)).count;
  });
  await fc.assert(holds, { seed: 1, numRuns: sized(400, 5000) });
  expect(written / rows).toBeGreaterThan(0.2);
});

const rowsWith = (values: string[]): string => `<r>${values.map((value) => `<i>${value}</i>`).join("")}</r>`;
const USUAL = Array(8).fill("<a>1</a>");

test("a number is copied only where JavaScript would print it so", async () => {
  const digits = fc.string({ unit: fc.constantFrom(..."00019"), maxLength: 17, size: "max" });
  const numbers = fc
    .tuple(
      fc.constantFrom("", "", "-", "+", " "),
      fc.oneof(fc.constant("0"), digits),
      fc.constantFrom("", ".", "."),
      digits,
    )
    .map((parts) => parts.join(""));
  const edges = ["-0", "-0.0", "0.000001", "0.0000001", "999999999999999", "9007199254740993", "1.", "1e3", "1.10", ""];
  const fields = fc.constantFrom("n=number(a)", "n[]=number(a)", "n=int(a)");
  const holds = fc.asyncProperty(numbers, fields, fc.constantFrom("ndjson", "csv"), async (number, field, format) => {
    await bothWays(rowsWith([...USUAL, `<a>${number}</a>`, ...USUAL]), "i", { field: [field], format });
  });
  const examples = edges.flatMap((edge) => ["number", "int"].map((type) => [edge, `n=${type}(a)`, "ndjson"]));
  await fc.assert(holds, { seed: 2, numRuns: sized(400, 5000), examples });
  expect(written).toBeGreaterThan(2000);
});

test("a field that repeats only in a row of the kernel's is reported", async () => {
  const { tally } = await bothWays(rowsWith([...USUAL, "<a>1</a><a>2</a>", ...USUAL]), "i", { field: ["a"] });
  expect(tally.fields[0].repeated).toBe(true);
  expect(written).toBeGreaterThan(12);
});

test("a record over the limit is an error", async () => {
  const xml = rowsWith([...USUAL, `<a>${"x".repeat(3000)}</a>`, ...USUAL]);
  const { count, error } = await bothWays(xml, "i", { field: ["a"] }, { limits: { recordBytes: 2000 } });
  expect(count).toBe(USUAL.length);
  expect(error).toContain("recordBytes");
});

test.each(["ndjson", "csv"])("a row that outgrows the kernel's room is whole in %s", async (format) => {
  const nested = (length) => `${"<a>".repeat(100)}${'"'.repeat(length)}${"</a>".repeat(100)}`;
  const small = Array(12).fill(nested(1));
  const { rows } = await bothWays(rowsWith([...small, nested(45_000), ...small]), "i", { field: ["a[]=.//a"], format });
  expect(rows.length).toBeGreaterThan(9e6);
  expect(written).toBeGreaterThan(0);
});

test("more fields, or longer keys, than the kernel has room for are written all the same", async () => {
  for (const field of [Array.from({ length: 3000 }, (_, n) => `k${n}=a`), [`${"k".repeat(70_000)}=a`]]) {
    expect((await bothWays(rowsWith(USUAL), "i", { field })).count).toBe(USUAL.length);
  }
});
