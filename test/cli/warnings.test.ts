import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { element, recordsSync } from "xmlsift";
import { fingerprint } from "../../src/cli/fingerprint.ts";
import { Folder, lines, ROOT, success, useCommand } from "./support.ts";

useCommand();

describe("--strict", () => {
  test.each([
    ["format -o out", 1],
    ["split i -o .", 1],
    ["diff i -k . good.xml -o out", 2],
    ["check", 1],
  ])("makes a warning fail %s, which replaces nothing", async (line, status) => {
    const folder = new Folder({ out: "old", "good.xml": "<i>a</i>" });
    const result = await folder.run(`${line} - --lenient --strict`, "<i>a & b</i>");
    expect(result).toMatchObject({ status, err: expect.stringMatching(/warning: .*--strict/s) });
    expect([folder.read("out"), folder.list()]).toEqual(["old", ["good.xml", "out"]]);
  });

  test("changes nothing where there is no warning", async () => {
    expect(await new Folder().run("format --strict", "<i/>")).toEqual(success("<i/>\n"));
  });
});

describe("merge", () => {
  const released = [1, 2, 3].map((n) => join(ROOT, `test/cli/samples/version-1/stdin.part-00000${n}.xml`));

  test("joins parts of version 1", async () => {
    const shop = '<shop><shelf n="a"><item>1</item><item>2</item><item>3</item></shelf></shop>';
    const whole = `<?xml version="1.0" encoding="UTF-8"?>\n${shop}\n`;
    expect(await new Folder().run(["merge", "--strict", ...released])).toEqual(success(whole));
  });

  test("warns of parts from different splits, and not of whole splits in a row", async () => {
    const folder = new Folder({ "a.xml": "<r><i>1</i><i>2</i></r>", "b.xml": "<r><i>1</i><i>3</i></r>" });
    await Promise.all(["a", "b"].map((name) => folder.run(`split i ${name}.xml -n 1 -o parts`)));
    const { err } = await folder.run("merge parts/a.part-000001.xml parts/b.part-000002.xml");
    expect(lines(err)).toEqual([expect.stringContaining("different splits")]);
    expect(await folder.run("merge parts")).toEqual(success("<r><i>1</i><i>2</i><i>1</i><i>3</i></r>\n"));
  });
});

test("split keeps escape codes out of its parts' names", async () => {
  const folder = new Folder({ "a\x1b[2J\n.xml": "<i/>" });
  expect(await folder.run(["split", "i", "a\x1b[2J\n.xml", "-o", "p"])).toEqual(success("p/a_[2J_.part-000001.xml\n"));
  expect(folder.list("p")).toEqual(["a_[2J_.part-000001.xml"]);
});

const many = (gap) => `<a/>${gap}`.repeat(14_000);

test.each([
  ["a comment after a space", " ", " <!--c-->", true],
  ["an instruction among spaces", "  ", " <?p?> ", true],
  ["a comment after a line feed", "\n", "\n<!--c-->", true],
  ["an indented comment", "<!--c-->", "\n  <!--c-->\n", true],
  ["a space beside a comment", "<!--c-->", " <!--c-->", false],
  ["a space that has moved", "x<a/> <a/><a/>", "x<a/><a/> <a/>", false],
  ["the layout of a large record", many(""), many("\n"), true],
  ["an early space in a large record", `x<a/>${many(" ")}`, `x<a/> ${many(" ")}`, false],
  ["an early name in a large record", `<a/>${many("")}`, `<c/>${many("")}`, false],
])("diff and %s", (_, old, fresh, isSame) => {
  const [a, b] = recordsSync(`<r><b>${old}</b><b>${fresh}</b></r>`, element("b", { hash: fingerprint() }));
  expect(a.hash === b.hash).toBe(isSame);
});
