import { expect, test } from "vitest";
import { Folder, lines, type Result, success, useCommand } from "./support.ts";

useCommand();

function diff(old: string, fresh: string, keys = "--key @id"): Promise<Result> {
  const root = (content: string) => `<r xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">${content}</r>`;
  return new Folder({ "a.xml": root(old), "b.xml": root(fresh) }).run(`diff i ${keys} a.xml b.xml`);
}

/** Compares pairs of contents in one run, each as a record of its own. */
function diffPairs(pairs: string[][]): Promise<Result> {
  const side = (n: number) => pairs.map((pair, id) => `<i id="${id}">${pair[n]}</i>`).join("");
  return diff(side(0), side(1));
}

test("lists the records added, changed and removed, and not those moved", async () => {
  const result = await diff('<i id="1"/><i id="2">a</i><i id="3"/>', '<i id="4"/><i id="2">b</i><i id="1"/>');
  expect(result).toEqual({ status: 1, out: "added\t4\nchanged\t2\nremoved\t3\n", err: "" });
});

test("spelling is no change", async () => {
  const pairs = [
    ["<a/><b/>", "\n  <a></a>\n  <b/>\n"],
    [`<a k="1" v="2"/>`, "<a v='2' k='1'/>"],
    ["&lt;é", "<![CDATA[<]]>&#233;"],
    ["ab", "a<!-- note -->b"],
    ['<p:a xmlns:p="u"/>', '<a xmlns="u"/>'],
  ];
  expect(await diffPairs(pairs)).toEqual(success(""));
});

test("meaning is a change", async () => {
  const pairs = [
    ["<a/><b/>", "<b/><a/>"],
    ["<a/><b/>", "<a><b/></a>"],
    ["a", "a "],
    ["", " "],
    ['<a k="1"/>', '<a k="2"/>'],
    ['<a xmlns="u"/>', '<a xmlns="v"/>'],
    ["<b>a</b> <b>b</b>", "<b>a</b><b>b</b>"],
    ['<a xml:space="preserve">\n<b/></a>', '<a xml:space="preserve"><b/></a>'],
  ];
  expect(lines((await diffPairs(pairs)).out)).toEqual(pairs.map((_, id) => `changed\t${id}`));
});

test("a record with xsi:nil is compared like any other", async () => {
  const { out } = await diff('<i id="1" xsi:nil="true"/><i id="2">a</i>', '<i id="2" xsi:nil="true"/>');
  expect(out).toBe("changed\t2\nremoved\t1\n");
});

test("several keys are told apart, whatever they hold", async () => {
  const { out } = await diff('<i a="x&#9;y" b="z"/>', '<i a="x" b="y&#9;z"/>', "-k @a -k @b");
  expect(out).toBe("added\tx\ty\\tz\nremoved\tx\\ty\tz\n");
});

test.each([
  ["a repeated key", '<i id="1"/>', '<i id="1"/><i id="1"/>', /^b\.xml:1:\d+: .*key "1"/],
  ["a missing key", "<i/>", '<i id="1"/>', /^a\.xml:1:\d+: .*key "@id"/],
  ["a path that matches in neither file", "<j/>", "<j/>", /Nothing matched/],
  ["bad XML", '<i id="1"/>', "<i", /^b\.xml:1:\d+: /],
])("%s is trouble", async (_, old, fresh, message) => {
  expect(await diff(old, fresh)).toEqual({ status: 2, out: "", err: expect.stringMatching(message) });
});
