import { expectTypeOf } from "vitest";
import {
  bytes,
  chunks,
  element,
  fromObject,
  type Infer,
  innerXml,
  object,
  outerXml,
  stringify,
  tree,
  type XmlObject,
  type XmlTree,
} from "../../src/index.ts";

const record = element("r", {
  tree: tree(),
  objects: object("a", { arrays: ["b"] }).many(),
  outer: outerXml("a").optional(),
  inner: innerXml("a").int(),
  key: bytes("k", "hex"),
});

expectTypeOf<Infer<typeof record>>().toEqualTypeOf<{
  tree: XmlTree;
  objects: XmlObject[];
  outer?: string;
  inner: number;
  key: Uint8Array<ArrayBuffer>;
}>();

declare const value: Infer<typeof record>;
stringify([value.tree, fromObject("a", value.objects[0])]);

const words = chunks("a", "text");
const data = chunks("a", "base64");
expectTypeOf<Infer<typeof words>>().toEqualTypeOf<{ index: number; data: string; last: boolean }>();
expectTypeOf<Infer<typeof data>["data"]>().toEqualTypeOf<Uint8Array<ArrayBuffer>>();

// @ts-expect-error: bytes are not text
bytes("a", "text");
// @ts-expect-error: conversions need a string
tree().int();
