import { beforeAll, describe, expect, test } from "vitest";
import { check, ROOT, type Verdict } from "./check.ts";
import { allExamples, type Example, examplesIn, instrument } from "./examples.ts";

const examples = allExamples(ROOT);
const [illTyped, throwing, stuck, misprinting] = [
  'import { text } from "xmlsift"; const n: number = text("a");',
  'Promise.reject(new Error("nobody waits for this"));',
  "await new Promise(() => {});",
  "console.log(1 + 1); // 3",
].map((code): Example => ({ file: "bad.md", line: 10, code }));

const verdicts = new Map<Example, Verdict>();
beforeAll(async () => {
  const all = [...examples, illTyped, throwing, stuck, misprinting];
  for (const [n, verdict] of (await check(all)).entries()) verdicts.set(all[n], verdict);
}, 300_000);

for (const example of examples) {
  test(`the example at ${example.file}:${example.line} compiles, runs and prints what it says`, () => {
    const { errors, printed, expected } = verdicts.get(example) as Verdict;
    expect(errors).toEqual([]);
    expect(printed).toEqual(expected);
  });
}

describe("the check itself", () => {
  test("finds examples in pages and in the source", () => {
    expect(examples.map(({ file }) => file.slice(-3))).toEqual(expect.arrayContaining([".md", ".ts"]));
    expect(examplesIn("a.ts", "/**\n * ```ts\n * a;\n *\n *   b;\n * ```\n */")).toEqual([
      { file: "a.ts", line: 2, code: "a;\n\n  b;" },
    ]);
  });

  test("reads expected lines after a call, or after the loop that it ends", () => {
    const code =
      "console.log(a); // 1\n//  2\n\n// no\nfor (;;) {\n  console.log(b);\n}\n// 3\nconsole.log(c);\n\n// no";
    expect(instrument(code).expected).toEqual({ 1: ["1", " 2"], 6: ["3"] });
  });

  test("catches bad examples", () => {
    expect(verdicts.get(illTyped)?.errors).toEqual([expect.stringMatching(/^bad.md:11: TS2322/)]);
    expect(verdicts.get(throwing)?.errors).toEqual([expect.stringContaining("nobody waits")]);
    expect(verdicts.get(stuck)?.errors).toEqual([expect.stringContaining("never comes")]);
    expect(verdicts.get(misprinting)).toEqual({ errors: [], printed: { 1: ["2"] }, expected: { 1: ["3"] } });
  });
});
