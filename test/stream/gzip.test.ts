import { constants, gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { records, recordsSync, text, XmlParseStream } from "xmlsift";
import { iterableFeed } from "../../src/stream/feed.ts";
import { gunzip } from "../../src/stream/gzip.ts";
import { chunkings, cut, random } from "../support/chunks.ts";
import { drain, probe, settle, streamOf } from "./support.ts";

const item = text("i");
const boom = new Error("boom");
const next = random(1);
const values = Array.from({ length: 20_000 }, () => String(next()));
const documentOf = (items: string[]): string => `<r>${items.map((value) => `<i>${value}</i>`).join("")}</r>`;
const packed = gzipSync(documentOf(values));
/** Gzip that holds all of `xml`, and has not ended. */
const unfinished = (xml: string): Buffer => gzipSync(xml, { finishFlush: constants.Z_SYNC_FLUSH });

test.each([1000, 65_536, packed.length])("a large document in chunks of %i", async (size) => {
  const chunks = cut(packed, () => size);
  expect(await records(chunks, item).toArray()).toEqual(values);
});

test("the magic bytes may be in two chunks", async () => {
  expect(await records([packed.subarray(0, 1), packed.subarray(1)], item).first()).toBe(values[0]);
});

test("the source may reuse its buffer", async () => {
  function* reusing(): Generator<Uint8Array> {
    const buffer = Buffer.alloc(40_000);
    for (let at = 0; at < packed.length; at += buffer.length) yield buffer.subarray(0, packed.copy(buffer, 0, at));
  }
  expect(await records(reusing(), item).toArray()).toEqual(values);
  expect(await records(streamOf(reusing()), item).toArray()).toEqual(values);
});

test("members are joined, wherever the chunks are cut", async () => {
  const members = Buffer.concat(["<r><i>1</i><i>", "", "2</i></r>"].map((part) => gzipSync(part)));
  for (const { name, chunks } of chunkings(members)) {
    expect(await drain(records(chunks, item)), name).toEqual({ items: ["1", "2"] });
  }
});

test("zeros after the data are padding", async () => {
  for (const { name, chunks } of chunkings(Buffer.concat([gzipSync("<i>1</i>"), Buffer.alloc(100)]))) {
    expect(await drain(records(chunks, item)), name).toEqual({ items: ["1"] });
  }
});

test.each([3, 20, 5000, 100_000, packed.length - 4])(
  "cut off at %i: the complete records, then an error",
  async (at) => {
    const part = packed.subarray(0, at);
    const unpacked = gunzipSync(part, { finishFlush: constants.Z_SYNC_FLUSH });
    const complete = String(unpacked).split("</i>").length - 1;
    for (const size of [700, at]) {
      const chunks = cut(part, () => size);
      const { items, error } = await drain(records(chunks, item));
      expect(items).toEqual(values.slice(0, complete));
      expect(error).toMatchObject({ code: "invalid-gzip" });
    }
  },
);

test.each([
  ["header", 2, 0],
  ["checksum", packed.length - 6, values.length],
])("a damaged %s is an error, which cancels the source", async (_, at, complete) => {
  const damaged = Buffer.from(packed);
  damaged[at] ^= 0xff;
  const source = probe([damaged]);
  const { items, error } = await drain(records(source.stream, item));
  expect(items).toEqual(values.slice(0, complete));
  expect(error).toMatchObject({ code: "invalid-gzip" });
  expect(source.cancels).toHaveLength(1);
});

test("a syntax error inside has its place in the unpacked text", async () => {
  const { items, error } = await drain(records(gzipSync("<r><i>1</i>\n</x>"), item));
  expect(items).toEqual(["1"]);
  expect(error).toMatchObject({ code: "mismatched-tag", line: 2, offset: 12 });
});

test("the source's error comes as it is, after the records before it", async () => {
  const { items, error } = await drain(records(probe([unfinished("<r><i>1</i><i>2")], boom).stream, item));
  expect(items).toEqual(["1"]);
  expect(error).toBe(boom);
});

test("a record comes though the source stalls, and a signal then cancels it", async () => {
  const source = probe([unfinished("<r><i>1</i>")]);
  const controller = new AbortController();
  const iterator = records(source.stream, item, { signal: controller.signal })[Symbol.asyncIterator]();
  expect((await iterator.next()).value).toBe("1");
  const stalled = drain([iterator.next()]);
  await settle();
  controller.abort(boom);
  expect([(await stalled).error, source.cancels]).toEqual([boom, [boom]]);
});

test("a slow consumer slows the source, and break cancels it", async () => {
  const source = probe(cut(packed, () => 1000));
  for await (const _ of records(source.stream, item)) {
    for (let turn = 0; turn < 50; turn++) await settle();
    break;
  }
  expect(source.reads).toBeLessThan(80);
  expect(source.cancels).toHaveLength(1);
});

test("one chunk that unpacks to a great deal comes in small pieces, and timers get a turn", async () => {
  const bomb = Buffer.concat(Array(500).fill(gzipSync(" ".repeat(1 << 20))));
  const feed = gunzip(iterableFeed([bomb]));
  setTimeout(() => feed.cancel(boom));
  const sizes: number[] = [];
  for (let read = await feed.read(); !read.done; read = await feed.read()) sizes.push(read.value.length);
  expect(Math.max(...sizes)).toBeLessThan(1 << 20);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(64 << 20);
});

test("recordsSync says that it cannot unpack", async () => {
  for (const { chunks } of chunkings(gzipSync("<i/>"))) {
    const { error } = await drain(recordsSync(chunks, item));
    expect(error).toMatchObject({ code: "not-xml", message: expect.stringContaining("gzip") });
  }
});

test("XmlParseStream reads gzip only after a DecompressionStream", async () => {
  const source = () => streamOf([new Uint8Array(gzipSync("<i>1</i>"))]);
  const { error } = await drain(source().pipeThrough(new XmlParseStream()));
  expect(error).toMatchObject({ code: "invalid-character", offset: 0 });
  const unpacked = source().pipeThrough(new DecompressionStream("gzip"));
  expect(await drain(unpacked.pipeThrough(new XmlParseStream()).pipeThrough(item))).toEqual({ items: ["1"] });
});

test("XmlParseStream, which does not unpack gzip, says what does", async () => {
  const reading = (input) => new Blob([input]).stream().pipeThrough(new XmlParseStream()).getReader().read();
  await expect(reading(packed)).rejects.toThrow(/gzip\. Use records\(\), or DecompressionStream/);
  await expect(reading(" \x1f")).rejects.toThrow("U+001F is not allowed");
});
