import { TOKENIZE, type XmlParser } from "../scan/options.ts";
import { HtmlTokenizer } from "./html.ts";
import type { LenientOptions } from "./repairer.ts";
import { LenientScanner } from "./scanner.ts";

export type { LenientOptions };

/**
 * A parser for feeds that are not quite XML. It mends broken markup and wrong encodings, and gives each repair to
 * `onWarning`. Input that is cut off is still an error.
 *
 * @example
 * ```ts
 * import { records, text } from "xmlsift";
 * import { lenient } from "xmlsift/lenient";
 *
 * const feed = "<item><title>Fish & chips&hellip;</title></item>";
 * console.log(await records(feed, text("title"), { parser: lenient() }).first()); // Fish & chips…
 * ```
 */
export function lenient(own?: LenientOptions): XmlParser {
  return { [TOKENIZE]: (options, charset) => new LenientScanner(options, charset, own) };
}

/**
 * A parser for HTML, by htmlparser2's rules: names are in lower case, void elements are empty, and end tags that HTML
 * lets a page leave out are supplied.
 *
 * @example
 * ```ts
 * import { records, text } from "xmlsift";
 * import { html } from "xmlsift/lenient";
 *
 * const items = await records("<UL><li>one<li>two</UL>", text("ul/li"), { parser: html() }).toArray();
 * console.log(items.join(", ")); // one, two
 * ```
 */
export function html(): XmlParser {
  return { [TOKENIZE]: (options, charset) => new HtmlTokenizer(options, charset) };
}
