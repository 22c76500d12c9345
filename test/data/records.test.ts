// The expected values are those that Python's ElementTree reads from the same files.
import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { attr, element, type Infer, records, recordsSync, text, XmlParseStream } from "xmlsift";
import { dataFile } from "./support.ts";

const sum = <T>(items: T[], value: (item: T) => number): number =>
  items.reduce((total, item) => total + value(item), 0);

const wiki = dataFile("real", "mediawiki-enwiki.xml");
const page = element("page", {
  id: text("id").int(),
  title: text("title"),
  redirect: attr("redirect/@title").optional(),
  changed: text("revision/timestamp").date(),
  body: text("revision/text"),
});

function expectAllPages(pages: Infer<typeof page>[]): void {
  expect(pages).toHaveLength(206);
  expect(pages[0]).toMatchObject({ id: 10, title: "AccessibleComputing", changed: new Date("2014-10-26T04:50:23Z") });
  expect(pages[205]).toMatchObject({ id: 775, title: "Algorithm", changed: new Date("2016-04-29T22:48:26Z") });
  expect(sum(pages, ({ id }) => id)).toBe(97_235);
  expect(sum(pages, ({ body }) => Buffer.byteLength(body))).toBe(5_752_489);
  expect(pages.filter(({ redirect }) => redirect)).toHaveLength(100);
}

test("Wikipedia's pages, through pipeThrough", async () => {
  const pages = [];
  for await (const found of new Blob([wiki]).stream().pipeThrough(new XmlParseStream()).pipeThrough(page)) {
    pages.push(found);
  }
  expectAllPages(pages);
});

test("Wikipedia's pages, gzipped, by fetch", async () => {
  const server = createServer((_, response) => {
    response.writeHead(200, { "content-type": "application/gzip", connection: "close" }).end(gzipSync(wiki));
  });
  onTestFinished(() => void server.close());
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address() as AddressInfo;
  expectAllPages(await records(fetch(`http://127.0.0.1:${port}/pages.xml.gz`), page).toArray());
});

test("OpenStreetMap's nodes", () => {
  const node = element("node", {
    id: attr("id").int(),
    lat: attr("lat").number(),
    lon: attr("lon").number(),
    tags: element("tag", { k: attr("k"), v: attr("v") }).many(),
  });
  const nodes = [...recordsSync(dataFile("real", "osm-beatty.osm"), node)];
  expect(nodes).toHaveLength(6624);
  expect(nodes[0]).toMatchObject({ id: 87_789_958, lat: 36.301101, lon: -116.583377 });
  expect(sum(nodes, ({ id }) => id)).toBe(14_185_623_603_661);
  expect(sum(nodes, ({ tags }) => tags.length)).toBe(422);
});

test("an invoice's lines, which add up to its total", async () => {
  const line = element("InvoiceLine", {
    id: text("cbc:ID"),
    quantity: text("cbc:InvoicedQuantity").number(),
    unit: attr("cbc:InvoicedQuantity/@unitCode"),
    amount: text("cbc:LineExtensionAmount").number(),
    name: text("Item/cbc:Name"),
  });
  const lines = await records(dataFile("real", "ubl-invoice.xml"), line).toArray();
  expect(lines).toHaveLength(20);
  expect(lines[0]).toEqual({ id: "1", quantity: 2, unit: "EA", amount: 19.9, name: "PATAT FRITES 10MM 10KG" });
  expect(sum(lines, ({ amount }) => amount)).toBeCloseTo(229.6);
});
