// The kernel's walk and the table-driven builder must give just what the walk and the builder give alone.
import { expect, onTestFinished, test } from "vitest";
import * as xmlsift from "xmlsift";
import { type AnySelector, attr, element, type ReadOptions, recordsSync, text } from "xmlsift";
import { Delivery } from "../../src/build/delivery.ts";
import { MutedReading } from "../../src/checkpoint/muted.ts";
import { loadKernel, policy } from "../../src/kernel/instance.ts";
import { definitionOf } from "../../src/select/selector.ts";
import { cut } from "../support/chunks.ts";
import { sized } from "../support/size.ts";
import { Job } from "./jobs.ts";

/** Gives a function that runs a selector with or without the kernel, and a count of the records on the fast path. */
function setUp() {
  const before = { ...policy };
  const { emitPlain } = Delivery.prototype;
  const count = { plain: 0 };
  loadKernel();
  Delivery.prototype.emitPlain = function (records, ...rest) {
    count.plain += records.length;
    emitPlain.call(this, records, ...rest);
  };
  onTestFinished(() => {
    Object.assign(policy, before);
    Delivery.prototype.emitPlain = emitPlain;
  });
  const run = (on: boolean, source: string | Uint8Array[], selector: AnySelector, options: ReadOptions = {}) => {
    Object.assign(policy, on ? { afterBytes: 0, fromBytes: 1 } : { afterBytes: Infinity, fromBytes: Infinity });
    const seen: unknown[] = [];
    const faults: unknown[] = [];
    const note = (fault: { message: string }) => faults.push({ ...fault, message: fault.message });
    try {
      for (const record of recordsSync(source, selector, { onWarning: note, onRecordError: note, ...options }))
        seen.push(record);
    } catch (error) {
      note(error as Error);
    }
    return { seen, faults };
  };
  return { run, count };
}

test("random selectors give the same records, errors and warnings on both paths", () => {
  const { run, count } = setUp();
  let records = 0;
  for (let seed = 0; seed < Number(process.env.XMLSIFT_SEEDS ?? sized(120, 2000)); seed++) {
    const job = new Job(seed, xmlsift);
    const [xml, selector] = [job.document(), job.selector()];
    const chunks = cut(xml, () => job.pick(300, 2000, 100_000));
    const options = job.pick<ReadOptions>({}, {}, {}, { limits: { recordBytes: 1500 } }, { onWarning: undefined });
    const [expected, found] = [false, true].map((on) => run(on, chunks, selector, options));
    if (JSON.stringify(found) !== JSON.stringify(expected)) expect(found, `seed ${seed}`).toEqual(expected);
    records += expected.seen.length;
  }
  expect(count.plain).toBeGreaterThan(records / 10);
});

const item = element("i", { k: attr("k").int(), a: text("a"), b: element("b", { v: attr("v") }).many() });
const items = (count: number, wrap = (xml: string, _n: number) => xml) =>
  `<r>${Array.from({ length: count }, (_, n) => wrap(`<i k="${n}"><a>t${n}</a><b v="x"/></i>`, n)).join("")}</r>`;

test.each([
  ["in a row", items(5000)],
  ["each in a group", items(5000, (xml) => `<g><h>${xml}</h></g>`)],
  ["far apart", items(200, (xml) => xml + "<z>text</z>".repeat(300))],
  ["with a bad one now and then", items(5000, (xml, n) => (n % 100 === 0 ? xml.replace('k="', 'k="x') : xml))],
  ["among more names than the table has", items(5000, (xml, n) => `<n${n % 1500}/>${xml}`).repeat(4)],
])("most records take the fast path: %s", (_, xml) => {
  const { run, count } = setUp();
  const options: ReadOptions = { documents: "multiple" };
  const found = run(true, xml, item, options);
  expect(count.plain).toBeGreaterThan(0.7 * found.seen.length);
  expect(found).toEqual(run(false, xml, item, options));
});

test("a function on the record may read another document, and is called once for each record", () => {
  const { run } = setUp();
  let calls = 0;
  const inner = items(50, (xml) => `<other/>${xml}`);
  const nested = item.map(({ k }) => {
    calls++;
    return k + [...recordsSync(inner, item)].length;
  });
  const xml = items(100, (xml, n) => (n === 60 ? xml.replace("<a>t60</a>", "") : xml));
  const expected = Array.from({ length: 100 }, (_, n) => n + 50).filter((n) => n !== 110);
  expect(run(true, xml, nested).seen).toEqual(expected);
  expect(calls).toBe(99);
});

test("the records before a function that throws are all given", () => {
  const { run } = setUp();
  const throwing = item.map(({ k }) => (k === 70 ? JSON.parse("{") : k));
  const { seen, faults } = run(true, items(100), throwing);
  expect([seen.length, faults.length]).toEqual([70, 1]);
});

test("a muted run keeps no records from the fast path", () => {
  const { count } = setUp();
  policy.afterBytes = 0;
  const reading = new MutedReading(definitionOf(element("i", {})), {}, { isText: false });
  reading.scan(Buffer.from(`<r>${"<i>text</i>".repeat(5000)}</r>`));
  expect(count.plain).toBeGreaterThan(4000);
  expect(reading.run.out).toHaveLength(0);
});
