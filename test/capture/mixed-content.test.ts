import { expect, test } from "vitest";
import { object, recordsSync } from "xmlsift";

test.each([
  ["<r><t>CO<sub>2</sub> in air</t><t>H<sub>2</sub></t><p><b/>x</p></r>", ["<t>", "<p>"]],
  ['<r>\n  <t k="v">CO</t>\n  <p> <b/> </p>\n</r>', []],
])("object() warns of mixed content once for each name: %s", (xml, names) => {
  const warnings = [];
  Array.from(recordsSync(xml, object("r"), { onWarning: (warning) => warnings.push(warning) }));
  expect(warnings).toMatchObject(
    names.map((name) => ({ code: "mixed-content", message: expect.stringContaining(name) })),
  );
});
