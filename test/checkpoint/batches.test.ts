import { expect, test, vi } from "vitest";
import { attr, type Batch, chunks, element, records, text } from "xmlsift";
import { html, lenient } from "xmlsift/lenient";
import { numbers, repeat, stored } from "./support.ts";

const item = element("i", { n: attr("n").int() });
const list = (count: number): string => repeat(count, (n) => `<i n="${n}"/>`);
const sizes = (batches: Batch<unknown>[]): number[] => batches.map(({ items }) => items.length);

test("each batch but the last has the size, and its checkpoint is just after its last record", async () => {
  const xml = `<r>${list(10_500)}</r>`;
  const batches = await records(xml, item).batches(4000).toArray();
  expect(sizes(batches)).toEqual([4000, 4000, 2500]);
  expect(batches.flatMap(({ items }) => items.map(({ n }) => n))).toEqual(numbers(0, 10_500));
  for (const { items, checkpoint } of batches) {
    expect(xml.slice(0, checkpoint.offset).endsWith(`<i n="${items.at(-1)?.n}"/>`)).toBe(true);
    expect(stored(checkpoint)).toStrictEqual(checkpoint);
  }
});

test("a batch is larger where matches nest, and there is none without records", async () => {
  expect(sizes(await records("<r><i/><i><i/><i/></i><i/></r>", text("i")).batches(2).toArray())).toEqual([4, 1]);
  expect(await records("<r/>", item).batches(2).toArray()).toEqual([]);
});

test("the records by which a batch outgrows its size count toward openBytes", async () => {
  const read = (xml: string, size: number, selector = text("i")) =>
    records(xml, selector, { limits: { openBytes: 50_000 } })
      .batches(size)
      .toArray();
  const nest = (count: number): string => `<i>${"<i/>".repeat(count)}</i>`;
  await expect(read(nest(2000), 10)).rejects.toMatchObject({ code: "limit-exceeded", limit: "openBytes", offset: 0 });
  expect(sizes(await read(nest(2000), 5000))).toEqual([2001]);
  expect(sizes(await read(`<r>${nest(199).repeat(20)}</r>`, 10))).toEqual(new Array(20).fill(200));
  const fewKept = `<i>${"<i>x</i>".repeat(20)}${nest(2000)}</i>`;
  expect(sizes(await read(fewKept, 10, text("i").filter(Boolean)))).toEqual([21]);
});

test("records that are dropped or skipped do not count", async () => {
  const odd = item.filter(({ n }) => n % 2 === 1);
  const batches = records(`<r><i n="x"/>${list(10)}</r>`, odd, { onRecordError() {} }).batches(2);
  expect(sizes(await batches.toArray())).toEqual([2, 2, 1]);
});

test.each([
  ["</x>", "mismatched-tag"],
  ['<i n="x"/>', "invalid-value"],
])("the last few records before %s come first, with a checkpoint from which it fails again", async (fault, code) => {
  const xml = `<r>${list(5)}\n${fault}</r>`;
  const batches = records(xml, item).batches(3)[Symbol.asyncIterator]();
  await batches.next();
  const { items, checkpoint } = (await batches.next()).value;
  expect(items).toEqual([{ n: 3 }, { n: 4 }]);
  const error = await batches.next().catch((thrown) => thrown);
  expect(error).toMatchObject({ code, line: 2 });
  await expect(records(xml, item, { from: checkpoint }).toArray()).rejects.toThrow(error.message);
});

test("no function of a later record runs before a batch has been taken", async () => {
  let latest = -1;
  const noting = item.map(({ n }) => (latest = n));
  for await (const { items } of records(`<r>${list(500)}</r>`, noting).batches(70)) expect(latest).toBe(items.at(-1));
});

test.each([
  ["html()", "<p>1<p>2<p>3", { parser: html() }, /parser/],
  ["lenient()", "<r><p>1</p><p>2</p><p>3</r>", { parser: lenient() }, /parser/],
  ["the first document", "<r><p>1</p><p>2</p><p>3</p></r>more", { documents: "first" }, /first/],
  [
    "ISO-2022-JP",
    Buffer.from('<?xml version="1.0" encoding="ISO-2022-JP"?><r><p>1</p><p>2</p><p>3</p></r>'),
    {},
    /2022/,
  ],
] as const)(
  "with %s there are batches, and it is reading a checkpoint that throws",
  async (_, xml, options, reason) => {
    const batches = await records(xml, text("p"), options).batches(2).toArray();
    expect(batches.map(({ items }) => items)).toEqual([["1", "2"], ["3"]]);
    for (const batch of batches) expect(() => batch.checkpoint).toThrow(reason);
  },
);

test("chunks() has checkpoints only between its elements", async () => {
  const xml = `<r><b>${"x".repeat(200_000)}</b><b>y</b></r>`;
  const batches = await records(xml, chunks("b", "text")).batches(2).toArray();
  expect(sizes(batches)).toEqual([2, 2, 1]);
  expect(() => batches[0].checkpoint).toThrow(/chunks\(\)/);
  const rest = await records(xml, chunks("b", "text"), { from: batches[1].checkpoint }).toArray();
  expect(rest).toEqual([{ index: 1, data: "y", last: true }]);
});

test("a looked-back element that is too large to copy costs the checkpoint, and no record", async () => {
  const xml = `<r><head><title>T</title>${"<x/>".repeat(2000)}</head><i/></r>`;
  const titled = element("i", { head: element("../head", { title: text("title") }) });
  const [batch] = await records(xml, titled, { limits: { recordBytes: 4000 } })
    .batches(1)
    .toArray();
  expect(batch.items).toEqual([{ head: { title: "T" } }]);
  expect(() => batch.checkpoint).toThrow(/recordBytes/);
});

test("so do too many looked-back elements, until the element around them ends", async () => {
  const xml = `<r><g>${"<k/>".repeat(8000)}<i/></g><g><k/><i/></g></r>`;
  const counted = element("i", { keys: text("../k").many() }).map(({ keys }) => keys.length);
  const options = { limits: { openBytes: 4e6 } };
  const [first, second] = await records(xml, counted, options).batches(1).toArray();
  expect([first.items, second.items]).toEqual([[8000], [1]]);
  expect(() => first.checkpoint).toThrow(/openBytes/);
  expect(await records(xml, counted, { ...options, to: second.checkpoint }).toArray()).toEqual([8000, 1]);
});

test("leaving early cancels the source", async () => {
  const cancel = vi.fn();
  const start = (controller: ReadableStreamDefaultController) => controller.enqueue(`<r>${list(4)}`);
  await records(new ReadableStream({ start, cancel }), item).batches(2).first();
  expect(cancel).toHaveBeenCalledOnce();
});

test.each([0, -1, 1.5, Number.NaN, "2", undefined])("a size of %s is refused", (size) => {
  expect(() => records("<r/>", item).batches(size as number)).toThrow(TypeError);
});
