import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { attr, chunks, element, onClose, type Part, parts, records, type Source, text } from "xmlsift";
import { html } from "xmlsift/lenient";
import { random } from "../support/chunks.ts";
import { numbers, repeat, sliceable, stored } from "./support.ts";

const id = attr("i/@n").int();
const list = (from: number, count: number): string => repeat(count, (n) => `\n<i n="${from + n}">some text</i>`);

async function readParts(source: Source, selector: never, ranges: Part[]): Promise<unknown[]> {
  const all: unknown[][] = [];
  for (const part of ranges) all.push(await records(source, selector, stored(part)).toArray());
  return all.flat();
}

describe("by a scan", () => {
  test("parts follow each other, and have about the size", async () => {
    const ranges = await parts(`<r>${list(0, 400)}</r>`, id, { size: 1000 }).toArray();
    expect(ranges).toHaveLength(10);
    expect([Object.keys(ranges[0]), Object.keys(ranges[9])]).toEqual([["to"], ["from"]]);
    for (const [n, { from, to }] of ranges.slice(0, -1).entries()) {
      expect(ranges[n + 1].from).toEqual(to);
      const length = (to?.offset ?? 0) - (from?.offset ?? 0);
      expect(length).toBeGreaterThanOrEqual(1000);
      expect(length).toBeLessThan(1030);
    }
    expect(await parts("<r/>", id).toArray()).toEqual([{}]);
  });

  test("a part is given as soon as it is found", async () => {
    const stalled = new ReadableStream({ start: (controller) => controller.enqueue(`<r>${list(0, 100)}`) });
    expect(await parts(stalled, id, { size: 1000 }).first()).toHaveProperty("to");
  });

  test("a long stretch without records is cut too", async () => {
    const xml = `<r>${"<other>text</other>".repeat(20_000)}${list(0, 3)}</r>`;
    const ranges = await parts(xml, id, { size: 30_000 }).toArray();
    expect(ranges.length).toBeGreaterThan(3);
    expect(await readParts(xml, id as never, ranges)).toEqual([0, 1, 2]);
  });

  test("no function of a record runs", async () => {
    const fails = (): never => expect.unreachable();
    expect(
      await parts(`<r>${list(0, 100)}</r>`, element("i", fails).map(fails), { size: 1000 }).toArray(),
    ).toHaveLength(3);
  });

  test("at a fault, the part that holds it comes before the error", async () => {
    const ranges: Part[] = [];
    await expect(async () => {
      for await (const part of parts(`<r>${list(0, 50)}</x>`, id, { size: 1000 })) ranges.push(part);
    }).rejects.toMatchObject({ code: "mismatched-tag" });
    expect(ranges.map((part) => Object.keys(part))).toEqual([["to"], ["from"]]);
  });
});

