import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import {
  type Checkpoint,
  element,
  type Part,
  parts,
  type RangeOptions,
  records,
  type Source,
  text,
  XmlError,
} from "../../src/index.ts";
import { cut, random } from "../support/chunks.ts";
import { sized } from "../support/size.ts";
import { randomDocument, SELECTORS } from "./documents.ts";
import { stored } from "./support.ts";

const SEEDS = Number(process.env.SEEDS ?? sized(2, 60));

type Log = unknown[];

function describeError(error: unknown): unknown {
  if (!(error instanceof XmlError)) throw error;
  const { code, line, column, offset, path } = error;
  // The advice about a missing field draws on all that the reading has seen.
  const message = error.message.replace(/(?<=found none\. ).*(?=If it may be absent)/, "");
  return { code, message, line, column, offset, path };
}

/** The values, the record errors and the fault of a reading. */
async function read(
  source: Source,
  selector: never,
  options: RangeOptions,
): Promise<{ values: Log; errors: Log; fault?: unknown }> {
  const values: Log = [];
  const errors: Log = [];
  try {
    const onRecordError = (error: unknown) => errors.push(describeError(error));
    for await (const value of records(source, selector, { ...options, onRecordError })) values.push(value);
    return { values, errors };
  } catch (error) {
    return { values, errors, fault: describeError(error) };
  }
}

/** What parts give together, up to the first fault. */
async function readAll(ranges: Part[], source: () => Source, selector: never, options: RangeOptions) {
  const all: Awaited<ReturnType<typeof read>> = { values: [], errors: [] };
  for (const range of ranges) {
    const { values, errors, fault } = await read(source(), selector, { ...options, ...stored(range) });
    all.values.push(...values);
    all.errors.push(...errors);
    if (fault) return { ...all, fault };
  }
  return all;
}

async function collect<T>(items: AsyncIterable<T>): Promise<T[]> {
  const all: T[] = [];
  try {
    for await (const item of items) all.push(item);
  } catch (error) {
    describeError(error);
  }
  return all;
}

function withoutLines(value: unknown): unknown {
  const drop = (key: string, inner: unknown) => (["line", "column", "message"].includes(key) ? undefined : inner);
  return JSON.parse(JSON.stringify(value, drop));
}

/** Runs `check` on seeded documents. Each call of `source` gives the document in another form. */
async function forDocuments(
  name: string,
  count: number,
  check: (sample: {
    source: () => Source;
    bytes: Uint8Array;
    options: RangeOptions;
    next: () => number;
    about: string;
  }) => Promise<void>,
): Promise<void> {
  for (let n = 0; n < SEEDS; n++) {
    const seed = 1000 * n + Object.keys(SELECTORS).indexOf(name);
    const next = random(seed);
    const { xml, bytes, documents } = randomDocument(next, count, count > 100 ? 0.01 : 0.15);
    const inChunks = (part: Uint8Array) => cut(part, () => 1 + Math.floor(next() ** 2 * 200));
    const forms = [
      () => bytes,
      () => inChunks(bytes),
      () => ({ size: bytes.length, slice: (start: number, end: number) => inChunks(bytes.subarray(start, end)) }),
      () => new Blob([gzipSync(bytes)]),
    ];
    const source = () => forms[Math.floor(next() ** 1.5 * forms.length)]();
    const options = { documents, namespaces: { p: "urn:a" } };
    await check({ source, bytes, options, next, about: `Seed ${seed}: ${xml.slice(0, 3000)}` });
  }
}

const CASES = Object.entries(SELECTORS) as [string, never][];

test.each(CASES)("the checkpoints of batches cut one pass exactly: %s", (name, selector) =>
  forDocuments(name, 20, async ({ source, bytes, options, next, about }) => {
    const whole = await read(bytes, selector, options);
    const size = 1 + Math.floor(next() * 5);
    const inBatches = (from?: Checkpoint) =>
      collect(records(source(), selector, { ...options, from, onRecordError() {} }).batches(size));
    const batches = await inBatches();
    expect(
      batches.flatMap(({ items }) => items),
      about,
    ).toEqual(whole.values);
    // Only the last batch before a fault, or one that ends inside an entity, can lack a checkpoint.
    const places = (all: typeof batches) =>
      all.slice(0, -1).flatMap((batch) => {
        try {
          return [batch.checkpoint];
        } catch (error) {
          if (name !== "chunks") throw error;
          return [];
        }
      });
    const checkpoints = places(batches);
    const cuts = checkpoints.filter(() => next() < 0.5);
    const ranges = [undefined, ...cuts].map((from, n) => ({ from, to: cuts[n] }));
    expect(await readAll(ranges, source, selector, options), about).toEqual(whole);
    if (checkpoints.length === 0 || name === "chunks") return;
    const n = Math.floor(next() * checkpoints.length);
    expect(places(await inBatches(stored(checkpoints[n]))), about).toEqual(checkpoints.slice(n + 1));
  }),
);

test.each(CASES)("exact parts give one pass: %s", (name, selector) =>
  forDocuments(name, 20, async ({ source, bytes, options, next, about }) => {
    const size = 1 + next() * 500;
    const ranges = await collect(parts(source(), selector, { ...options, size }));
    expect(await readAll(ranges, source, selector, options), about).toEqual(await read(bytes, selector, options));
    expect(await collect(parts(source(), selector, { ...options, size })), about).toEqual(ranges);
  }),
);

test("guessed parts give one pass, or one of them fails with bad-checkpoint", async () => {
  let succeeded = 0;
  let refused = 0;
  for (const [name, selector] of CASES.filter(
    ([name]) => !/chunks|look-back (at|from|with pos)|^look-back$/.test(name),
  )) {
    await forDocuments(name, 250, async ({ bytes, options, next, about }) => {
      const ranges = await collect(parts(bytes, selector, { ...options, size: 1000 + next() * 6000, guess: true }));
      const found = await readAll(ranges, () => bytes, selector, options);
      const { code, message } = (found.fault ?? {}) as XmlError;
      if (code === "bad-checkpoint") {
        expect(message, about).toContain("cut without guessing");
        refused++;
      } else {
        expect(withoutLines(found), about).toEqual(withoutLines(await read(bytes, selector, options)));
        if (ranges.some(({ from }) => from?.guessed)) succeeded++;
      }
    });
  }
  expect(Math.min(succeeded, refused)).toBeGreaterThan(0);
}, 600_000);

test.each(["</r>", "<<"])("the last batch inside a predicate's element has a checkpoint before %s", async (tail) => {
  const groups = "<g><s>x</s><i><v>1</v></i><i><v>2</v></i><z><y/></z></g>".repeat(1001);
  const item = element("g[s='x']/i", { v: text("v") });
  const ends: number[][] = [];
  const read = async (): Promise<void> => {
    for await (const { items, checkpoint } of records(`<r>${groups}${tail}`, item).batches(1500)) {
      ends.push([items.length, checkpoint.offset]);
    }
  };
  await (tail === "</r>" ? read() : expect(read()).rejects.toMatchObject({ name: "XmlSyntaxError" }));
  expect(ends).toEqual([
    [1500, 3 + 750 * 56],
    [502, 3 + groups.length],
  ]);
});
