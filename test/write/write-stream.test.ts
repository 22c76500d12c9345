import { expect, test } from "vitest";
import { mapEvents, node, type WriteOptions, write, type XmlContent, XmlParseStream, XmlWriteStream } from "xmlsift";
import { chunkings } from "../support/chunks.ts";
import { drain, readUntil, settle, streamOf } from "./support.ts";

const written = (items: Iterable<XmlContent>, options?: WriteOptions) =>
  drain(streamOf(items).pipeThrough(new XmlWriteStream(options)));

/** The output for a document's events: straight from the parser, through an operator, and through a plain stream. */
async function rewritten(xml: string | Uint8Array, options?: WriteOptions) {
  const results = [];
  for (const { chunks } of chunkings(xml)) {
    for (const stage of [undefined, mapEvents((event) => event), new TransformStream()]) {
      const events = streamOf(chunks).pipeThrough(new XmlParseStream());
      const { text, error } = await drain(
        (stage ? events.pipeThrough(stage) : events).pipeThrough(new XmlWriteStream(options)),
      );
      results.push({ text, error });
    }
  }
  expect(results).toEqual(results.map(() => results[0]));
  return results[0];
}

test("is a TransformStream, and checks its options at once", () => {
  expect(new XmlWriteStream()).toBeInstanceOf(TransformStream);
  expect(() => new XmlWriteStream({ indent: "x" })).toThrow(TypeError);
});

test("writes every kind of event", async () => {
  const xml =
    '<?xml version="1.0" standalone="no"?><!DOCTYPE r SYSTEM "r.dtd" [<!--c-->]><?p d?>' +
    '<r xmlns:p="u" k="&u;&#10;"><p:a/><b></b>&lt;&u;<![CDATA[<]]><!--c--></r>';
  expect(await rewritten(xml)).toEqual({ text: xml });
});

test("a declaration of the xml prefix is written once", async () => {
  const declaration = 'xmlns:xml="http://www.w3.org/XML/1998/namespace"';
  expect(await rewritten(`<a ${declaration}><b ${declaration}/></a>`)).toEqual({ text: `<a ${declaration}><b/></a>` });
});

test("the declaration names the encoding that is written", async () => {
  const xml = Buffer.from('<?xml version="1.0" encoding="ISO-8859-1"?><a><b>é</b></a>', "latin1");
  const text = '<?xml version="1.0" encoding="UTF-8"?>\n<a>\n  <b>é</b>\n</a>';
  expect(await rewritten(xml, { indent: 2 })).toEqual({ text });
});

test("all before a fault in the input is written first", async () => {
  const output = streamOf(["<a><b>1</b><c></a>"]).pipeThrough(new XmlParseStream()).pipeThrough(new XmlWriteStream());
  expect(await drain(output)).toMatchObject({ text: "<a><b>1</b><c>", error: { code: "mismatched-tag" } });
});

test("takes nodes among events, and several nodes as a fragment", async () => {
  const [open, close] = ["open", "close"].map((type) => ({ type, name: "r" }) as XmlContent);
  expect((await written([open, node("a"), "<", close])).text).toBe("<r><a/>&lt;</r>");
  expect((await written([node("a"), node("b")], { fragment: true })).text).toBe("<a/><b/>");
  expect(await written([node("a"), node("b")])).toMatchObject({ text: "<a/>", error: { code: "outside-root" } });
  expect(await written([open, node("a")])).toMatchObject({ text: "<r><a/>", error: { code: "unexpected-end" } });
  expect(await written([])).toMatchObject({ text: "", error: { code: "empty-input" } });
});

test("what a writer has been given comes out without waiting for more", async () => {
  const { readable, writable } = new XmlWriteStream({ fragment: true });
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  for (const name of ["a", "b"]) {
    const [text] = await Promise.all([readUntil(reader, "/>"), writer.write(node(name))]);
    expect(text).toBe(`<${name}/>`);
  }
  await writer.close();
  expect((await reader.read()).done).toBe(true);
});

test("a slow reader slows the source, and a cancellation reaches it", async () => {
  let made = 0;
  let reason: unknown;
  function* endless() {
    for (;;) yield node("item", { id: made++ });
  }
  const source = streamOf(endless(), (given) => (reason = given));
  const reader = source.pipeThrough(new XmlWriteStream({ fragment: true })).getReader();
  await reader.read();
  await settle();
  expect(made).toBeLessThan(2000);
  await reader.cancel("enough");
  await settle();
  expect(reason).toBe("enough");
});

test("this library's own streams are content too, and a cancellation reaches through them", async () => {
  const events = (chunks: Iterable<string>, cancel?: (reason: unknown) => void) =>
    streamOf(chunks, cancel).pipeThrough(new XmlParseStream());
  const mapped = events(["<b/>"]).pipeThrough(mapEvents((event) => event));
  expect(
    await drain(write(node("r", {}, events(["<a/>"]), mapped, write(node("c")), events(["<d><e/>&x;"])))),
  ).toMatchObject({
    text: "<r><a/><b/><c/><d><e/>",
    error: { code: "undeclared-entity" },
  });

  let reason: unknown;
  function* endless() {
    yield "<a>";
    for (;;) yield "<b/>";
  }
  const reader = write(
    node(
      "r",
      {},
      events(endless(), (given) => (reason = given)),
    ),
  ).getReader();
  await reader.read();
  await reader.cancel("enough");
  await settle();
  expect(reason).toBe("enough");
});
