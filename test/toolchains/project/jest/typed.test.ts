import { attr, element, records } from "xmlsift";
import { lenient } from "xmlsift/lenient";

test("a record is typed", async () => {
  const [record] = await records("<a id=1 />", element("a", { id: attr("id").int() }), { parser: lenient() }).toArray();
  // @ts-expect-error: the id is a number
  const wrong: string = record.id;
  expect(wrong).toBe(1);
});
