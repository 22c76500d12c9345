import { expectTypeOf } from "vitest";
import { element, type Infer } from "../../src/index.ts";
import { xpath } from "../../src/xpath/index.ts";

const record = element("r", {
  first: xpath("a"),
  each: xpath("p:a", { namespaces: { p: "urn:p" } }).many(),
  count: xpath("count(a[. > $least])", { variables: { least: 1 } }).int(),
  maybe: xpath("b").optional(),
});

expectTypeOf<Infer<typeof record>>().toEqualTypeOf<{ first: string; each: string[]; count: number; maybe?: string }>();

// @ts-expect-error: a namespace is a URI
xpath("a", { namespaces: { p: 1 } });