describe("by guessing", () => {
  const next = random(1);
  const upTo = (most: number): number => Math.floor(next() * (most + 1));
  const topic = (depth: number, indent: string): string =>
    `${indent}<i n="${upTo(999)}">${repeat(depth < 3 ? upTo(2) : 0, () => topic(depth + 1, indent && `${indent} `))}${indent}</i>`;
  const osm = (name: string) => (n: number) =>
    `\n <${name} id="${n}">${repeat(upTo(6), () => '\n  <tag k="a"/>')}\n </${name}>`;

  test.each([
    ["nested records on one line", () => repeat(4000, () => topic(0, "")), id],
    ["nested records, indented", () => repeat(3000, () => topic(0, "\n")), id],
    [
      "a feed with decoys, whose items look back",
      () =>
        `<c><title>T</title>${repeat(3000, (n) => `<i n="${n}"><![CDATA[${list(0, upTo(3))}]]></i><!-- <i/><i/> -->`)}</c>`,
      element("i", { n: attr("n"), feed: text("../title") }),
    ],
    [
      "records that look back into small groups",
      () => repeat(1000, (n) => `<g><title>${n}</title>${list(0, 1 + upTo(20))}</g>`),
      element("i", { group: text("../title") }),
    ],
    ["large groups whose attributes do not matter", () => repeat(3, (n) => `<g id="${n}">${list(0, 4000)}</g>`), id],
    [
      "a dump that goes on with other elements",
      () => repeat(2000, osm("node")) + repeat(3000, osm("way")),
      attr("way/@id"),
    ],
  ])("it succeeds on %s", async (_, content, selector) => {
    const bytes = Buffer.from(`<r xmlns="urn:r">${content()}</r>`);
    const ranges = await parts(bytes, selector as never, { size: bytes.length / 6, guess: true }).toArray();
    expect(ranges.filter(({ from }) => from?.guessed)).toHaveLength(5);
    expect(await readParts(bytes, selector as never, ranges)).toEqual(
      await records(bytes, selector as never).toArray(),
    );
  });

  test("it does not cut inside long HTML, where the records start only after the head", async () => {
    const post = (n: number) => `\n<i n="${n}"><![CDATA[${"\n<p>Some words</p>".repeat(2500)}]]></i>`;
    const bytes = Buffer.from(`<r>${"\n<tag><![CDATA[name]]></tag>".repeat(1000)}${repeat(20, post)}\n</r>`);
    const ranges = await parts(bytes, id, { size: 100_000, guess: true }).toArray();
    expect(ranges.length).toBeGreaterThan(3);
    expect(await readParts(bytes, id as never, ranges)).toEqual(numbers(0, 20));
  });

  test.each([
    ["one list", ""],
    ["a large group after small ones", `<g>${list(0, 3)}</g>`.repeat(3)],
  ])("it reads under 1%% of a large file with %s", async (_, before) => {
    const source = sliceable(`<r>${before}<g>${list(0, 1000).repeat(800)}</g></r>`);
    expect(await parts(source, id, { size: 5e5, guess: true }).toArray()).toHaveLength(40);
    expect(source.bytesRead()).toBeLessThan(source.size / 100);
  });

  test.each([
    ["a comment", `${list(0, 1000)}<!--${list(0, 3000)}-->`, id],
    ["CDATA", `${list(0, 1000)}<![CDATA[${list(0, 3000)}]]>`, id],
    ["another namespace", `<g xmlns="urn:a">${list(0, 1000)}</g><g xmlns="urn:b">${list(0, 3000)}</g>`, id],
    [
      "another looked-back value",
      `<g k="a">${list(0, 1000)}</g><g k="b">${list(0, 3000)}</g>`,
      element("i", { k: attr("../@k") }),
    ],
  ])("the part before a wrong guess in %s fails", async (_, content, selector) => {
    const xml = `<r>${content}</r>`;
    const [first] = await parts(xml, selector as never, { size: 50_000, guess: true }).toArray();
    await expect(records(xml, selector as never, first).toArray()).rejects.toMatchObject({
      code: "bad-checkpoint",
      message: expect.stringContaining("cut without guessing"),
    });
  });

  test("offsets are true, and lines count from the guessed place", async () => {
    const xml = `<r>${list(0, 2000)}</r>`;
    const located = onClose(id, (n, { line, offset }) => ({ n, line, offset }));
    const [, part] = await parts(xml, located, { size: 20_000, guess: true }).toArray();
    const { items, checkpoint } = (await records(xml, located, part).batches(3).first()) ?? expect.unreachable();
    expect(items.map(({ line }) => line)).toEqual(numbers(2, 5));
    expect(items[0].offset).toBe(xml.indexOf(`<i n="${items[0].n}"`));
    const rest = await records(xml, located, { ...part, from: checkpoint }).toArray();
    expect([...items, ...rest]).toEqual(await records(xml, located, part).toArray());
  });
});

test("what cannot be cut is refused, with the reason", async () => {
  const guess = true;
  expect(() => parts("<r/>", id, { size: 0 })).toThrow(/size/);
  expect(() => parts("<r/>", id, { parser: html() })).toThrow(/parser/);
  expect(() => parts("<r/>", chunks("i", "text"), { guess })).toThrow(/chunks\(\)/);
  expect(() => parts(new Blob(["<r/>"]).stream(), id, { guess })).toThrow(/slice\(\)/);
  await expect(parts(gzipSync("<r/>"), id, { guess }).toArray()).rejects.toThrow(/Gzip/);
});
