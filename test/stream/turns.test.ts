import { gzipSync } from "node:zlib";
import { afterEach, expect, test, vi } from "vitest";
import { records, text, XmlParseStream } from "xmlsift";
import { drain } from "./support.ts";

const bytes = Buffer.from(`<r>${`<i>1</i>${" ".repeat(70_000)}`.repeat(60)}</r>`);

/** Each record takes 2 ms by the clock, so the document takes longer than 50 ms on any machine. */
const slow = text("i").map((value) => {
  for (const end = process.hrtime.bigint() + 2_000_000n; process.hrtime.bigint() < end; );
  return value;
});

afterEach(() => vi.useRealTimers());

test.each([
  ["a buffer", (signal) => records(bytes, slow, { signal })],
  ["a Blob", (signal) => records(new Blob([bytes]), slow, { signal })],
  ["gzip", (signal) => records(gzipSync(bytes), slow, { signal })],
  ["a pipe", (signal) => new Blob([bytes]).stream().pipeThrough(new XmlParseStream({ signal })).pipeThrough(slow)],
])("a timeout stops the reading of %s", async (_, read) => {
  const { items, error } = await drain(read(AbortSignal.timeout(10)));
  expect(error).toMatchObject({ name: "TimeoutError" });
  expect(items.length).toBeLessThan(50);
});

test.each([
  ["timers and the clock", ["setTimeout", "setImmediate", "Date", "performance"]],
  ["only timers", ["setTimeout", "setImmediate"]],
])("reading ends where %s are fake", async (_, toFake) => {
  vi.useFakeTimers({ toFake });
  expect(await records(bytes, slow).toArray()).toHaveLength(60);
});

test("a large Blob in memory is read whole, and never copied in one step", async () => {
  const sizes: number[] = [0];
  const onProgress = (progress) => sizes.push(progress.bytes);
  expect(
    await records(new Blob([Buffer.concat([bytes, bytes, bytes])]), text("i"), {
      documents: "multiple",
      onProgress,
    }).toArray(),
  ).toHaveLength(180);
  expect(Math.max(...sizes.slice(1).map((size, n) => size - sizes[n]))).toBeLessThan(5e6);
});
