// Uses the library with Node's own streams. It is compiled as an ES module and as CommonJS, and then run.
import { createReadStream, createWriteStream } from "node:fs";
import { pipeline as pipelineWithCallback, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, createGzip } from "node:zlib";
import { attr, element, node, on, records, write, XmlEditStream, XmlParseStream, XmlWriteStream } from "xmlsift";
import { appendToFile } from "xmlsift/node";

const item = element("i", { id: attr("id").int() });
const edit = () => new XmlEditStream([on("i", (el) => el.setAttr("id", 7))]);

async function print(items: AsyncIterable<{ id: number }>): Promise<void> {
  for await (const { id } of items) console.log(id);
}

async function main(): Promise<void> {
  await pipeline(write(node("r")), createWriteStream("first.xml"));
  await pipeline(Readable.from([node("r")]), new XmlWriteStream(), createWriteStream("first.xml"));
  await appendToFile("first.xml", node("i", { id: 1 }));
  await pipeline(createReadStream("first.xml"), edit(), createWriteStream("second.xml"));
  await pipeline(createReadStream("first.xml"), (source) => records(source, item), print);
  await pipeline(createReadStream("second.xml"), new XmlParseStream(), item, print);
  await pipeline(createReadStream("first.xml"), edit(), (source) => records(source, item), print);

  const signal = AbortSignal.timeout(60_000);
  await pipeline(createReadStream("first.xml"), edit(), createGzip(), createWriteStream("a.gz"), { signal });
  const total = await pipeline(createReadStream("a.gz"), createGunzip(), new XmlParseStream(), item, async (items) => {
    let sum = 0;
    for await (const { id } of items) sum += id;
    return sum;
  });
  console.log(total satisfies number);
  pipelineWithCallback(createReadStream("first.xml"), edit(), createWriteStream("third.xml"), (error) => {
    console.log(error?.message ?? "done");
  });
}

export async function neverCalled(): Promise<void> {
  // @ts-expect-error: a path is no stream
  await pipeline(createReadStream("first.xml"), edit(), "second.xml");
  // A call with none of the library's streams keeps the types that Node gives it.
  await pipeline([1], async (numbers) => {
    // @ts-expect-error: the items are numbers
    for await (const number of numbers) number satisfies string;
  });
}

void main();
