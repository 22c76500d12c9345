import { execFileSync } from "node:child_process";
import { ReadableStream as NativeStream } from "node:stream/web";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { describe, expect, test } from "vitest";
import * as polyfill from "web-streams-polyfill";
import { node, records, text, write, XmlParseStream } from "xmlsift";

const CLASSES = Object.keys(polyfill).filter((name) => /Stream|Strategy/.test(name));
const READABLE = CLASSES.filter((name) => name.startsWith("Readable"));

const contents = 'import "./polyfill/index.ts"; export * from "./index.ts";';
const stdin = { contents, resolveDir: fileURLToPath(new URL("../../src", import.meta.url)) };
const library = buildSync({ stdin, bundle: true, globalName: "xmlsift", write: false }).outputFiles[0].text;

/** In a new process: runs `before`, loads the polyfill and the library, runs `after`, and gives what that returns. */
function withPolyfill(before: string, after: string): unknown {
  const input = `
    ${before};
    ${library};
    const streamOf = (chunks, cancel) => new ReadableStream({
      pull: (c) => chunks.length ? c.enqueue(chunks.shift()) : c.close(),
      cancel,
    }, { highWaterMark: 0 });
    const drain = async (items, all = []) => {
      try {
        for await (const item of items) all.push(item);
      } catch (error) {
        all.push(error.code ?? error.message);
      }
      return all;
    };
    console.log(JSON.stringify(await (async () => { ${after} })()));`;
  return JSON.parse(execFileSync(process.execPath, ["--input-type=module"], { input, encoding: "utf8" }));
}

const remove = (names: string[]): string => `for (const name of ${JSON.stringify(names)}) delete globalThis[name]`;

describe("with no web streams", () => {
  const bare = (after: string): unknown => withPolyfill(remove(CLASSES), after);

  test("installs every class, as the platform would", () => {
    const found = bare(`return ${JSON.stringify(CLASSES)}.map((name) => {
      const { value, ...flags } = Object.getOwnPropertyDescriptor(globalThis, name);
      return [typeof value, flags];
    })`);
    expect(found).toEqual(Array(13).fill(["function", { writable: true, enumerable: false, configurable: true }]));
  });

  test("selects, also after a stage of the user's own, with errors after good records", () => {
    const found = bare(`
      const { XmlParseStream, text } = xmlsift;
      const events = () => streamOf(["<r><i>1</i><", "i>2</i><i>"]).pipeThrough(new XmlParseStream());
      const whole = streamOf(["<i>3</i>"]).pipeThrough(new XmlParseStream()).pipeThrough(new TransformStream());
      return [await drain(events().pipeThrough(text("i"))), await drain(whole.pipeThrough(text("i")))];`);
    expect(found).toEqual([["1", "2", "unexpected-end"], ["3"]]);
  });

  test("cancels the source", () => {
    const found = bare(`
      let source;
      const cancelled = new Promise((cancel) => (source = streamOf(Array(99).fill("<i>1</i>"), cancel)));
      const events = source.pipeThrough(new xmlsift.XmlParseStream({ documents: "multiple" }));
      await events.pipeThrough(xmlsift.text("i")).cancel("enough");
      return cancelled;`);
    expect(found).toBe("enough");
  });

  test("writes and edits", () => {
    const found = bare(`
      const { write, node, on, XmlEditStream } = xmlsift;
      const edit = new XmlEditStream([on("b", (el) => el.setText("é"))]);
      return Buffer.concat(await drain(write(node("a", {}, node("b"))).pipeThrough(edit))).toString();`);
    expect(found).toBe("<a><b>é</b></a>");
  });

  test("reads a native stream beside its own", () => {
    const found = bare(`
      const { ReadableStream: Native } = await import("node:stream/web");
      return [Native === ReadableStream, await drain(xmlsift.records(Native.from(["<i>1", "</i>"]), xmlsift.text("i")))];`);
    expect(found).toEqual([false, ["1"]]);
  });
});

