// What the Streams standard and Node promise of any stream.
import { addAbortSignal } from "node:stream";
import { describe, expect, test } from "vitest";
import { on, records, text, XmlEditStream, XmlParseStream, XmlWriteStream } from "xmlsift";
import { drain, probe, settle, streamOf } from "./support.ts";

const item = text("i");
const boom = new Error("boom");

describe("a pipe to the writable side", () => {
  test.each([
    ["a bad end tag", () => new XmlParseStream(), "<a></b>", "mismatched-tag"],
    ["input that is cut off", () => new XmlParseStream(), "<a>", "unexpected-end"],
    [
      "a fault late in a large chunk",
      () => new XmlParseStream(),
      `<a>${`<b/>${" ".repeat(70_000)}`.repeat(9)}`,
      "unexpected-end",
    ],
    ["an edit of bad input", () => new XmlEditStream([on("a", () => {})]), "<a></b>", "mismatched-tag"],
    ["an element left open", () => new XmlWriteStream(), { type: "open", name: "a", attributes: [] }, "unexpected-end"],
  ])("rejects for %s, with the reader's error", async (_, make, chunk, code) => {
    const { readable, writable } = make();
    const [piped, read] = await Promise.all([drain([streamOf([chunk]).pipeTo(writable)]), drain(readable)]);
    expect(read.error).toMatchObject({ code });
    expect(piped.error).toBe(read.error);
  });

  test("rejects without waiting for the reader, who still gets the records first", async () => {
    const { readable, writable } = new XmlParseStream();
    const iterator = readable.pipeThrough(item).values();
    const first = iterator.next();
    await expect(streamOf(["<r><i>1</i><i>2</i>"]).pipeTo(writable)).rejects.toMatchObject({ code: "unexpected-end" });
    expect((await first).value).toBe("1");
    expect(await drain(iterator)).toMatchObject({ items: ["2"], error: { code: "unexpected-end" } });
  });

  test("resolves when the reader leaves during the last chunk", async () => {
    const { readable, writable } = new XmlParseStream();
    const piped = streamOf([`<r>${`<i/>${" ".repeat(70_000)}`.repeat(9)}</r>`]).pipeTo(writable);
    for await (const _ of readable) {
      await settle();
      break;
    }
    await expect(piped).resolves.toBeUndefined();
  });
});

test.each([
  ["at the end", ["<i/>"], "close"],
  ["at a syntax error", ["<i></j>"], "stall"],
  ["at the source's error", ["<r>"], boom],
])("records releases its source %s", async (_, chunks, end) => {
  const { stream } = probe(chunks, end);
  await drain(records(stream, item));
  expect(stream.locked).toBe(false);
});

test("records releases its source when it is left early", async () => {
  const { stream } = probe(["<r><i/>"]);
  await records(stream, item).first();
  expect(stream.locked).toBe(false);
});

test.each([
  ["the records", (signal, events) => addAbortSignal(signal, events.pipeThrough(item))],
  ["the events before a selector", (signal, events) => addAbortSignal(signal, events).pipeThrough(item)],
])("addAbortSignal on %s ends a stalled read, and cancels the source", async (_, attach) => {
  const source = probe(["<r><i>1</i>"]);
  const controller = new AbortController();
  const reading = drain(attach(controller.signal, source.stream.pipeThrough(new XmlParseStream())));
  await settle();
  controller.abort();
  expect(await reading).toMatchObject({ items: ["1"], error: { name: "AbortError" } });
  await settle();
  expect(source.cancels).toHaveLength(1);
});

test.each([
  ["XmlEditStream", () => new XmlEditStream([on("i", (el) => el.remove())])],
  ["XmlParseStream", () => new XmlParseStream()],
  ["XmlWriteStream", () => new XmlWriteStream()],
])("a transfer of %s is refused, since the copy would pass its input on unchanged", (_, make) => {
  const stream = make();
  expect(() => structuredClone(stream, { transfer: [stream] })).toThrow(
    expect.objectContaining({ name: "DataCloneError" }),
  );
});

test("the two sides of an XmlEditStream can be transferred, and still edit", async () => {
  const { readable, writable } = new XmlEditStream([on("i", (el) => el.remove())]);
  const copy = structuredClone({ readable, writable }, { transfer: [readable, writable] });
  expect(await new Response(new Blob(["<r><i/></r>"]).stream().pipeThrough(copy)).text()).toBe("<r></r>");
});
