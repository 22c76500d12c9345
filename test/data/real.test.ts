import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { element, records, text } from "xmlsift";
import { lenient } from "xmlsift/lenient";
import { canonical } from "../support/canonical.ts";
import { cut, random } from "../support/chunks.ts";
import { outcome } from "../support/outcome.ts";
import { dataFile, dataText, realFiles } from "./support.ts";

const files = realFiles();

function inChunks(bytes: Uint8Array): Uint8Array[] {
  const next = random(bytes.length);
  return cut(bytes, () => 1 + Math.floor(next() * 500));
}

test("all the files are here", () => {
  expect([files.length, files.filter(({ expected }) => expected).length]).toEqual([17, 12]);
});

test.each(files.filter(({ expected }) => expected))("$file reads as expat reads it", async ({ bytes, expected }) => {
  const runs = [outcome([bytes]), outcome(inChunks(bytes)), outcome(inChunks(bytes), { parser: lenient() })];
  for (const { events, warnings, error } of await Promise.all(runs)) {
    expect([error, warnings]).toEqual([undefined, []]);
    expect({
      elements: events.filter(({ type }) => type === "open").length,
      sha256: createHash("sha256").update(canonical(events)).digest("hex"),
    }).toEqual(expected);
  }
});

test.each(files.filter(({ wellFormed }) => wellFormed))("$file has $count records", async (file) => {
  expect(await records(file.bytes, text(file.path), file.options).toArray()).toHaveLength(file.count);
});

describe("dblp-sample.xml", () => {
  const authors = (options: object): Promise<string[]> =>
    records(dataFile("real", "dblp-sample.xml"), text("author"), options).toArray();

  test("gives its authors with its DTD", async () => {
    expect(await authors({ dtd: dataText("real", "dblp.dtd") })).toContain("Thomas A. Mück");
  });

  test("without it, fails and names the entity and both options", async () => {
    const message = expect.stringMatching(/&\w+;.*dtd.*entities/);
    await expect(authors({})).rejects.toMatchObject({ code: "unresolved-entity", message });
  });
});

const FAULTS: Record<string, string> = {
  "bad-bare-ampersand-guardian.xml": "invalid-reference",
  "bad-html-entity-myanimelist.xml": "undeclared-entity",
  "bad-newline-before-declaration-postgis.xml": "misplaced-declaration",
  "bad-undeclared-latin1-uol.xml": "invalid-bytes",
};

describe.each(files.filter(({ wellFormed }) => !wellFormed))("$file", ({ file, bytes, path, count }) => {
  const item = element(path, { title: text("title"), link: text("link"), all: text() });

  test("fails when strict, and says that lenient() would read it", async () => {
    const message = expect.stringContaining("lenient()");
    await expect(records(bytes, item).toArray()).rejects.toMatchObject({ code: FAULTS[file], message });
  });

  test("gives all its items when lenient", async () => {
    const codes = new Set<string>();
    const items = await records(bytes, item, { parser: lenient(), onWarning: ({ code }) => codes.add(code) }).toArray();
    expect(items).toHaveLength(count);
    expect([...codes]).toEqual([FAULTS[file]]);
    expect(JSON.stringify(items)).not.toContain("\uFFFD");
    expect(await records(inChunks(bytes), item, { parser: lenient() }).toArray()).toEqual(items);
  });
});

test("lenient() reads undeclared Latin-1 as the encoding option would", async () => {
  const bytes = dataFile("real", "bad-undeclared-latin1-uol.xml");
  const named = await outcome([bytes], { encoding: "windows-1252" });
  expect(named.error).toBeUndefined();
  expect((await outcome([bytes], { parser: lenient() })).events).toEqual(named.events);
});
