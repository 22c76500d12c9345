import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { events, onClose, type ReadOptions, records, recordsSync, text } from "xmlsift";
import { chunkings, toBytes } from "../support/chunks.ts";
import { drain, probe, routes, settle } from "./support.ts";

const item = text("i");
const boom = new Error("boom");
const HEAD = "<r><i>1</i></r>";
const TAIL = Buffer.from([0x0a, 0x3c, 0xff, 0x00, 0x0d, 0x0a, 0xc3, 0x26]);
const INPUT = Buffer.concat([toBytes(HEAD), TAIL]);

/** Options that keep the rest, and a way to read it. */
function keeping(): { options: ReadOptions; rest(): Promise<Buffer> } {
  const streams: ReadableStream<Uint8Array>[] = [];
  return {
    options: { documents: "first", onRest: (stream) => void streams.push(stream) },
    async rest() {
      expect(streams).toHaveLength(1);
      const { items, error } = await drain(streams[0]);
      if (error) throw error;
      return Buffer.concat(items);
    },
  };
}

describe.each(routes)('documents: "first" through %s', (_, route) => {
  test("onRest gets exactly the bytes after the root", async () => {
    for (const { name, chunks } of chunkings(INPUT)) {
      const { options, rest } = keeping();
      expect(await drain(route(probe(chunks, "close").stream, item, options)), name).toEqual({ items: ["1"] });
      expect(await rest(), name).toEqual(TAIL);
    }
  });

  test("the records end at the root's end tag, and without onRest the source is cancelled", async () => {
    const source = probe([HEAD]);
    expect(await drain(route(source.stream, item, { documents: "first" }))).toEqual({ items: ["1"] });
    await settle();
    expect(source.cancels).toHaveLength(1);
  });

  test("the rest is read on demand, and cancelling it cancels the source", async () => {
    const source = probe([HEAD, ...Array(100).fill("more")]);
    const onRest = (rest: ReadableStream) => settle().then(() => rest.cancel(boom));
    await drain(route(source.stream, item, { documents: "first", onRest }));
    await settle();
    expect(source.reads).toBeLessThan(5);
    expect(source.cancels).toEqual([boom]);
  });

  test("the source's error goes to the rest", async () => {
    const { options, rest } = keeping();
    expect(await drain(route(probe([INPUT], boom).stream, item, options))).toEqual({ items: ["1"] });
    await expect(rest()).rejects.toBe(boom);
  });

  test("an error of onRest comes after the records, and cancels the source", async () => {
    const source = probe([INPUT]);
    const output = route(source.stream, item, { documents: "first", onRest: () => Promise.reject(boom) });
    expect(await drain(output)).toEqual({ items: ["1"], error: boom });
    await settle();
    expect(source.cancels).toEqual([boom]);
  });

  test("a signal cancels the source while onRest is at work", async () => {
    const source = probe([INPUT]);
    const controller = new AbortController();
    let rest: Promise<{ error?: unknown }> | undefined;
    const onRest = (stream: ReadableStream) => {
      rest = drain(stream);
      return rest;
    };
    const reading = drain(route(source.stream, item, { documents: "first", onRest, signal: controller.signal }));
    await settle();
    controller.abort(boom);
    expect((await reading).error).toBe(boom);
    await settle();
    expect(source.cancels).toEqual([boom]);
    expect((await rest)?.error).toBe(boom);
  });
});

test("recordsSync and events hand over the rest too", async () => {
  for (const { chunks } of chunkings(INPUT)) {
    const [first, second] = [keeping(), keeping()];
    expect([...recordsSync(chunks, item, first.options)]).toEqual(["1"]);
    expect(await events(chunks, second.options).toArray()).toHaveLength(5);
    expect([await first.rest(), await second.rest()]).toEqual([TAIL, TAIL]);
  }
});

test("the rest outlasts first() on the root", async () => {
  for (const root of [text("/r"), onClose(text("/r"), async (value) => value)]) {
    for (const { chunks } of chunkings(INPUT)) {
      const { options, rest } = keeping();
      expect(await records(chunks, root, options).first()).toBe("1");
      expect(await rest()).toEqual(TAIL);
    }
  }
});

test.each([
  ["nothing", HEAD, ""],
  ["a string cut inside a surrogate pair", `${HEAD}é𐍈`.split(""), "é𐍈"],
  ["a long string", HEAD + "𐍈".repeat(100_000), "𐍈".repeat(100_000)],
  ["gzip", gzipSync(`${HEAD}tail`), "tail"],
])("the rest of %s", async (_, source, expected) => {
  const { options, rest } = keeping();
  await records(source, item, options).toArray();
  expect(String(await rest())).toBe(expected);
});
