// Needs bzip2, xz, zstd and 7z.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { commandPath, Folder, lines, resultOf, serve, success, useCommand } from "../cli/support.ts";

useCommand();

const VALUES = Array.from({ length: 300_000 }, (_, n) => String(n));
const XML = `<r>${VALUES.map((value) => `<i>${value}</i>`).join("")}</r>`;
const ALL = success(VALUES.map((value) => `"${value}"\n`).join(""));

function packed(tool: string): Buffer {
  if (tool !== "7z") return execFileSync(tool, ["-1"], { input: XML, maxBuffer: XML.length });
  const folder = new Folder({ "a.xml": XML });
  execFileSync("7z", ["a", "-mx1", "a.7z", "a.xml"], { cwd: folder.path });
  return readFileSync(join(folder.path, "a.7z"));
}

test.each(["bzip2", "xz", "zstd", "7z"])("%s is read from a file, a pipe and a URL, and fails if cut", async (tool) => {
  const bytes = packed(tool);
  const name = "-a; $(touch ran) *";
  const folder = new Folder({ [name]: bytes, cut: bytes.subarray(0, -3) });
  for (const input of [name, "-", await serve((_, response) => response.end(bytes))]) {
    expect(await folder.run(["select", "i", "--", input], bytes)).toEqual(ALL);
  }
  expect(await folder.run("select i --limit 1", bytes)).toEqual(success('"0"\n'));
  expect(await folder.run("check cut")).toMatchObject({ status: 1, err: expect.stringContaining(`${tool} failed`) });
  expect((await folder.run("format cut -o cut")).status).toBe(2);
  expect([folder.list(), folder.leftovers()]).toEqual([[name, "cut"], []]);
});

test("the members of a 7z archive are named with --entry", async () => {
  const folder = new Folder({ "é*.xml": "<r><i>1</i></r>", "éa.xml": "<r><i>2</i></r>" });
  const options = { cwd: folder.path, env: { ...process.env, LC_ALL: "C.UTF-8" } };
  execFileSync("7z", ["a", "a.7z", "*.xml"], options);
  execFileSync("7z", ["a", "-psecret", "locked.7z", "éa.xml"], options);
  expect(lines((await folder.run("check a.7z")).err).slice(1)).toEqual(["  é*.xml", "  éa.xml"]);
  expect(await folder.run("select i a.7z --entry é*.xml")).toEqual(success('"1"\n'));
  expect(await folder.run("merge a.7z --entry *.xml")).toEqual(success("<r><i>1</i><i>2</i></r>\n"));
  expect(await folder.run("check locked.7z")).toMatchObject({ status: 1, err: expect.stringContaining("password") });
});

test("diff compares one record of 5 million elements in a small heap", async () => {
  const record = (last: string) => `<r id="1">${"<a/>".repeat(5e6)}${last}</r>`;
  const folder = new Folder({ a: record(""), b: record("<b/>") });
  const args = ["--max-old-space-size=64", commandPath(), "diff", "r", "-k", "@id", "a", "b"];
  expect(await resultOf(folder.spawn(process.execPath, args))).toEqual({ status: 1, out: "changed\t1\n", err: "" });
});
