import { expectTypeOf } from "vitest";
import { attr, attrs, type EditedElement, element, fromRecord, on, text, type XmlNode } from "../../src/index.ts";

const item = element("item", {
  id: attr("id").int(),
  sold: text("sold").date().optional(),
  stock: text("stock").int().default(null),
  tags: text("tag").many(),
  size: element("size", { width: attr("w").number(), height: attr("h").number() }),
  rest: attrs(),
});
const record = { id: 1, stock: null, tags: ["a"], size: { width: 1, height: 2 }, rest: {} };

expectTypeOf(fromRecord(item, record)).toEqualTypeOf<XmlNode>();
// @ts-expect-error: id is a number
fromRecord(item, { ...record, id: "1" });
// @ts-expect-error: the other fields are required
fromRecord(item, { id: 1 });

on(item, (el) => {
  el.update({ id: 2, sold: new Date(), stock: null, size: { width: 3 }, rest: { k: "v", gone: undefined } });
  el.update({ sold: undefined }).setAttr("seen", true).update({ size: undefined });
  // @ts-expect-error: id is a number
  el.update({ id: "2" });
  // @ts-expect-error: a list cannot be updated
  el.update({ tags: ["b"] });
  // @ts-expect-error: there is no such field
  el.update({ size: { depth: 1 } });
});

// A handler that was written for any element still serves.
on(item, (el: EditedElement) => el.remove());
// @ts-expect-error: a rule with a path has no record
on("item", (el) => el.update({}));
