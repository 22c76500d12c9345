import { expect, test } from "vitest";
import { type EditOptions, type EditRule, node, on, records, text, XmlEditStream, XmlParseStream } from "xmlsift";
import { toBytes } from "../support/chunks.ts";
import { drain, readUntil, settle, streamOf } from "../write/support.ts";
import { attempt, run } from "./support.ts";

const PIECE = toBytes("<i>0123456789</i>".repeat(1000));

/** A document that never ends, and what has been done with it. */
function endless() {
  const state = { bytes: 0, cancelled: [] as unknown[] };
  function* chunks() {
    yield toBytes('<?xml version="1.0"?><r>');
    for (; ; state.bytes += PIECE.length) yield PIECE;
  }
  return { state, stream: streamOf(chunks(), (reason) => state.cancelled.push(reason)) };
}

/** A reader of the edit of a source that gives `xml` and then stalls. */
function stalling(xml: string, rules: EditRule[], options?: EditOptions) {
  const source = new ReadableStream<Uint8Array>({ start: (controller) => controller.enqueue(toBytes(xml)) });
  return source.pipeThrough(new XmlEditStream(rules, options)).getReader();
}

test("is a TransformStream whose output can be parsed further", async () => {
  const edit = new XmlEditStream([on("a", (a) => a.setText(2))]);
  expect(edit).toBeInstanceOf(TransformStream);
  expect(await records(streamOf(["<a>1</a>"]).pipeThrough(edit), text("a")).toArray()).toEqual(["2"]);
});

test("a slow reader slows the source, and a cancellation reaches it", async () => {
  const { state, stream } = endless();
  const reader = stream.pipeThrough(new XmlEditStream([on("i", (i) => i.setAttr("k", 1))])).getReader();
  await readUntil(reader, "</i>");
  await settle();
  expect(state.bytes).toBeLessThan(100_000);
  await reader.cancel("enough");
  await settle();
  expect(state.cancelled).toEqual(["enough"]);
});

test.each([
  ["a path", (content: ReadableStream<Uint8Array>) => on("a", (a) => a.append(content))],
  ["a selector", (content: ReadableStream<Uint8Array>) => on(text("a"), (a) => a.append(content))],
])("a document inserted by %s is read only as the output is", async (_, rule) => {
  const { state, stream } = endless();
  const reader = stalling("<o><a/>", [rule(stream)]);
  const chunks: Uint8Array[] = [];
  for (let size = 0; size < 1_000_000; size += chunks[chunks.length - 1].length) {
    chunks.push((await reader.read()).value as Uint8Array);
  }
  await settle();
  expect(Buffer.concat(chunks).toString("utf8", 0, 26)).toBe("<o><a><r><i>0123456789</i>");
  expect(state.bytes).toBeLessThan(1_500_000);
  await reader.cancel("enough");
  expect(state.cancelled).toEqual(["enough"]);
});

test("another document goes in as bytes or as events, without its prolog", async () => {
  const other = () => streamOf([Buffer.from('<?xml version="1.0" encoding="latin1"?><!DOCTYPE o><o>é</o>', "latin1")]);
  const rule = on("a", (a) => a.append(other(), other().pipeThrough(new XmlParseStream())));
  expect((await run(["<a/>"], [rule])).text).toBe("<a><o>é</o><o>é</o></a>");
});

test("one huge chunk comes out in steps", async () => {
  const xml = Buffer.concat([toBytes("<r>"), ...Array(100).fill(PIECE), toBytes("</r>")]);
  const { bytes, chunks } = await run([xml], []);
  expect(bytes.equals(xml)).toBe(true);
  expect(Math.max(...chunks.map(({ length }) => length))).toBeLessThan(200_000);
});

test("a source may reuse its buffer", async () => {
  function* chunks() {
    const buffer = new Uint8Array(1);
    for (const byte of toBytes("<r><a>é</a></r>")) yield buffer.fill(byte);
  }
  expect((await run(chunks(), [on(text("a"), (a, value) => a.after(value))])).text).toBe("<r><a>é</a>é</r>");
});

test("all but a held element comes out when the source, a handler or content stalls", async () => {
  const never = () => new Promise(() => {});
  const held = on(text("a"), (a, value) => a.setAttr("v", value));
  for (const [rule, expected] of [
    [held, '<r><a v="1">1</a><b/>x'],
    [on("b", never), "<r><a>1</a>"],
    [on("b", (b) => b.after(node("c"), new ReadableStream())), "<r><a>1</a><b/><c/>"],
  ] as const) {
    const reader = stalling("<r><a>1</a><b/>x<a>2", [rule]);
    expect(await readUntil(reader, expected)).toBe(expected);
    expect(await Promise.race([reader.read(), settle()])).toBeUndefined();
    await reader.cancel();
  }
});

test("an error of a handler or of content follows the earlier output as it is, and cancels the source", async () => {
  const error = new Error("mine");
  const fail = () => {
    throw error;
  };
  const failing = new ReadableStream({ pull: (controller) => controller.error(error) });
  for (const rule of [
    on("i", fail),
    on("i", async () => fail()),
    on(text("i"), fail),
    on("i", (i) => i.before(failing)),
  ]) {
    const { state, stream } = endless();
    const result = await drain(stream.pipeThrough(new XmlEditStream([rule])));
    await settle();
    expect(result.text).toBe('<?xml version="1.0"?><r>');
    expect(result.error).toBe(error);
    expect(state.cancelled).toEqual([error]);
  }
});

test("a source's error follows the earlier output", async () => {
  const error = new Error("source");
  function* chunks() {
    yield "<r><a/>x<";
    throw error;
  }
  expect(await run(chunks(), [on("a", (a) => a.rename("b"))])).toMatchObject({ text: "<r><b/>x", error });
});

test.each([
  ["<r><a/>x</b></r>", "<r><b/>x", "mismatched-tag"],
  ["<r><c><a k='1' k='2'/></c></r>", "<r>", "duplicate-attribute"],
  ["<r><a/><a", "<r><b/>", "unexpected-end"],
  ["", "", "empty-input"],
])("the fault in %j is found, after what came before it", async (xml, text, code) => {
  const rules = [on("a", (a) => a.rename("b")), on("c", (c) => c.remove())];
  expect(await attempt(xml, rules)).toMatchObject({ text, error: { code } });
});

test("a signal stops the handlers and cancels the source", async () => {
  const { state, stream } = endless();
  const controller = new AbortController();
  let calls = 0;
  const rule = on("i", () => ++calls === 3 && controller.abort("stop"));
  const { error } = await drain(stream.pipeThrough(new XmlEditStream([rule], { signal: controller.signal })));
  await settle();
  expect([error, calls, state.cancelled]).toEqual(["stop", 3, ["stop"]]);
});

test("reports progress", async () => {
  const seen: number[] = [];
  await run(["<a>", "é</a>"], [], { onProgress: ({ bytes }) => seen.push(bytes) });
  expect(seen).toEqual([3, 9]);
});
