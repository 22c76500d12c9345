// Needs nothing but the web platform's types. It is compiled as an ES module and as CommonJS.
import "xmlsift/polyfill";
import { attr, element, events, node, on, records, select, write, XmlEditStream, XmlParseStream } from "xmlsift";
import { lenient } from "xmlsift/lenient";
import { xpath } from "xmlsift/xpath";

// Declarations are emitted, so the types of these must have names that a user can reach.
export const item = element("i", { id: attr("id").int(), count: xpath("count(*)").int() });
export const edit = new XmlEditStream([on("i", (el) => el.setAttr("id", 1))]);
export const parser = lenient();
export const results = records("<i id='1'/>", item, { parser });
export const allEvents = events("<i/>");
export const operator = select(item);

export async function read(response: Response): Promise<void> {
  for await (const record of write(node("i")).pipeThrough(edit).pipeThrough(new XmlParseStream()).pipeThrough(item)) {
    record.id satisfies number;
    // @ts-expect-error: the id is a number
    record.id satisfies string;
  }
  response.body?.pipeThrough(new XmlParseStream()).pipeThrough(operator);
  response.body?.pipeThrough(edit);
  await records(response, item).toArray();
}
