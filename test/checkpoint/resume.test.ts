import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import {
  attr,
  type Checkpoint,
  element,
  events,
  onClose,
  outerXml,
  records,
  recordsSync,
  select,
  text,
  tree,
  XmlParseStream,
} from "xmlsift";
import { lenient } from "xmlsift/lenient";
import { checkpointAfter, numbers, repeat, sliceable } from "./support.ts";

const id = attr("i/@n").int();
const xml = `<r>${repeat(3000, (n) => `\n<i n="${n}"/>`)}</r>`;
const from = await checkpointAfter(2000, records(xml, id));
const to = await checkpointAfter(2500, records(xml, id));
const bad = (message: RegExp) => ({
  name: "XmlError",
  code: "bad-checkpoint",
  message: expect.stringMatching(message),
});

describe("sources", () => {
  test.each([
    ["a string", (text: string) => text],
    ["a Blob", (text: string) => new Blob([text])],
    ["a promise", async (text: string) => new Blob([text])],
    ["a stream", (text: string) => new Blob([text]).stream()],
    ["a response", (text: string) => new Response(text)],
    ["gzip", (text: string) => new Blob([gzipSync(text)])],
    ["slices", sliceable],
  ])("%s is read between checkpoints, and one that they do not fit is refused", async (_, open) => {
    const read = (text: string, range: object) => records(open(text), id, range).toArray();
    expect(await read(xml, { from, to })).toEqual(numbers(2000, 2500));
    expect(await read(xml, { from, to: from })).toEqual([]);
    expect(await read(xml, { from: null, to: from })).toEqual(numbers(0, 2000));
    expect(await read(xml.replace("</r>", '<i n="3000"/></r>'), { from })).toEqual(numbers(2000, 3001));
    for (const range of [{ from }, { to: from }]) {
      await expect(read(xml.replace('n="0"', 'n="9"'), range)).rejects.toMatchObject(bad(/another document/));
      await expect(read(xml.replace('n="1999"', 'n="1990"'), range)).rejects.toMatchObject(bad(/have changed/));
      await expect(read(xml.slice(0, 5000), range)).rejects.toMatchObject(bad(/ends before/));
    }
  });

  test("slices are read only at the head and between the checkpoints", async () => {
    const source = sliceable(xml);
    const progress: number[] = [];
    await records(source, id, { from, to, onProgress: ({ bytes }) => progress.push(bytes) }).toArray();
    expect(source.slices).toEqual([
      [0, 1024],
      [from.offset - 1024, to.offset],
    ]);
    expect(progress.at(-1)).toBe(to.offset);
  });

  test("a stream is not parsed before the checkpoint", async () => {
    const stream = new Blob([xml.replace('<i n="1000"/>', "<<<<<<<<<<<<<")]).stream();
    expect(await records(stream, id, { from }).toArray()).toEqual(numbers(2000, 3000));
  });

  test("a server that ignores the range, and a slice that gives only slices, are errors", async () => {
    const whole = { size: xml.length, slice: () => new Response(xml) };
    await expect(records(whole, id, { from }).toArray()).rejects.toThrow(/ignored Range/);
    const endless = { size: 9, slice: (): never => endless as never };
    await expect(records(endless, id).toArray()).rejects.toThrow(/only more slices/);
  });

  test("a slice that ends early is an error, also where what it gave is well-formed", async () => {
    const bytes = Buffer.from('<i n="10"/>     '.repeat(1000));
    const options = { documents: "fragment" } as const;
    const place = await checkpointAfter(100, records(bytes, id, options));
    const capped = {
      size: bytes.length,
      slice: (start: number) => bytes.subarray(start, start + (start ? 2048 : 1024)),
    };
    await expect(records(capped, id, options).toArray()).rejects.toThrow("16000 bytes from slice(), found 1024");
    await expect(records(capped, id, { ...options, from: place }).toArray()).rejects.toThrow("slice(), found 2048");
  });

  test.each([Number.NaN, -1, "9"])("a size of %s is refused", async (size) => {
    const source = { size: size as number, slice: () => '<i n="1"/>' };
    await expect(records(source, id, { documents: "fragment" }).toArray()).rejects.toThrow(/size to be a number/);
  });

  test("the charset of the first response still holds", async () => {
    const bytes = Buffer.from("<r><i>é</i><i>ü</i></r>", "latin1");
    const response = new Response(bytes, { headers: { "content-type": "text/xml; charset=iso-8859-1" } });
    const place = await checkpointAfter(1, records(response, text("i")));
    expect(await records(bytes, text("i"), { from: place }).toArray()).toEqual(["ü"]);
  });
});

test("carriage returns that an entity put into a looked-back element stay", async () => {
  const markup = "<!--a&#13;b--><![CDATA[é&#13;&#10;d]]><?p e&#13;f?>g&#13;h";
  const feed = `<!DOCTYPE r [\r\n<!ENTITY e "${markup}">]><r><k>&e;</k><i/><i/></r>`;
  const item = element("i", { k: tree("../k") });
  const [{ k }] = await records(feed, item, { from: await checkpointAfter(1, records(feed, item)) }).toArray();
  expect(k.children).toMatchObject([{ text: "a\rb" }, { text: "é\r\nd" }, { text: "e\rf" }, "g\rh"]);
});

test("tokenBytes holds for the input, and not for the tags that a checkpoint spells anew", async () => {
  const quotes = '"'.repeat(100);
  const feed = `<r v='${quotes}'><i/><i/><i v='${quotes}${quotes}'/></r>`;
  const item = element("i", { v: attr("../@v") });
  const options = { limits: { tokenBytes: 200 } };
  const rest = records(feed, item, { ...options, from: await checkpointAfter(1, records(feed, item, options)) });
  expect(await rest.first()).toEqual({ v: quotes });
  await expect(rest.toArray()).rejects.toMatchObject({ code: "limit-exceeded", limit: "tokenBytes" });
});

