import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { CONTACTS, Folder, lines, run, success, useCommand } from "./support.ts";

useCommand();

describe("check", () => {
  test("is silent on a good file", async () => {
    expect(await run("check", CONTACTS)).toEqual(success(""));
  });

  test("gives each bad file's place and an excerpt", async () => {
    const folder = new Folder({ "a.xml": "<r>\n  <i>東</j>\n</r>", "b.xml": "<r/>", "c.xml": "" });
    const { status, err } = await folder.run("check a.xml b.xml c.xml");
    expect(status).toBe(1);
    expect(lines(err)).toEqual([
      expect.stringMatching(/^a\.xml:2:7: Expected <\/i>/),
      "  2 |   <i>東</j>",
      "    |        ^",
      expect.stringMatching(/^c\.xml:1:1: .*empty/),
    ]);
  });

  test("cuts a long line, and shows no control character as it is", async () => {
    const { err } = await run("check", `<r>${"a".repeat(100_000)}\x1b${"b".repeat(100)}</r>`);
    expect(lines(err)[1]).toBe(`  1 | …${"a".repeat(60)}\\u001b${"b".repeat(59)}…`);
  });

  test("lists every repair of --lenient", async () => {
    const { status, err } = await run("check --lenient", `<r>${"a & b\n".repeat(30)}</r>`);
    expect(status).toBe(0);
    expect(lines(err)).toHaveLength(30);
    expect(lines(err)[29]).toMatch(/^<stdin>:30:3: warning: /);
  });
});

describe("format", () => {
  test("indents in place, but not mixed content, and a second run changes nothing", async () => {
    const folder = new Folder({ "a.xml": "<r><!--c--><a><b k='1'/></a><p>x <i>y</i></p></r>" });
    const formatted = '<r>\n  <!--c-->\n  <a>\n    <b k="1"/>\n  </a>\n  <p>x <i>y</i></p>\n</r>\n';
    expect(await folder.run("format a.xml -o a.xml")).toEqual(success(""));
    expect(folder.read("a.xml")).toBe(formatted);
    expect(await folder.run("format a.xml")).toEqual(success(formatted));
  });

  test("declares the encoding that it writes", async () => {
    const xml = Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><r>é</r>', "latin1");
    expect(await run("format", xml)).toEqual(success('<?xml version="1.0" encoding="UTF-8"?>\n<r>é</r>\n'));
  });

  test("keeps entities that it cannot replace", async () => {
    const xml = '<!DOCTYPE r SYSTEM "r.dtd">\n<r k="&a;">&b;</r>\n';
    expect(await run("format", xml)).toEqual(success(xml));
  });

  test("adds nothing to a fragment's text", async () => {
    expect(await run("format --documents fragment", "a<i/>b")).toEqual(success("a<i/>b"));
  });

  test.each(["<i>text", "<i>a &am", '<i k="1" v="é', "<!-- note", "<i><![CDATA[a]]", "<i>b</"])(
    "prints all of a file that is cut off in %s, and then the error",
    async (tail) => {
      const err = expect.stringMatching(/^<stdin>:1:\d+: .*cut off/);
      expect(await run("format", `<r><a/>${tail}`)).toEqual({ status: 1, out: `<r>\n  <a/>\n  ${tail}\n`, err });
    },
  );

  test("prints the unfinished tail of a gzip file that is cut off", async () => {
    const stored = gzipSync("<r><a/><i k='1'/></r>", { level: 0 });
    const result = await run("format", stored.subarray(0, stored.indexOf("'1'")));
    const out = "<r>\n  <a/>\n  <i k=\n";
    expect(result).toEqual({ status: 1, out, err: expect.stringContaining("gzip") });
  });
});
