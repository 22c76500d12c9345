import { expectTypeOf } from "vitest";
import { attr, type EditedElement, element, on, text } from "../../src/index.ts";

on("a", (el) => expectTypeOf(el).toEqualTypeOf<EditedElement>());

on(element("a", { id: attr("id").int(), tags: text("tag").many() }), async (el, record) => {
  expectTypeOf(record).toEqualTypeOf<{ id: number; tags: string[] }>();
  expectTypeOf(el.setAttr("id", record.id).attr("id")).toEqualTypeOf<string | undefined>();
});
