import { getEventListeners } from "node:events";
import { Duplex, Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { describe, expect, test } from "vitest";
import { events, mapEvents, onClose, records, select, text, XmlParseStream } from "xmlsift";
import { toBytes } from "../support/chunks.ts";
import { drain, endless, probe, settle, streamOf, viaReader } from "./support.ts";

const XML = "<r><i>1</i><i>2</i><i>3</i></r>";
const item = text("i").int();
const boom = new Error("boom");
const parse = (xml: string) => streamOf([xml]).pipeThrough(new XmlParseStream());

describe("XmlParseStream", () => {
  test("is a TransformStream, as are the operators", () => {
    for (const stream of [new XmlParseStream(), select(item), mapEvents((event) => event)]) {
      expect(stream).toBeInstanceOf(TransformStream);
      expect(stream.readable).toBeInstanceOf(ReadableStream);
      expect(stream.writable).toBeInstanceOf(WritableStream);
    }
  });

  test("gives plain events, one a chunk, that equal those of events()", async () => {
    const xml = '<?xml version="1.0"?>\n<a k="v">t<![CDATA[c]]><!--m--><?p d?><b/></a>';
    for (const positions of [false, true]) {
      const { items } = await drain(viaReader(streamOf(xml).pipeThrough(new XmlParseStream({ positions }))));
      expect(items).toStrictEqual(await events(xml, { positions }).toArray());
      expect(items.map((event) => "line" in event)).toEqual(Array(9).fill(positions));
      expect(items.flatMap(Object.getOwnPropertySymbols)).toEqual([]);
    }
  });

  test("works with a writer and a reader", async () => {
    const { readable, writable } = new XmlParseStream();
    const [writer, reader] = [writable.getWriter(), readable.getReader()];
    const [, open] = await Promise.all([writer.write("<root>"), reader.read()]);
    expect(open.value).toMatchObject({ type: "open", name: "root" });
    const written = Promise.all([writer.write(toBytes("hi</ro")), writer.write("ot>"), writer.close()]);
    expect((await reader.read()).value).toEqual({ type: "text", text: "hi" });
    expect((await reader.read()).value).toMatchObject({ type: "close" });
    expect((await reader.read()).done).toBe(true);
    await Promise.all([written, reader.closed, writer.closed]);
  });

  test.each([10, 17 << 20])("a buffer of %i bytes may be changed once its write has finished", async (size) => {
    const { readable, writable } = new XmlParseStream();
    const reading = drain(readable.pipeThrough(item));
    const writer = writable.getWriter();
    const buffer = Buffer.alloc(size, " ");
    await writer.write("<r>");
    for (const n of [1, 2]) {
      buffer.fill(" ").write(`<i>${n}</i>`, size - 8);
      await writer.write(buffer);
    }
    buffer.fill(0);
    await Promise.all([writer.write("</r>"), writer.close()]);
    expect(await reading).toEqual({ items: [1, 2] });
  });

  test("a writer's abort reaches the reader after the events before it", async () => {
    const { readable, writable } = new XmlParseStream();
    const writer = writable.getWriter();
    const reading = drain(readable);
    await writer.write("<a><b/>");
    await writer.abort(boom);
    expect(await reading).toMatchObject({ items: { length: 3 }, error: boom });
  });

  test("a reader's cancel fails the writer with its reason", async () => {
    const { readable, writable } = new XmlParseStream();
    const writer = writable.getWriter();
    const written = drain([writer.write("<a>")]);
    await settle();
    await readable.cancel(boom);
    expect((await written).error).toBe(boom);
    await expect(writer.closed).rejects.toBe(boom);
  });

  test("refuses a chunk that is neither bytes nor text", async () => {
    const { error } = await drain(streamOf([7 as never]).pipeThrough(new XmlParseStream()));
    expect(error).toBeInstanceOf(TypeError);
  });

  test("refuses a bad limit when it is made", () => {
    expect(() => new XmlParseStream({ limits: { depth: -1 } })).toThrow(TypeError);
  });
});

describe("the readable side", () => {
  test("is locked by for await and by a fused operator", async () => {
    const parsed = parse(XML);
    const output = parsed.pipeThrough(item);
    expect(() => parsed.pipeThrough(item)).toThrow(TypeError);
    for await (const _ of output) expect(() => output.getReader()).toThrow(TypeError);
    expect(output.locked).toBe(false);
    expect(await output.getReader().read()).toEqual({ done: true, value: undefined });
  });

  test("cancel gives the source its reason, and ends a stalled read", async () => {
    const source = probe(["<r>"]);
    const reader = source.stream.pipeThrough(new XmlParseStream()).pipeThrough(item).getReader();
    const stalled = reader.read();
    await settle();
    await reader.cancel(boom);
    await settle();
    expect([(await stalled).done, source.cancels]).toEqual([true, [boom]]);
  });

  test("preventCancel leaves the rest for the next reader", async () => {
    const output = parse(XML).pipeThrough(item);
    const iterator = output.values({ preventCancel: true });
    for await (const _ of iterator) break;
    expect((await iterator.next()).done).toBe(true);
    expect(await drain(viaReader(output))).toEqual({ items: [2, 3] });
  });

  test("an item is not lost when its read is given up", async () => {
    const output = parse(XML).pipeThrough(item);
    await settle();
    const reader = output.getReader();
    const givenUp = drain([reader.read()]);
    reader.releaseLock();
    expect((await givenUp).error).toBeInstanceOf(TypeError);
    await settle();
    expect(await drain(output)).toEqual({ items: [1, 2, 3] });
    expect(output.locked).toBe(false);
  });

  test("for await after a reader still fails with a signal's reason", async () => {
    const controller = new AbortController();
    const output = probe(endless()).stream.pipeThrough(new XmlParseStream({ signal: controller.signal }));
    const reader = output.getReader();
    await reader.read();
    reader.releaseLock();
    const iterator = output.values();
    await iterator.next();
    controller.abort(boom);
    await settle();
    await expect(iterator.next()).rejects.toBe(boom);
  });

  test("a selector can join after some events have been read", async () => {
    const parsed = parse(XML);
    const reader = parsed.getReader();
    for (let n = 0; n < 4; n++) await reader.read();
    reader.releaseLock();
    expect(await drain(parsed.pipeThrough(item))).toEqual({ items: [2, 3] });
  });

  test("pipeTo writes all the records to a slow sink, then aborts it with the error", async () => {
    const seen: unknown[] = [];
    const sink = new WritableStream({
      write: (n) => settle().then(() => void seen.push(n)),
      abort: (error) => void seen.push(error.code),
    });
    await expect(parse("<r><i>1</i><i>2</i><i>").pipeThrough(item).pipeTo(sink)).rejects.toThrow();
    expect(seen).toEqual([1, 2, "unexpected-end"]);
  });

  test.each(["pipeThrough", "select"])("the signal of %s cancels the source", async (way) => {
    const source = probe(endless());
    const controller = new AbortController();
    const options = { signal: controller.signal };
    const parsed = source.stream.pipeThrough(new XmlParseStream());
    const output = way === "select" ? parsed.pipeThrough(select(item, options)) : parsed.pipeThrough(item, options);
    const iterator = output.values();
    await iterator.next();
    controller.abort(boom);
    await expect(iterator.next()).rejects.toBe(boom);
    await settle();
    expect(source.cancels).toEqual([boom]);
  });

  test("a signal does not wait for an onClose, and no other is called", async () => {
    const controller = new AbortController();
    let calls = 0;
    const slow = onClose(item, () => {
      calls++;
      controller.abort(boom);
      return settle();
    });
    const parser = new XmlParseStream({ signal: controller.signal });
    expect(await drain(streamOf([XML]).pipeThrough(parser).pipeThrough(slow))).toEqual({ items: [], error: boom });
    await settle();
    await settle();
    expect(calls).toBe(1);
  });

  test("pipeThrough with preventCancel leaves the events open", async () => {
    const source = probe(endless());
    const parsed = source.stream.pipeThrough(new XmlParseStream());
    for await (const _ of parsed.pipeThrough(select(item), { preventCancel: true })) break;
    await settle();
    expect([source.cancels, parsed.locked]).toEqual([[], false]);
  });

  test("a signal that serves many streams keeps no listener of those that have ended", async () => {
    const { signal } = new AbortController();
    await drain(streamOf([XML]).pipeThrough(new XmlParseStream({ signal })).pipeThrough(item));
    await drain(records("<r>", item, { signal }));
    await records(XML, item, { signal }).first();
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });
});

describe("tee", () => {
  test("gives each branch everything and then the error, however late it is read", async () => {
    const [early, late] = parse("<r><i>1</i><j>x</j><i>2</i><i>").tee();
    const first = await drain(early.pipeThrough(item));
    const second = await drain(viaReader(late.pipeThrough(text("j"))));
    expect([first.items, second.items]).toEqual([[1, 2], ["x"]]);
    expect(first.error).toMatchObject({ code: "unexpected-end" });
    expect(second.error).toBe(first.error);
  });

  test("cancels the source only when both branches have left", async () => {
    const source = probe(endless());
    const [first, second] = source.stream.pipeThrough(new XmlParseStream()).pipeThrough(item).tee();
    await first.cancel("a");
    const reader = second.getReader();
    expect([(await reader.read()).value, source.cancels]).toEqual([1, []]);
    await reader.cancel("b");
    await settle();
    expect(source.cancels).toEqual([["a", "b"]]);
  });
});

describe("Node's streams", () => {
  const sinkInto = (seen: unknown[]): Writable =>
    new Writable({
      objectMode: true,
      write(value, _, done) {
        seen.push(value);
        done();
      },
    });

  test.each([select(item), text("i").int()])("pipeline takes the parser and an operator as stages", async (stage) => {
    const seen: unknown[] = [];
    await pipeline(Readable.from([...XML]), new XmlParseStream() as never, stage as never, sinkInto(seen));
    expect(seen).toEqual([1, 2, 3]);
  });

  test("pipeline rejects with the parser's error, and destroys the source", async () => {
    const source = new Readable({ read() {} });
    source.push("<r><i>1</i></x>");
    const run = pipeline(source, new XmlParseStream() as never, select(item) as never, sinkInto([]));
    await expect(run).rejects.toMatchObject({ code: "mismatched-tag" });
    expect(source.destroyed).toBe(true);
  });

  test("pipeline takes records as a stage", async () => {
    const seen: unknown[] = [];
    await pipeline(Readable.from([XML]), (source) => records(source, item), sinkInto(seen));
    expect(seen).toEqual([1, 2, 3]);
  });

  test("Readable.fromWeb reads the records, and destroying it cancels the source", async () => {
    const source = probe(endless());
    const output = source.stream.pipeThrough(new XmlParseStream()).pipeThrough(item);
    const readable = Readable.fromWeb(output as never, { objectMode: true });
    expect(await readable.take(3).toArray()).toEqual([1, 2, 3]);
    readable.destroy();
    await settle();
    expect(source.cancels).toHaveLength(1);
  });

  test("Readable.toWeb feeds the parser, and Duplex.fromWeb wraps it", async () => {
    const web = Readable.toWeb(Readable.from([Buffer.from(XML)])) as ReadableStream<Uint8Array>;
    expect(await drain(web.pipeThrough(new XmlParseStream()).pipeThrough(item))).toEqual({ items: [1, 2, 3] });
    const duplex = Duplex.fromWeb(new XmlParseStream() as never, { objectMode: true });
    expect(await Readable.from([XML]).pipe(duplex).toArray()).toEqual(await events(XML).toArray());
  });
});
