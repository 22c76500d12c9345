// An unhandled rejection fails the run, so each of these also shows that there is none.
import { describe, expect, test } from "vitest";
import { element, onClose, text, XmlSyntaxError } from "xmlsift";
import { toBytes } from "../support/chunks.ts";
import { drain, endless, probe, routes, settle } from "./support.ts";

const item = text("i").int();
const boom = new Error("boom");

describe.each(routes)("through %s", (_, route) => {
  const start = (...args: Parameters<typeof route>) => route(...args)[Symbol.asyncIterator]();

  describe("pace", () => {
    test("a slow consumer slows the source", async () => {
      const source = probe(endless());
      const iterator = start(source.stream, item);
      await settle();
      expect(source.reads).toBeLessThan(5);
      for (let n = 1; n <= 50; n++) expect((await iterator.next()).value).toBe(n);
      await settle();
      expect(source.reads).toBeLessThan(58);
    });

    test("a record comes at its end tag, though the source then stalls", async () => {
      const iterator = start(probe(["<r><i>1</i", "><i>2</i>"]).stream, item);
      expect([(await iterator.next()).value, (await iterator.next()).value]).toEqual([1, 2]);
    });

    test("so does a root of four bytes", async () => {
      expect((await start(probe([toBytes("<i/>")]).stream, text("i")).next()).value).toBe("");
    });

    test.each(["string", "bytes"])("one huge chunk of %s is worked through in steps", async (kind) => {
      const xml = `<r>${"<i>1</i>".repeat(300_000)}</r>`;
      let made = 0;
      const counted = item.map(() => ++made);
      const iterator = start(probe([kind === "string" ? xml : toBytes(xml)], "close").stream, counted);
      expect((await iterator.next()).value).toBe(1);
      await settle();
      expect(made).toBeLessThan(40_000);
    });

    test("reads that are made together are answered in order", async () => {
      const iterator = start(probe(["<r><i>1</i>", "<i>2</i><i>3</i>", "</r>"], "close").stream, item);
      const reads = await Promise.all([1, 2, 3, 4, 5].map(() => iterator.next()));
      expect(reads.map(({ done, value }) => (done ? "done" : value))).toEqual([1, 2, 3, "done", "done"]);
    });

    test.each([1, 3, 7, 64])("the source may reuse a buffer of %i bytes", async (size) => {
      const values = Array.from({ length: 30 }, (_, n) => `é${n}𐍈`);
      const bytes = toBytes(`<r>${values.map((value) => `<i>${value}</i>`).join("")}</r>`);
      function* reusing(): Generator<Uint8Array> {
        const buffer = Buffer.alloc(size);
        for (let at = 0; at < bytes.length; at += size) {
          const part = bytes.subarray(at, at + size);
          buffer.fill(0).set(part);
          yield buffer.subarray(0, part.length);
        }
      }
      const slow = onClose(text("i"), (value) => settle().then(() => value));
      expect(await drain(route(probe(reusing(), "close").stream, slow))).toEqual({ items: values });
    });
  });

  describe("leaving early cancels the source", () => {
    test("by break", async () => {
      const source = probe(endless());
      for await (const n of route(source.stream, item)) if (n === 3) break;
      await settle();
      expect(source.cancels).toHaveLength(1);
    });

    test("before the first read", async () => {
      const source = probe(endless());
      await start(source.stream, item).return?.();
      await settle();
      expect(source.cancels).toHaveLength(1);
    });

    test("while the source is stalled", async () => {
      const source = probe(["<r><i>1</i>"]);
      for await (const _ of route(source.stream, item)) {
        await settle();
        break;
      }
      await settle();
      expect(source.cancels).toHaveLength(1);
    });

    test("even if its cancel fails", async () => {
      let cancels = 0;
      const source = new ReadableStream<string>({
        start: (controller) => controller.enqueue("<r><i>1</i>"),
        cancel: () => Promise.reject(new Error(`cancel ${++cancels}`)),
      });
      for await (const _ of route(source, item)) break;
      await settle();
      expect(cancels).toBe(1);
    });
  });

  describe("a signal fails the stream with its reason, and cancels the source", () => {
    test("if it has aborted already", async () => {
      const source = probe(endless());
      const { items, error } = await drain(route(source.stream, item, { signal: AbortSignal.abort(boom) }));
      await settle();
      expect(error).toBe(boom);
      expect([items, source.cancels]).toEqual([[], [boom]]);
    });

    test.each([
      ["before the first read", endless(), 0],
      ["between chunks", endless(), 2],
      ["in the middle of a chunk", [`<r>${"<i>1</i>".repeat(100)}`], 2],
    ])("%s", async (_, chunks, reads) => {
      const source = probe(chunks);
      const controller = new AbortController();
      const iterator = start(source.stream, item, { signal: controller.signal });
      for (let n = 0; n < reads; n++) await iterator.next();
      controller.abort(boom);
      await settle();
      expect(source.cancels).toEqual([boom]);
      await expect(iterator.next()).rejects.toBe(boom);
    });

    test("while a read is stalled", async () => {
      const source = probe(["<r>"]);
      const controller = new AbortController();
      const reading = drain(route(source.stream, item, { signal: controller.signal }));
      await settle();
      controller.abort(boom);
      expect((await reading).error).toBe(boom);
      await settle();
      expect(source.cancels).toEqual([boom]);
    });

    test("and the input is not taken to have ended there", async () => {
      const warnings: unknown[] = [];
      const controller = new AbortController();
      const options = { signal: controller.signal, onWarning: (warning: unknown) => warnings.push(warning) };
      const reading = drain(route(probe(["<r/>"]).stream, item, options));
      await settle();
      controller.abort(boom);
      expect((await reading).error).toBe(boom);
      await settle();
      expect(warnings).toEqual([]);
    });

    test("and no more of a huge chunk is worked through", async () => {
      const controller = new AbortController();
      let seen = 0;
      const none = item.filter(() => {
        controller.abort(boom);
        return ++seen < 0;
      });
      const source = probe([`<r>${"<i>1</i>".repeat(300_000)}`]);
      expect((await drain(route(source.stream, none, { signal: controller.signal }))).error).toBe(boom);
      await settle();
      expect(seen).toBeLessThan(40_000);
    });
  });

  describe("an error comes after all the records before it", () => {
    async function slowly<T>(output: AsyncIterable<T>): Promise<{ items: T[]; error?: unknown }> {
      async function* paced(): AsyncGenerator<T> {
        await settle();
        for await (const value of output) yield settle().then(() => value);
      }
      return drain(paced());
    }

    test.each([drain, slowly])("input that is cut off, read by $name", async (read) => {
      const { items, error } = await read(route(probe(["<r><i>1</i><i>2"], "close").stream, item));
      expect(items).toEqual([1]);
      expect(error).toBeInstanceOf(XmlSyntaxError);
      expect(error).toMatchObject({ code: "unexpected-end", line: 1, column: 16, offset: 15, path: "/r/i" });
    });

    test.each([drain, slowly])("a syntax error, which cancels the source, read by $name", async (read) => {
      const source = probe(["<r><i>1</i><i>2</i><i>3</i><i>4</x><i>5</i>"]);
      const { items, error } = await read(route(source.stream, item));
      await settle();
      expect(items).toEqual([1, 2, 3]);
      expect(error).toMatchObject({ code: "mismatched-tag" });
      expect(source.cancels).toEqual([error]);
    });

    test.each([drain, slowly])("the source's, as it is, read by $name", async (read) => {
      const { items, error } = await read(route(probe(["<r><i>1</i>", "<i>2</i><i>3"], boom).stream, item));
      expect(items).toEqual([1, 2]);
      expect(error).toBe(boom);
    });

    const unlessThree = (n: number): number => {
      if (n === 3) throw boom;
      return n;
    };
    test.each([
      ["map", item.map(unlessThree)],
      ["filter", item.filter(unlessThree)],
      ["onClose", onClose(item, unlessThree)],
      ["an async onClose", onClose(item, async (n) => unlessThree(n))],
      ["a field's map", element("i", { n: text().int().map(unlessThree) }).map(({ n }) => n)],
    ])("that of %s, as it is, which cancels the source", async (_, selector) => {
      const source = probe(["<r><i>1</i><i>2</i><i>3</i><i>4</i>"]);
      const { items, error } = await slowly(route(source.stream, selector, { onRecordError: () => {} }));
      await settle();
      expect(items).toEqual([1, 2]);
      expect(error).toBe(boom);
      expect(source.cancels).toHaveLength(1);
    });

    test.each(["onProgress", "onWarning", "onRecordError"])("that of %s, as it is", async (option) => {
      const source = probe([option === "onWarning" ? "<r/>" : "<i>x</i>"], "close");
      const thrower = (): never => {
        throw boom;
      };
      expect((await drain(route(source.stream, item, { [option]: thrower }))).error).toBe(boom);
    });

    test("one that is undefined is still an error", async () => {
      const source = new ReadableStream<string>({ pull: (controller) => controller.error(undefined) });
      expect(await drain(route(source, item))).toStrictEqual({ items: [], error: undefined });
    });

    test("an empty input says that it is empty", async () => {
      expect((await drain(route(probe([], "close").stream, item))).error).toMatchObject({ code: "empty-input" });
    });
  });
});
