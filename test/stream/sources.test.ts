import { once } from "node:events";
import { createReadStream } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { events, records, recordsSync, type Source, text, XmlError, XmlParseStream } from "xmlsift";
import { cut, toBytes } from "../support/chunks.ts";
import { drain, endless, probe, settle, streamOf } from "./support.ts";

const XML = "<r><i>é</i><i>𐍈</i></r>";
const VALUES = ["é", "𐍈"];
const item = text("i");
const boom = new Error("boom");

async function* later<T>(items: Iterable<T>): AsyncGenerator<T> {
  yield* items;
}

/** The URL of a loopback server that lasts as long as the test. */
async function serve(listener: RequestListener): Promise<string> {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.close().closeAllConnections();
  });
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

const OF_BYTES: Record<string, (bytes: Uint8Array<ArrayBuffer>) => Source> = {
  "a Uint8Array": (bytes) => bytes,
  "a Buffer within a larger one": (bytes) => Buffer.concat([toBytes("xx"), bytes, toBytes("xx")]).subarray(2, -2),
  "an ArrayBuffer": (bytes) => bytes.buffer,
  "a Blob": (bytes) => new Blob([bytes]),
  "a Response": (bytes) => new Response(bytes),
  "a promise of a Response": async (bytes) => new Response(bytes),
  "a ReadableStream": (bytes) => streamOf(cut(bytes, () => 1)),
  "an array with empty chunks": (bytes) => cut(bytes, () => 1).flatMap((chunk) => [new Uint8Array(0), chunk]),
  "an async iterable": (bytes) => later(cut(bytes, () => 2)),
  "a Node stream": (bytes) => Readable.from(cut(bytes, () => 5)),
};

describe("each kind of source", () => {
  describe.each([
    ["plain", toBytes(XML)],
    ["gzipped", gzipSync(XML)],
  ])("%s", (_, bytes) => {
    test.each(Object.entries(OF_BYTES))("%s", async (_, make) => {
      expect(await records(make(new Uint8Array(bytes)), item).toArray()).toEqual(VALUES);
      expect(await events(make(new Uint8Array(bytes))).toArray()).toEqual(await events(XML).toArray());
    });
  });

  test("strings, even cut inside a surrogate pair", async () => {
    for (const source of [XML, `\uFEFF${XML}`, XML.split(""), streamOf(XML.split("")), later(XML.split(""))]) {
      expect(await records(source, item).toArray()).toEqual(VALUES);
    }
  });

  test("recordsSync takes a string, bytes or an iterable of chunks", () => {
    for (const source of [XML, toBytes(XML), XML.split(""), cut(XML, () => 1).values()]) {
      expect([...recordsSync(source, item)]).toEqual(VALUES);
    }
  });

  test("recordsSync refuses what it would have to wait for", () => {
    for (const source of [new Blob([XML]), streamOf([XML]), later([XML]), Promise.resolve(XML), null]) {
      expect(() => recordsSync(source as never, item)).toThrow(TypeError);
    }
  });

  test.each([[undefined], [null], [7], [{}], [[7]]])("%j is a TypeError", async (source) => {
    await expect(records(source as never, item).toArray()).rejects.toThrow(TypeError);
  });

  test("empty input says so", async () => {
    for (const source of ["", new Uint8Array(0), [], new Response(null, { status: 204 })]) {
      await expect(records(source, item).toArray()).rejects.toMatchObject({ code: "empty-input" });
    }
  });
});

describe("a string that looks like a path or URL", () => {
  test.each([
    ["feed.xml", "createReadStream"],
    ["./data/feed", "createReadStream"],
    ["C:\\data\\feed.xml.gz", "createReadStream"],
    [new URL("file:///data/feed.xml"), "createReadStream"],
    ["https://example.invalid/feed?a=1", "fetch"],
    [new URL("https://example.invalid/"), "fetch"],
  ])("%s says to use %s", async (source, hint) => {
    const expected = { code: "not-xml", message: expect.stringContaining(hint) };
    await expect(records(source as string, item).toArray()).rejects.toMatchObject(expected);
    await expect(events(source as string).toArray()).rejects.toMatchObject(expected);
    if (typeof source === "string") expect((await drain(recordsSync(source, item))).error).toMatchObject(expected);
  });

  test("is text in a fragment", async () => {
    expect(await events("a/b.c", { documents: "fragment" }).toArray()).toEqual([{ type: "text", text: "a/b.c" }]);
  });
});

