import { describe, expect, test } from "vitest";
import { attr, element, firstOf, lazy, onClose, oneOf, recordsSync, type Selector, text } from "xmlsift";
import { all, failure, one } from "./support.ts";

describe("firstOf", () => {
  const XML = '<r><t>T</t><i k="K"><b>2</b><a>1</a><empty/><bad>x</bad></i></r>';
  const value = async (field: Parameters<typeof firstOf>[0]) => (await one(XML, element("i", { field }))).field;

  test.each([
    ["the order written, not the document's", firstOf(text("a"), text("b")), "1"],
    ["a later choice", firstOf(text("none"), attr("k")), "K"],
    ["empty text, which is a value", firstOf(text("empty"), text("a")), ""],
    ["past an empty number, which is missing", firstOf(text("empty").int(), text("a").int()), 1],
    ["past a filter", firstOf(text("empty").filter(Boolean), text("a")), "1"],
    ["past an optional choice", firstOf(text("none").optional(), text("a")), "1"],
    ["past a list with no items", firstOf(text("none").many(), text("a|b").many()), ["2", "1"]],
    ["an empty list, if there is nothing else", firstOf(text("none").many(), text("nor")), []],
    ["a choice that looks back", firstOf(text("t"), text("../t")), "T"],
    ["a choice's default", firstOf(text("none"), text("nor").default("D"), text("a")), "D"],
    ["a nested firstOf", firstOf(firstOf(text("none"), text("nor")), text("b")), "2"],
    ["a record", firstOf(element("none", { a: text() }), element("b", { b: text() })), { b: "2" }],
    ["no error for a bad choice that is not needed", firstOf(text("a").int(), text("bad").int()), 1],
    ["its own conversion", firstOf(text("none"), text("b")).int(), 2],
    ["its own default", firstOf(text("none"), text("nor")).default(0), 0],
    ["its own catch", firstOf(text("bad").int(), text("a").int()).catch(0), 0],
    ["nothing, if a choice is optional", firstOf(text("none"), text("nor").optional()), undefined],
  ])("gives %s", async (_, field, expected) => {
    expect(await value(field)).toEqual(expected);
  });

  test("a bad value is an error, and so is no value", async () => {
    const error = (field: Parameters<typeof firstOf>[0]) => failure(XML, element("i", { field }));
    expect(await error(firstOf(text("bad").int(), text("a").int()))).toMatchObject({
      code: "invalid-value",
      field: "field",
    });
    expect((await error(firstOf(text("x"), text("y")))).message).toContain('"x" or "y"');
  });

  test("is refused where it has no record to choose in", () => {
    const either = firstOf(text("a"), text("b"));
    for (const use of [() => [...recordsSync(XML, either)], () => either.many(), () => oneOf({ either }), firstOf]) {
      expect(use).toThrow(TypeError);
    }
  });
});

describe("lazy", () => {
  const XML = '<b><o t="1"><o t="2"><o t="3"/></o><o t="4"/></o></b>';
  const TREE = {
    t: 1,
    in: [
      { t: 2, in: [{ t: 3, in: [] }] },
      { t: 4, in: [] },
    ],
  };
  const t = attr("t").int();
  const before: Selector<unknown> = element("o", { t, in: lazy(() => before).many() });
  const inside: Selector<unknown> = element("o", { t, in: lazy(() => inside.many()) });
  const whole: Selector<unknown> = lazy(() => element("o", { t, in: whole.many() }));
  const fresh = (): Selector<unknown> => element("o", { t, in: lazy(fresh).many() });

  test.each([before, inside, whole, fresh()])("lets a selector hold itself", async (outline) => {
    expect(await one(XML, element("b", { outline }))).toEqual({ outline: TREE });
  });

  test("works inside onClose, oneOf and firstOf", async () => {
    const self = lazy(() => outline);
    const outline: Selector<unknown> = element("o", {
      column: onClose(self, (_, { column }) => column).optional(),
      kinds: oneOf({ o: self })
        .many()
        .map((all) => all.length),
      first: firstOf(self, t).map((found) => typeof found),
    });
    expect(await one(XML, element("b", { outline }))).toEqual({ outline: { column: 13, kinds: 2, first: "object" } });
  });

  test("names a deep field in an error", async () => {
    const xml = XML.replace('t="3"', 't="x"');
    expect(await failure(xml, element("b", { o: before }))).toMatchObject({ field: "o.in[0].in[0].t" });
  });

  test("goes as deep as the document", () => {
    const xml = `<b>${'<o t="1">'.repeat(1000)}${"</o>".repeat(1000)}</b>`;
    for (const o of [before, fresh()]) {
      expect(JSON.stringify([...recordsSync(xml, element("b", { o }))]).match(/"t"/g)).toHaveLength(1000);
    }
  });

  test("refuses what has no end, or is no selector", async () => {
    const itself: Selector<string> = lazy(() => itself.trim());
    const same: Selector<unknown> = element(".", { same: lazy(() => same) });
    for (const selector of [itself, same, lazy(() => "o" as never)]) {
      expect(() => [...recordsSync(XML, selector)]).toThrow(TypeError);
    }
  });

  test("at the top, each nested match is a record too", async () => {
    expect(await all(XML, whole)).toHaveLength(4);
  });
});