test("a field's conversion runs again on the input that it looks back to", async () => {
  const feed = "<r><day>2024-03-05</day><i/><i/></r>";
  const place = await checkpointAfter(1, records(feed, element("i", { day: text("../day") })));
  const dated = element("i", { day: text("../day").date() });
  expect(await records(feed, dated, { from: place }).toArray()).toEqual([{ day: new Date("2024-03-05") }]);
});

test("a checkpoint does not grow with what no field looks back to", async () => {
  const shelves = `<r>${repeat(500, (n) => `<g id="${n}"><t>T</t><i><t>own</t></i></g>`)}</r>`;
  const place = await checkpointAfter(500, records(shelves, element("i", { t: text("../t") })));
  expect(place.skeleton.map(([piece]) => piece).join("")).toBe("<r><g><t>T</t>");
});

test("the limit on entities goes on counting", async () => {
  const bomb = `<!DOCTYPE r [<!ENTITY e "${"x".repeat(100_000)}">]><r>${"<i>&e;</i>".repeat(400)}</r>`;
  const lengths = text("i").map((value) => value.length);
  const error = await records(bomb, lengths)
    .toArray()
    .catch((thrown) => thrown);
  expect(error.code).toBe("limit-exceeded");
  const place = await checkpointAfter(50, records(bomb, lengths));
  await expect(records(bomb, lengths, { from: place }).toArray()).rejects.toThrow(error.message);
});

test("a part gives no warning about the whole document", async () => {
  const warnings: string[] = [];
  const feed = '<r xmlns:g="urn:g"><i><g:price/></i><i><g:price/></i></r>';
  const priced = element("i", { price: text("price").optional() });
  const onWarning = ({ code }: { code: string }) => warnings.push(code);
  const [first, last] = await records(feed, priced, { onWarning }).batches(1).toArray();
  expect(warnings.splice(0)).toEqual(["unmatched-field"]);
  for (const part of [{ to: first.checkpoint }, { from: first.checkpoint }, { from: last.checkpoint }]) {
    await records(feed, priced, { ...part, onWarning }).toArray();
  }
  expect(warnings).toEqual([]);
});

describe("refusals", () => {
  test.each([
    ["other paths", attr("j/@n"), {}, /other paths/],
    ["other namespaces", id, { namespaces: { p: "urn:p" } }, /namespaces/],
    ["an unknown version", id, { from: { ...from, version: 2 } }, /version 2/],
    ["JSON text", id, { from: JSON.stringify(from) }, /JSON.parse/],
    ["an empty object", id, { from: {} }, /Expected a checkpoint/],
    ["a damaged skeleton", id, { from: { ...from, skeleton: [["<r", []]] } }, /damaged/],
    ["a range that runs backwards", id, { from: to, to: from }, /comes after/],
    ["another encoding", id, { encoding: "latin1" }, /made in utf-8/],
  ])("a checkpoint is bad for %s", async (_, selector, options, message) => {
    const read = records(Buffer.from(xml), selector as never, { from, ...(options as object) });
    await expect(read.toArray()).rejects.toMatchObject(bad(message));
  });

  test.each(Object.keys(from))("a checkpoint is bad without its %s", async (key) => {
    await expect(records(xml, id, { from: { ...from, [key]: undefined } }).toArray()).rejects.toMatchObject(bad(/./));
  });

  test.each([{ parser: lenient() }, { documents: "first" as const }, { encoding: "iso-2022-jp" }])(
    "%o cannot be resumed, and that is said at once",
    (options) => expect(() => records(xml, id, { ...options, from })).toThrow(/no checkpoint here, since/),
  );

  test("what cannot start at a checkpoint does not ignore it", async () => {
    const options = { from } as object;
    const refusal = /Only records\(\)/;
    expect(() => [...recordsSync(xml, id, options)]).toThrow(refusal);
    await expect(events(xml, options).toArray()).rejects.toThrow(refusal);
    await expect(async () => {
      for await (const _ of new Blob([xml]).stream().pipeThrough(new XmlParseStream(options)));
    }).rejects.toThrow(refusal);
    expect(() => select(id, options)).toThrow(refusal);
  });
});

// Users have stored checkpoints like this one. If the test fails, mend the code: the sample must never be made again.
test("a stored checkpoint of version 1 still opens", async () => {
  const read = (name: string): Buffer => readFileSync(new URL(name, import.meta.url));
  const saved: Checkpoint = JSON.parse(String(read("version-1.json")));
  const book = element("shelf[@open='yes']/b:book|shelf/box[2]", {
    title: text("."),
    shelf: attr("../@name"),
    second: onClose(text("../label[2]"), (label, { line, offset }) => `${label} ${line}:${offset}`),
    owner: outerXml("/library/owner"),
  });
  const located = onClose(book, (value, { line, column, offset }) => ({ ...value, at: [line, column, offset] }));
  const options = { namespaces: { b: "urn:books" } };
  const document = read("version-1.xml");
  const whole = await records(document, located, options).toArray();
  expect(whole.map(({ title }) => title)).toEqual(["Un", "Deux, éd. Gallimard", "Box 2"]);
  expect(await records(document, located, { ...options, from: saved }).toArray()).toEqual(whole.slice(1));
  expect(await records(document, located, { ...options, to: saved }).toArray()).toEqual(whole.slice(0, 1));
});
