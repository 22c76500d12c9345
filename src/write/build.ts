import type { CdataEvent, CommentEvent } from "../common/event-types.ts";
import { setOwn } from "../common/objects.ts";
import { asMarkup } from "../events/mark.ts";
import type { BinaryContent, RawContent, XmlContent, XmlNode, XmlValue } from "../events/node.ts";
import { failUnplaced } from "./fail.ts";
import { describe, valueText } from "./values.ts";

/**
 * Builds an element. An attribute or child that is `null` or `undefined` is left out. A child may be an iterable, an
 * async iterable or a stream, which is read as it is written. Names are checked when they are written.
 * A plain object in the shape of a node or an event is taken as markup, so give parsed JSON to `fromObject` instead.
 *
 * @example
 * ```ts
 * import { node, stringify } from "xmlsift";
 *
 * const contact = node("contact", { id: 7 }, node("name", {}, "A & B"));
 * console.log(stringify(contact)); // <contact id="7"><name>A &amp; B</name></contact>
 * ```
 */
export function node(
  name: string,
  attributes?: Readonly<Record<string, XmlValue | null | undefined>> | null,
  ...children: XmlContent[]
): XmlNode {
  const texts: Record<string, string> = {};
  if (attributes !== undefined && attributes !== null) {
    const isNode = Array.isArray(attributes.children);
    if (typeof attributes !== "object" || Symbol.iterator in attributes || isNode) {
      const found = isNode ? "a node. Children come after the attributes, which may be {}" : describe(attributes);
      failUnplaced("invalid-value", `Expected a record of attributes for <${name}>, found ${found}`);
    }
    for (const key of Object.keys(attributes)) {
      const value = attributes[key];
      if (value !== undefined && value !== null) setOwn(texts, key, valueText(value, failUnplaced));
    }
  }
  return asMarkup({
    name,
    namespace: undefined,
    attributes: texts,
    children: children.every(isPlain) ? children : tidy(children),
  });
}

function isPlain(child: XmlContent): boolean {
  return typeof child === "string" || (child as XmlNode | null | undefined)?.children !== undefined;
}

/** Spreads arrays, turns values into strings, and drops what is nothing. */
function tidy(children: XmlContent[]): XmlContent[] {
  const result: XmlContent[] = [];
  for (const child of children) {
    if (Array.isArray(child)) for (const item of child) add(result, item);
    else add(result, child);
  }
  return result;
}

function add(children: XmlContent[], child: XmlContent): void {
  if (child === undefined || child === null) return;
  children.push(typeof child !== "object" || child instanceof Date ? valueText(child, failUnplaced) : child);
}

/**
 * Text to be written as a CDATA section. It may hold `]]>`: the section is split there.
 *
 * @example
 * ```ts
 * import { cdata, node, stringify } from "xmlsift";
 *
 * console.log(stringify(node("notes", {}, cdata("<p>")))); // <notes><![CDATA[<p>]]></notes>
 * ```
 */
export function cdata(text: string): CdataEvent {
  return asMarkup({ type: "cdata", text });
}

/**
 * A comment. Writing one that holds `--` is an error.
 *
 * @example
 * ```ts
 * import { comment, node, stringify } from "xmlsift";
 *
 * console.log(stringify([comment(" generated "), node("a")])); // <!-- generated --><a/>
 * ```
 */
export function comment(text: string): CommentEvent {
  return asMarkup({ type: "comment", text });
}

/**
 * XML text to be written as it is. It is parsed first, in the namespaces of its place, and must be balanced.
 *
 * @example
 * ```ts
 * import { node, raw, stringify } from "xmlsift";
 *
 * console.log(stringify(node("p", {}, raw("a <b x='1'>b</b>")))); // <p>a <b x='1'>b</b></p>
 * ```
 */
export function raw(xml: string): RawContent {
  return asMarkup({ type: "raw", xml });
}

/**
 * Bytes, whole or in chunks, to be written as base64 or hex text.
 *
 * @example
 * ```ts
 * import { binary, node, stringify } from "xmlsift";
 *
 * console.log(stringify(node("key", {}, binary(new Uint8Array([1, 2, 255]), "hex")))); // <key>0102ff</key>
 * ```
 */
export function binary(data: BinaryContent["data"], encoding: BinaryContent["encoding"]): BinaryContent {
  return asMarkup({ type: "binary", data, encoding });
}
