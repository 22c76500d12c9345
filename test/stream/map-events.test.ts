import { describe, expect, test } from "vitest";
import { element, events, mapEvents, onClose, select, text, type XmlEvent, XmlParseStream } from "xmlsift";
import { canonical } from "../support/canonical.ts";
import { drain, endless, probe, settle, streamOf } from "./support.ts";

const boom = new Error("boom");
const parse = (xml: string) => streamOf([xml]).pipeThrough(new XmlParseStream());

describe("mapEvents", () => {
  const edit = (event: XmlEvent): XmlEvent | XmlEvent[] | null => {
    if (event.type !== "text") return event;
    if (event.text === "drop") return null;
    return event.text === "none" ? [] : [event, { type: "text", text: "!" }];
  };

  test("passes on an event, several or none, after any stream of events", async () => {
    const xml = "<r><a>drop</a><b>hi</b><c>none</c></r>";
    for (const input of [parse(xml), streamOf(await events(xml).toArray())]) {
      const { items } = await drain(input.pipeThrough(mapEvents(edit)));
      expect(canonical(items)).toBe("<r><a></a><b>hi!</b><c></c></r>");
    }
  });

  test("a selector after it sees new names, at the old positions", async () => {
    const rename = mapEvents((event) =>
      "localName" in event && event.name === "old" ? { ...event, name: "i", localName: "i" } : event,
    );
    const located = onClose(text("i"), (value, { line, path }) => [value, line, path]);
    const output = parse("<r>\n<old>1</old></r>").pipeThrough(rename).pipeThrough(located);
    expect(await drain(output)).toEqual({ items: [["1", 2, "/r/i"]] });
  });

  test("its function's error comes as it is after the earlier events, and cancels the source", async () => {
    const source = probe(endless());
    const failing = mapEvents((event) => {
      if (event.type === "text") throw boom;
      return event;
    });
    const { items, error } = await drain(source.stream.pipeThrough(new XmlParseStream()).pipeThrough(failing));
    await settle();
    expect([canonical(items), source.cancels]).toEqual(["<r><i>", [boom]]);
    expect(error).toBe(boom);
  });

  test.each([[undefined], ["text"], [[null]], [Promise.resolve()]])("returning %j is a TypeError", async (result) => {
    const { error } = await drain(parse("<r/>").pipeThrough(mapEvents(() => result as never)));
    expect(error).toBeInstanceOf(TypeError);
  });
});

describe("a selector on a caller's events", () => {
  const XML = "<r>\n<i>1</i><i/></r>";

  test("serves one at a time, and select() makes more", async () => {
    const list = await events(XML).toArray();
    const item = text("i");
    const first = streamOf(list).pipeThrough(item);
    expect(() => streamOf(list).pipeThrough(item)).toThrow(TypeError);
    for (const output of [streamOf(list).pipeThrough(select(item)), parse(XML).pipeThrough(item), first]) {
      expect(await drain(output)).toEqual({ items: ["1", ""] });
    }
    await settle();
    expect(await drain(streamOf(list).pipeThrough(item))).toEqual({ items: ["1", ""] });
  });

  test.each([
    [true, 2],
    [false, 0],
  ])("with positions: %s, an error has line %i", async (positions, line) => {
    const list = structuredClone(await events(XML, { positions }).toArray());
    const { error } = await drain(streamOf(list).pipeThrough(element("i", { n: text().int() })));
    expect(error).toMatchObject({ code: "missing-field", line, path: "/r/i" });
  });

  test("never gives a record whose events are cut off or unbalanced", async () => {
    const list = await events(XML).toArray();
    const cutOff = await drain(streamOf(list.slice(0, 4)).pipeThrough(text("i")));
    const unbalanced = await drain(streamOf([...list.slice(0, 4), ...list.slice(-1)]).pipeThrough(text("i")));
    expect(cutOff).toMatchObject({ items: [], error: { code: "unexpected-end" } });
    expect(unbalanced).toMatchObject({ items: [], error: { code: "mismatched-tag" } });
  });

  test("given bytes, says to parse them first", async () => {
    const { error } = await drain(streamOf([new Uint8Array(1) as never]).pipeThrough(text("i")));
    expect(error).toBeInstanceOf(TypeError);
    expect(String(error)).toContain("XmlParseStream");
  });
});
