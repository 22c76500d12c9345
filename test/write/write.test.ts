import { expect, test } from "vitest";
import { binary, node, stringify, write } from "xmlsift";
import { drain, readUntil, settle, streamOf } from "./support.ts";

test("reads iterables, async iterables and streams in order", async () => {
  async function* later() {
    yield node("b", {}, streamOf(["x", node("c")]));
    yield binary(streamOf([Uint8Array.of(1), Uint8Array.of(2, 3, 4)]), "base64");
  }
  expect((await drain(write(node("a", {}, later(), "y")))).text).toBe("<a><b>x<c/></b>AQIDBA==y</a>");
});

test.each([0, 2])("gathers records into large chunks, with indent %i", async (indent) => {
  const items = Array.from({ length: 30_000 }, (_, id) => node("item", { id }, node("v", {}, "é")));
  const { text, chunks } = await drain(write(node("a", {}, streamOf(items)), { indent }));
  expect(text).toBe(stringify(node("a", {}, items), { indent }));
  expect(chunks.length).toBeGreaterThan(10);
  expect(chunks.length).toBeLessThan(300);
});

test("reads no more than its reader asks for, and a cancellation reaches the source", async () => {
  let made = 0;
  let finished = false;
  async function* endless() {
    try {
      for (;;) yield node("item", { id: made++ });
    } finally {
      finished = true;
    }
  }
  const reader = write(node("a", {}, endless())).getReader();
  await settle();
  expect(made).toBe(0);
  await reader.read();
  await settle();
  expect(made).toBeLessThan(2000);
  await reader.cancel();
  await settle();
  expect(finished).toBe(true);
});

test("gives what it has when the source stalls, and can be cancelled then", async () => {
  let reason: unknown;
  const stalling = new ReadableStream({
    start: (controller) => controller.enqueue(node("b")),
    cancel: (given) => {
      reason = given;
    },
  });
  const reader = write(node("a", {}, stalling)).getReader();
  expect(await readUntil(reader, "<b/>")).toBe("<a><b/>");
  await reader.cancel("enough");
  expect(reason).toBe("enough");
});

test.each([
  [0, "<a><b/><c>"],
  [1, "<a>\n <b/>\n <c>"],
])("a source's error follows all earlier output, with indent %i", async (indent, text) => {
  const error = new Error("source");
  const failing = new ReadableStream({ pull: (controller) => controller.error(error) });
  expect(await drain(write(node("a", {}, node("b"), node("c", {}, failing)), { indent }))).toMatchObject({
    text,
    error,
  });
});

test("bad content leaves no half tag, and cancels the source", async () => {
  let reason: unknown;
  const source = streamOf([node("b"), node("c", { v: "x\0" }), node("d")], (given) => (reason = given));
  const { text, error } = await drain(write(node("a", {}, source)));
  expect(text).toBe("<a><b/>");
  expect(error).toMatchObject({ code: "invalid-character" });
  expect(reason).toBe(error);
});
