import { quote } from "../common/errors.ts";
import { setOwn } from "../common/objects.ts";
import { asMarkup, isMarkup } from "../events/mark.ts";
import type { XmlContent, XmlNode } from "../events/node.ts";
import { failUnplaced } from "./fail.ts";
import { valueText } from "./values.ts";

/** A node to fill from a value, or with no node, the end of a value's descendants. */
type Task = [value: object, node?: XmlNode];

function isRecord(value: unknown): value is object {
  return typeof value === "object" && Object.prototype.toString.call(value) === "[object Object]" && !isMarkup(value);
}

/**
 * Builds an element from JSON-like data: the inverse of `object()`. A key `@name` is an attribute, `#text` is text, and
 * any other is a child element, repeated for an array. `null` is an empty element, and `undefined` is left out.
 * What `cdata`, `node` and the like made becomes the content of its element. Any other object is data.
 *
 * @example
 * ```ts
 * import { fromObject, stringify } from "xmlsift";
 *
 * const book = fromObject("book", { "@id": 7, tag: ["a", "b"] });
 * console.log(stringify(book)); // <book id="7"><tag>a</tag><tag>b</tag></book>
 * ```
 */
export function fromObject(name: string, value: unknown): XmlNode {
  const tasks: Task[] = [];
  const ancestors = new Set<object>();
  const root = start(name, value, tasks);
  for (let task = tasks.pop(); task; task = tasks.pop()) {
    const [record, node] = task;
    if (!node) ancestors.delete(record);
    else if (ancestors.has(record)) failUnplaced("invalid-value", `The value of ${quote(node.name)} holds itself`);
    else {
      ancestors.add(record);
      tasks.push([record]);
      fill(node, record, tasks);
    }
  }
  return root;
}

function start(name: string, value: unknown, tasks: Task[]): XmlNode {
  const node: XmlNode = asMarkup({ name, namespace: undefined, attributes: {}, children: [] });
  if (isRecord(value)) tasks.push([value, node]);
  else addContent(node, value);
  return node;
}

function fill(node: XmlNode, record: object, tasks: Task[]): void {
  for (const [key, value] of Object.entries(record)) {
    if (key.startsWith("@")) {
      if (value !== undefined && value !== null) setOwn(node.attributes, key.slice(1), valueText(value, failUnplaced));
    } else if (key === "#text") addContent(node, value);
    else {
      for (const item of Array.isArray(value) ? value : [value]) {
        if (item !== undefined) node.children.push(start(key, item, tasks));
      }
    }
  }
}

function addContent(node: XmlNode, value: unknown): void {
  if (isMarkup(value)) node.children.push(value as XmlContent);
  else if (value !== undefined && value !== null && value !== "") node.children.push(valueText(value, failUnplaced));
}
