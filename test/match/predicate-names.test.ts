// A name in a predicate that never matches gives every element the same answer, so the user is told.
import { expect, test } from "vitest";
import { attr, element, on, text, XmlEditStream } from "xmlsift";
import { sift } from "../select/support.ts";

const item = (status: string) => `<item w:id="1"><title xml:lang="en">T</title><w:status>${status}</w:status></item>`;
const XML = `<r xmlns:w="urn:w">${item("draft")}${item("live")}</r>`;

async function warnings(selector, options = {}) {
  const { warnings } = await sift(XML, selector, options);
  return warnings.filter(({ code }) => code === "unmatched-field").map(({ message }) => message);
}

test.each([
  ["item[not(status = 'draft')]", '"status" never matched. The document has w:status'],
  ["item[status = 'live']", '"status" never matched. The document has w:status'],
  ["item[not(@id)]", '"@id" never matched. The document has @w:id'],
  ["item[title[@lang != 'en']]", '"@lang" never matched. The document has @xml:lang'],
  ["item[not({urn:v}status)]", 'in the namespace "urn:w", and the path asks for "urn:v"'],
])("%s is warned of once", async (path, message) => {
  expect(await warnings(text(path))).toEqual([expect.stringContaining(message)]);
});

test.each(["item[w:status = 'other']", "item[*:status]", "item[not(absent)]", "item[not(@absent)]", "item[title]"])(
  "%s is sound",
  async (path) => {
    expect(await warnings(text(path))).toEqual([]);
  },
);

test("a field's predicate is warned of too", async () => {
  const selector = element("item", { id: attr("w:id"), title: text("title[@lang = 'en']").optional() });
  expect(await warnings(selector)).toEqual([expect.stringContaining("@xml:lang")]);
});

test("a name that matches somewhere is not warned of", async () => {
  const xml = `<r xmlns:w="urn:w">${item("draft")}<item><status/></item></r>`;
  expect((await sift(xml, text("item[not(status)]"))).warnings).toEqual([]);
});

test.each([
  ["a path", "item[not(status)]"],
  ["a selector", element("item[not(status)]", {})],
])("an edit rule with %s warns once", async (_, rule) => {
  const messages: string[] = [];
  const edit = new XmlEditStream([on(rule, () => {})], { onWarning: ({ message }) => messages.push(message) });
  await new Response(new Blob([XML]).stream().pipeThrough(edit)).text();
  expect(messages).toEqual([expect.stringContaining("The document has w:status")]);
});
