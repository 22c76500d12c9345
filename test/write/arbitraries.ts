import fc from "fast-check";
import { cdata, comment, type XmlEvent, type XmlTree } from "xmlsift";

const AWKWARD = [..."<>&\"'\r\n\t ]-?x;#é€東𐍈\u0085\u2028\uFEFF\uFFFD", "]]>", "\r\n", "&amp;", "<![CDATA["];

/** Text that is mostly the characters which need care. */
export const anyText = fc.string({ unit: fc.constantFrom(...AWKWARD), maxLength: 8 });

const literal = anyText.map((text) => `x${text.replace(/[-?\r]/g, "")}`);
const local = fc.constantFrom("a", "b", "é", "東-1.𐍈", "__proto__");
const uri = fc.constantFrom("urn:1", "urn:2", "urn:<&\"'>");

/** Trees whose elements know their namespaces and do not declare them, as if taken from other documents. */
export const { anyTree } = fc.letrec<{ anyTree: XmlTree }>((tie) => ({
  anyTree: fc
    .record({
      name: fc.oneof(fc.tuple(local, fc.oneof(fc.constant(""), uri)), fc.tuple(fc.constantFrom("p:a", "q:a"), uri)),
      attributes: fc.uniqueArray(fc.tuple(fc.oneof(local, fc.constant("xml:lang")), anyText), {
        selector: ([name]) => name,
        maxLength: 3,
      }),
      children: fc.array(
        fc.oneof(
          { maxDepth: 4, depthIdentifier: "tree" },
          anyText,
          anyText.map(cdata),
          literal.map(comment),
          literal.map((text) => ({ type: "instruction" as const, target: "t", text })),
          { arbitrary: tie("anyTree"), weight: 6 },
        ),
        { maxLength: 4 },
      ),
    })
    .map(({ name: [name, namespace], attributes, children }) => ({
      name,
      namespace,
      attributes: Object.fromEntries(attributes),
      children,
    })),
}));

/** The tree of a document's events, without `xmlns` attributes. */
export function treeOf(events: XmlEvent[]): XmlTree {
  const stack: XmlTree[] = [{ name: "", namespace: "", attributes: {}, children: [] }];
  for (const event of events) {
    const { children } = stack[stack.length - 1];
    if (event.type === "open") {
      const plain = event.attributes.filter(({ name, prefix }) => (prefix || name) !== "xmlns");
      const attributes = Object.fromEntries(plain.map(({ name, value }) => [name, value]));
      stack.push({ name: event.name, namespace: event.namespace, attributes, children: [] });
      children.push(stack[stack.length - 1]);
    } else if (event.type === "close") stack.pop();
    else if (event.type === "text" || event.type === "cdata") children.push(event.text);
    else if (event.type === "comment" || event.type === "instruction") children.push(event);
  }
  return stack[0].children.find((child) => typeof child === "object" && "children" in child) as XmlTree;
}

/** A tree as plain data, with its neighbouring text and CDATA joined. With `layout`, element content has no text. */
export function meaning({ name, namespace, attributes, children }: XmlTree, layout = false): unknown {
  let joined: unknown[] = [];
  for (const child of children) {
    const item = typeof child === "object" && "type" in child && child.type === "cdata" ? child.text : child;
    if (typeof item !== "string") joined.push("children" in item ? meaning(item, layout) : { ...item });
    else if (item) joined.push(typeof joined.at(-1) === "string" ? joined.pop() + item : item);
  }
  const markup = joined.filter((item) => typeof item !== "string");
  const hasText = joined.some((item) => typeof item === "string" && /[^ \t\r\n]/.test(item));
  if (layout && !hasText && markup.length > 0) joined = markup;
  return { name, namespace, attributes: Object.entries(attributes), children: joined };
}
