import fc from "fast-check";
import { expect, test } from "vitest";
import { node, raw, stringify, type WriteOptions, write, XmlError, type XmlTree } from "xmlsift";
import { outcome } from "../support/outcome.ts";
import { sized } from "../support/size.ts";
import { anyText, anyTree, meaning, treeOf } from "./arbitraries.ts";
import { drain } from "./support.ts";

const RUNS = { seed: 5, numRuns: sized(100, 400) };

const anyOptions = fc.record<WriteOptions>(
  {
    declaration: fc.boolean(),
    selfClosing: fc.constantFrom("tight", "spaced", "never"),
    escapeNewlines: fc.boolean(),
    bom: fc.boolean(),
  },
  { requiredKeys: [] },
);

async function read(xml: string | Uint8Array) {
  const { events, error } = await outcome([xml]);
  expect(error).toBeUndefined();
  return events;
}

test("any tree reads back as it was written, from nodes and from events", async () => {
  const property = fc.asyncProperty(anyTree, anyOptions, async (tree, options) => {
    const { bytes } = await drain(write(tree, options));
    expect(bytes.toString()).toBe(stringify(tree, options));
    const events = await read(bytes);
    expect(meaning(treeOf(events))).toEqual(meaning(tree));
    expect(meaning(treeOf(await read(stringify(events, options))))).toEqual(meaning(tree));
  });
  await fc.assert(property, RUNS);
});

test("indent changes only the white space of elements that have no text", async () => {
  const property = fc.asyncProperty(anyTree, async (tree) => {
    const mixed: XmlTree = { name: "p", namespace: "", attributes: {}, children: [tree, "text"] };
    for (const content of [tree, await read(stringify(tree))]) {
      expect(meaning(treeOf(await read(stringify(content, { indent: 2 }))), true)).toEqual(meaning(tree, true));
    }
    expect(meaning(treeOf(await read(stringify(await read(stringify(mixed)), { indent: 2 }))))).toEqual(meaning(mixed));
  });
  await fc.assert(property, RUNS);
});

test("any content at all gives well-formed XML or an XmlError", async () => {
  const piece = fc.constantFrom(
    "a",
    "p:a",
    "xmlns:p",
    "xmlns",
    "<a>",
    "</a>",
    "<a/>",
    "]",
    ">",
    "-",
    "?",
    "\0",
    "\ud800",
  );
  const word = fc.oneof(
    piece,
    anyText,
    fc.tuple(piece, piece).map((pair) => pair.join("")),
  );
  const item = fc.oneof(
    word,
    word.map(raw),
    fc.tuple(word, word, word).map(([name, key, value]) => node(name, { [key]: value })),
    fc.record({
      type: fc.constantFrom("open", "close", "cdata", "comment", "instruction", "entity", "doctype"),
      name: word,
      target: word,
      text: word,
    }),
  );
  let accepted = 0;
  const property = fc.asyncProperty(fc.array(item, { maxLength: 3 }), fc.nat(3), async (items, place) => {
    let xml: string;
    try {
      xml = stringify((place ? node("r", {}, items as never) : [items, node("r")]) as never);
    } catch (error) {
      expect(error).toBeInstanceOf(XmlError);
      return;
    }
    accepted++;
    await read(xml);
  });
  const numRuns = sized(1000, 4000);
  await fc.assert(property, { ...RUNS, numRuns });
  expect(accepted).toBeGreaterThan(numRuns / 4);
});
