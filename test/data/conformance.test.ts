import { expect, test } from "vitest";
import { XmlSyntaxError } from "xmlsift";
import { canonical } from "../support/canonical.ts";
import { parse } from "../support/parse.ts";
import { conformanceCases } from "./support.ts";

const cases = await conformanceCases();

test("the whole suite is here", () => {
  expect(cases).toHaveLength(1718);
  expect(cases.filter(({ output }) => output !== undefined)).toHaveLength(261);
});

test.each(cases.filter(({ accept }) => accept))("accepts $id", async ({ bytes, output }) => {
  const { events, error } = await parse(bytes, { positions: true });
  expect(error).toBeUndefined();
  if (output !== undefined) expect(canonical(events)).toBe(output);
});

test.each(cases.filter(({ accept }) => !accept))("rejects $id", async ({ bytes }) => {
  const { error } = await parse(bytes, { positions: true });
  expect(error).toBeInstanceOf(XmlSyntaxError);
});
