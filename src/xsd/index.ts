import type { AnySelector, Mode, Selector } from "../select/selector.ts";
import type { SchemaText } from "./compile.ts";
import { Schema } from "./schema.ts";
import { withSchema } from "./validation.ts";

export type { XsdIssue } from "./validation.ts";

/** What a schema needs beside its own text. */
export interface XsdOptions {
  /** The schemas that it imports or includes, by `schemaLocation`, taken as relative to the main schema. */
  imports?: Record<string, SchemaText>;
}

/** So that `./a b.xsd` and `a%20b.xsd` are one location. */
function normalize(location: string): string {
  return encodeURI(location.replace(/^(\.\/)+/, "")).replace(/%25([0-9a-f]{2})/gi, "%$1");
}

/**
 * Gives a selector's value once its element has passed an XML Schema. The element's declaration is found by its path
 * through the schema, or else among the global ones. One that fails is an `XmlRecordError` with the line of the fault.
 * The element is held in memory while it is checked.
 *
 * @example
 * ```ts
 * import { records, text } from "xmlsift";
 * import { xsd } from "xmlsift/xsd";
 *
 * const schema = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="n" type="byte"/></schema>';
 * const lines: number[] = [];
 * const good = await records("<r><n>1</n>\n<n>999</n></r>", xsd(text("n").int(), schema), {
 *   onRecordError: (error) => lines.push(error.line),
 * }).toArray();
 * console.log(good.join(), lines.join()); // 1 2
 * ```
 */
export function xsd<T, M extends Mode>(
  selector: AnySelector<T, M>,
  schemaText: SchemaText,
  options: XsdOptions = {},
): Selector<T, M> {
  const imports = new Map(Object.entries(options.imports ?? {}).map(([location, text]) => [normalize(location), text]));
  for (const text of [schemaText, ...imports.values()]) {
    if (typeof text !== "string" && !(text instanceof Uint8Array)) {
      throw new TypeError(`Expected a schema as text or bytes, found ${typeof text}`);
    }
  }
  const schema = new Schema({
    text: schemaText,
    find: (location) => imports.get(normalize(location)),
    remedy: "Give its text under that key in the imports option",
  });
  return withSchema(selector, schema);
}
