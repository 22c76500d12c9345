import { expect, test } from "vitest";
import { XmlSyntaxError } from "xmlsift";
import { lenient } from "xmlsift/lenient";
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
  expect(await parse(bytes, { positions: true, parser: lenient() })).toEqual({ events, warnings: [] });
});

test.each(cases.filter(({ accept }) => !accept))("rejects $id", async ({ bytes }) => {
  const { error } = await parse(bytes, { positions: true });
  expect(error).toBeInstanceOf(XmlSyntaxError);
  // The error offers lenient() just where that gets past the fault, though the input may have another.
  const mended = await parse(bytes, { parser: lenient() });
  if (!error?.message.includes("lenient()")) expect(mended.error?.code).toBe(error?.code);
  else if (mended.error) expect(["unexpected-end", "invalid-entity"]).toContain(mended.error.code);
  else expect(mended.warnings.map(({ code }) => code)).toContain(error.code);
});