describe("with web streams that cannot be iterated", () => {
  const before = `const Native = ReadableStream;
    delete Native.prototype.values;
    delete Native.prototype[Symbol.asyncIterator]`;

  test("adds iteration to the native class, and releases the lock at the end or at an error", () => {
    const found = withPolyfill(
      before,
      `const good = streamOf([1, 2]);
      const bad = new ReadableStream({ pull: (c) => c.error(new Error("broken")) });
      return [Native === ReadableStream, await drain(good), await drain(bad), good.locked, bad.locked];`,
    );
    expect(found).toEqual([true, [1, 2], ["broken"], false, false]);
  });

  test("cancels on break, unless told not to", () => {
    const found = withPolyfill(
      before,
      `let cancels = 0;
      const stream = streamOf([1, 2, 3], () => void cancels++);
      const seen = [];
      for await (const item of stream.values({ preventCancel: true })) { seen.push([item, cancels]); break; }
      for await (const item of stream) { seen.push([item, cancels]); break; }
      return [seen, cancels, stream.locked];`,
    );
    expect(found).toEqual([
      [
        [1, 0],
        [2, 0],
      ],
      1,
      false,
    ]);
  });

  test("answers calls in order where they do not wait for each other", () => {
    const found = withPolyfill(
      before,
      `const items = streamOf([1, 2, 3]).values();
      return Promise.all([items.next(), items.next(), items.return("left"), items.next()]);`,
    );
    expect(found).toEqual([
      { done: false, value: 1 },
      { done: false, value: 2 },
      { done: true, value: "left" },
      { done: true },
    ]);
  });
});

describe("never replaces what is there", () => {
  const changed = (before: string): unknown =>
    withPolyfill(
      `${before};
      const look = () => ({
        ...Object.fromEntries(${JSON.stringify(CLASSES)}.map((name) => [name, globalThis[name]])),
        values: ReadableStream.prototype.values,
        iterator: ReadableStream.prototype[Symbol.asyncIterator],
      });
      const earlier = look()`,
      "return Object.keys(earlier).filter((name) => earlier[name] !== look()[name]);",
    );

  test("where nothing is missing", () => {
    expect(changed("")).toEqual([]);
  });

  test("where only ReadableStream is there", () => {
    const missing = CLASSES.filter((name) => !READABLE.includes(name));
    expect(changed(remove(missing))).toEqual(missing);
  });

  test("and adds no reader that the native stream could not use", () => {
    expect(changed(remove(["ReadableStreamBYOBReader"]))).toEqual([]);
  });
});

describe("a stream made by the polyfill, beside native ones", () => {
  const source = (cancel?: () => void) => {
    const chunks = ["<r><i>1</i>", "<i>2</i>", "</r>"].map((chunk) => new TextEncoder().encode(chunk));
    return new polyfill.ReadableStream<Uint8Array>(
      {
        pull: (controller) => (chunks.length ? controller.enqueue(chunks.shift() as Uint8Array) : controller.close()),
        cancel,
      },
      { highWaterMark: 0 },
    );
  };

  test("is a source of records", async () => {
    expect(source()).not.toBeInstanceOf(ReadableStream);
    expect(await records(source(), text("i")).toArray()).toEqual(["1", "2"]);
  });

  test("is cancelled with them", async () => {
    let cancelled = false;
    const stream = source(() => {
      cancelled = true;
    });
    expect(await records(stream, text("i")).first()).toBe("1");
    expect(cancelled).toBe(true);
  });

  test("is content for the writer", async () => {
    expect(await new Response(write(node("all", {}, source()))).text()).toBe("<all><r><i>1</i><i>2</i></r></all>");
  });

  test("pipes once a native stream wraps it", async () => {
    const values = (NativeStream.from(source()) as ReadableStream<Uint8Array>)
      .pipeThrough(new XmlParseStream())
      .pipeThrough(text("i"));
    const all: string[] = [];
    for await (const value of values) all.push(value);
    expect(all).toEqual(["1", "2"]);
  });
});
