import { expectTypeOf } from "vitest";
import { attr, element, type Infer, text } from "../../src/index.ts";
import { xsd } from "../../src/xsd/index.ts";

declare const schema: string;

const record = element("r", {
  item: xsd(element("i", { id: attr("id").int() }), schema, { imports: { "a.xsd": new Uint8Array() } }),
  maybe: xsd(text("m").optional(), schema),
  before: xsd(text("n").many(), schema).int(),
  after: xsd(text("n"), schema).many(),
});

expectTypeOf<Infer<typeof record>>().toEqualTypeOf<{
  item: { id: number };
  maybe?: string;
  before: number[];
  after: string[];
}>();

// @ts-expect-error: a path is not a selector
xsd("i", schema);
