import { describe, expect, test } from "vitest";
import { attr, element, recordsSync, text } from "xmlsift";
import { Folder, lines, success, useCommand } from "./support.ts";

useCommand();

const SHOP = `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE shop [<!ENTITY e "x">]>
<shop xmlns="urn:s" xmlns:p="urn:p">
  <!-- stock -->
  <shelf n="a"><title>A</title><p:item>1</p:item><p:item>2</p:item><p:item><![CDATA[3]]></p:item></shelf>
  <shelf n="a"><p:item>4</p:item></shelf>
  <shelf n="a"><title>B</title><p:item>5</p:item></shelf>
  <total>5</total>
</shop>
`;

async function split(xml: string, flags: string): Promise<{ folder: Folder; parts: string[] }> {
  const folder = new Folder({ "shop.xml": xml });
  const { status, out, err } = await folder.run(`split item shop.xml -o parts ${flags}`);
  expect({ status, err }).toEqual({ status: 0, err: "" });
  return { folder, parts: lines(out) };
}

describe("split", () => {
  test("writes well-formed parts of N records, with their ancestors and namespaces", async () => {
    const { folder, parts } = await split(SHOP, "-n 2");
    expect(parts).toEqual([1, 2, 3].map((n) => `parts/shop.part-00000${n}.xml`));
    const item = element("/{urn:s}shop/{urn:s}shelf/{urn:p}item", { shelf: attr("../@n"), value: text() });
    const read = (part: string) => [...recordsSync(folder.read(part), item)].map(({ shelf, value }) => shelf + value);
    expect(parts.map(read)).toEqual([["a1", "a2"], ["a3", "a4"], ["a5"]]);
  });

  test.each([
    ["item", "<r><item/><item/><item>"],
    ["itme", SHOP],
  ])("of %s writes no part when it fails", async (path, xml) => {
    const folder = new Folder();
    expect((await folder.run(`split ${path} -n 1`, xml)).status).toBe(1);
    expect(folder.list()).toEqual([]);
  });

  test.each([
    ["/shop/item", "The document has that name at /shop/shelf/p:item"],
    ["q:item", "The document has p:item. Write that"],
    ["item[.=9]", "none passes the predicates"],
  ])("says why %s matches nothing", async (path, reason) => {
    const result = await new Folder().run(`split ${path}`, SHOP);
    expect(result).toEqual({ status: 1, out: "", err: expect.stringContaining(reason) });
  });

  test("warns of matches inside matches", async () => {
    const result = await new Folder().run("split i", "<r><i><i/></i></r>");
    expect(result).toMatchObject({ status: 0, err: expect.stringMatching(/^<stdin>:1:7: warning: .* inside another/) });
  });

  test("takes a predicate on content, though a record is larger than a batch", async () => {
    const item = (n: number) => `<i>${"<pad/>".repeat(20_000)}<n>${n}</n></i>`;
    const xml = `<r>${[1, 2, 3, 4, 5].map(item).join("")}</r>\n`;
    const folder = new Folder({ "a.xml": xml });
    const parts = lines((await folder.run("split i[n>2] a.xml -n 1 -o parts")).out);
    expect(parts.map((part) => [...recordsSync(folder.read(part), text("n"))].join(""))).toEqual(["123", "4", "5"]);
    expect((await folder.run("merge parts")).out === xml).toBe(true);
  });

  test("replaces earlier parts only with --force, and then all of them", async () => {
    const { folder } = await split(SHOP, "-n 1");
    expect((await folder.run("split item shop.xml -o parts")).status).toBe(2);
    expect(folder.list("parts")).toHaveLength(5);
    expect((await folder.run("split item shop.xml -o parts --force")).status).toBe(0);
    expect(folder.list("parts")).toEqual(["shop.part-000001.xml"]);
  });
});

describe("merge", () => {
  test.each([1, 2, 5])("gives back a document that was split by %i", async (size) => {
    const { folder, parts } = await split(SHOP, `-n ${size}`);
    expect(await folder.run(["merge", ...parts])).toEqual(success(SHOP));
  });

  test.each([
    ["multiple", "<r><item/></r>\n<r><item/><item/></r>\n"],
    ["fragment", "a<item/>b<item/>c"],
  ])("gives back --documents %s, and asks for the flag", async (kind, xml) => {
    const { folder, parts } = await split(xml, `-n 1 --documents ${kind}`);
    expect(await folder.run(["merge", "--documents", kind, ...parts])).toEqual(success(xml));
    expect(await folder.run(["merge", ...parts])).toMatchObject({ status: 1 });
  });

  test("gives back a part that was split again", async () => {
    const { folder, parts } = await split(SHOP, "-n 2");
    const again = lines((await folder.run(`split item ${parts[1]} -n 1 -o again`)).out);
    expect(await folder.run(["merge", ...again])).toEqual(success(folder.read(parts[1])));
  });

  test.each([
    [[1, 2], /part 2, .* after part 1/],
    [[0, 2], /part 3, .* after part 2/],
    [[0, 1], /part 3 is missing/],
    [[0, 0, 1, 2], /Part 2 .* is missing/],
  ])("warns of the parts %j of three", async (chosen, warning) => {
    const { folder, parts } = await split(SHOP, "-n 2");
    const { err } = await folder.run(["merge", ...chosen.map((n) => parts[n])]);
    expect(lines(err)).toEqual([expect.stringMatching(warning)]);
  });

  test("joins other files at the root, or at --depth, and refuses another root", async () => {
    const folder = new Folder({ a: "<r><c><i>1</i></c></r>", b: "<r><c><i>2</i></c></r>", c: '<r v="2"/>' });
    expect(await folder.run("merge a b")).toEqual(success("<r><c><i>1</i></c><c><i>2</i></c></r>\n"));
    expect(await folder.run("merge a b --depth 2")).toEqual(success("<r><c><i>1</i><i>2</i></c></r>\n"));
    expect(await folder.run("merge a c")).toMatchObject({ status: 1, err: expect.stringContaining('<r v="2">') });
  });
});