describe("results", () => {
  test("nothing is read until they are iterated", async () => {
    const source = probe(endless());
    records(source.stream, item);
    await settle();
    expect([source.reads, source.stream.locked]).toEqual([0, false]);
  });

  test("first() cancels the rest, and is undefined where there is none", async () => {
    const source = probe(endless());
    expect(await records(source.stream, item).first()).toBe("1");
    expect(source.cancels).toHaveLength(1);
    expect(await records("<r/>", item).first()).toBeUndefined();
  });

  test("a string can be read again", async () => {
    const results = records(XML, item);
    expect([await results.first(), await results.toArray()]).toEqual(["é", VALUES]);
  });

  test("leaving ends a generator", async () => {
    let ended = 0;
    function* source(): Generator<string> {
      try {
        yield* endless();
      } finally {
        ended++;
      }
    }
    await records(source(), item).first();
    await records(later(source()), item).first();
    for (const _ of recordsSync(source(), item)) break;
    await settle();
    expect(ended).toBe(3);
  });

  test("a signal destroys a Node stream that has stalled", async () => {
    const source = new Readable({ read() {} });
    const controller = new AbortController();
    const reading = drain(records(source, item, { signal: controller.signal }));
    await settle();
    controller.abort(boom);
    expect([(await reading).error, source.destroyed]).toEqual([boom, true]);
  });

  test("a signal does not wait for a promised source, which is cancelled when it comes", async () => {
    const source = probe(endless());
    const promised = settle().then(() => source.stream as ReadableStream<string>);
    await expect(records(promised, item, { signal: AbortSignal.abort(boom) }).toArray()).rejects.toBe(boom);
    expect(source.cancels).toEqual([]);
    await promised;
    await settle();
    expect(source.cancels).toEqual([boom]);
  });

  test("a promise that rejects before anyone iterates is reported then", async () => {
    const results = records(Promise.reject(boom), item);
    await settle();
    await expect(results.toArray()).rejects.toBe(boom);
  });

  test("a file that is not there gives Node's error", async () => {
    const source = createReadStream(new URL("absent.xml", import.meta.url));
    await expect(records(source, item).toArray()).rejects.toMatchObject({ code: "ENOENT" });
  });

  test("and no uncaught one where it is cancelled before it has opened", async () => {
    const source = createReadStream(new URL("absent.xml", import.meta.url));
    await expect(records(source, item, { signal: AbortSignal.abort(boom) }).toArray()).rejects.toBe(boom);
    await new Promise<void>((closed) => source.on("close", closed));
  });

  test("recordsSync reads no further than it must, and obeys a signal", () => {
    const controller = new AbortController();
    const iterator = recordsSync(endless(), item, { signal: controller.signal });
    expect(iterator.next().value).toBe("1");
    controller.abort(boom);
    expect(() => iterator.next()).toThrow(boom);
  });

  test("an iterable's error comes as it is, after the records before it", async () => {
    function* source(): Generator<string> {
      yield "<r><i>1</i><i>2";
      throw boom;
    }
    for (const output of [recordsSync(source(), item), records(source(), item), records(later(source()), item)]) {
      expect(await drain(output)).toEqual({ items: ["1"], error: boom });
    }
  });
});

describe("a response", () => {
  test.each([304, 404, 500])("with the status %i is an error that names it, and not the query", async (status) => {
    const url = await serve((_, response) => response.writeHead(status).end(XML));
    const { items, error } = await drain(records(fetch(`${url}feed?token=hidden`), item));
    expect([items, error instanceof XmlError]).toEqual([[], true]);
    expect(error).toMatchObject({ code: "http-status", message: expect.stringContaining(String(status)) });
    expect(String(error)).not.toContain("hidden");
  });

  const latin1 = (xml: string): Buffer => Buffer.from(xml, "latin1");
  const declaring = (encoding: string): string => `<?xml version="1.0" encoding="${encoding}"?><i>é</i>`;
  test.each([
    ["its charset is used", "text/xml; charset=ISO-8859-1", latin1("<i>é</i>"), undefined],
    ["in quotes too", 'text/xml;x=y;Charset="latin1"', latin1("<i>é</i>"), undefined],
    ["inside gzip too", "text/xml; charset=latin1", gzipSync(latin1("<i>é</i>")), undefined],
    ["its charset beats the declaration", "text/xml; charset=latin1", latin1(declaring("utf-8")), undefined],
    ["a byte-order mark beats its charset", "text/xml; charset=latin1", toBytes("\uFEFF<i>é</i>"), undefined],
    ["the option beats its charset", "text/xml; charset=latin1", toBytes("<i>é</i>"), "utf-8"],
    ["with no charset, the declaration is used", "text/xml", latin1(declaring("latin1")), undefined],
    ["charset=binary on gzip says nothing", "application/gzip; charset=binary", gzipSync("<i>é</i>"), undefined],
  ])("%s", async (_, type, body, encoding) => {
    const url = await serve((_, response) => response.writeHead(200, { "content-type": type }).end(body));
    expect(await records(fetch(url), item, { encoding }).toArray()).toEqual(["é"]);
  });

  test("that fetch has unpacked is not unpacked again", async () => {
    const url = await serve((_, response) =>
      response.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(XML)),
    );
    expect(await records(fetch(url), item).toArray()).toEqual(VALUES);
  });

  test.each(["records", "pipeThrough"])("gives %s a record while it is open, and is closed by break", async (way) => {
    let closed: Promise<unknown> | undefined;
    const url = await serve((_, response) => {
      closed = once(response, "close");
      response.write("<r><i>1</i>");
    });
    const response = await fetch(url);
    const output =
      way === "records" ? records(response, item) : response.body?.pipeThrough(new XmlParseStream()).pipeThrough(item);
    for await (const value of output ?? []) {
      expect(value).toBe("1");
      break;
    }
    await expect(closed).resolves.toEqual([]);
  });
});

describe("onProgress", () => {
  const watch = (seen: number[]) => ({ onProgress: ({ bytes }: { bytes: number }) => seen.push(bytes) });

  test("counts the bytes read so far, with strings as UTF-8", async () => {
    const chunks = ["<i>é", "\uD800", "\uDF48€</i>"];
    const seen: number[][] = [[], [], []];
    await drain(records(chunks, item, watch(seen[0])));
    await drain(recordsSync(chunks, item, watch(seen[1])));
    await drain(streamOf(chunks).pipeThrough(new XmlParseStream(watch(seen[2]))));
    expect(seen).toEqual(Array(3).fill([5, 7, 16]));
  });

  test("counts gzip as it came, so that it can be set against a file's size", async () => {
    const packed = gzipSync(XML);
    const seen: number[] = [];
    await drain(events([packed.subarray(0, 10), packed.subarray(10)], watch(seen)));
    expect(seen).toEqual([10, packed.length]);
  });
});
