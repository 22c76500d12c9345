import { chunkFeed } from "../stream/chunks.ts";
import { Transform } from "../stream/transform.ts";
import { ProducerFeed } from "../write/producer.ts";
import { Editor } from "./editor.ts";
import { checkEditOptions, type EditOptions } from "./options.ts";
import { type EditRule, readRules } from "./rules.ts";

/**
 * Changes a document as it passes: bytes in, bytes out. Every byte that no rule touches comes out as it went in, and
 * inserted content is written in the document's own encoding. An edit that would not be well-formed is an `XmlError`.
 *
 * @example
 * ```ts
 * import { node, on, XmlEditStream } from "xmlsift";
 *
 * const edit = new XmlEditStream([
 *   on("item", (el) => el.setAttr("seen", true)),
 *   on("/list", (el) => el.append(node("end"))),
 * ]);
 * const output = new Blob(["<list><item id = '1' /></list>"]).stream().pipeThrough(edit);
 * console.log(await new Response(output).text()); // <list><item id = '1' seen="true" /><end/></list>
 * ```
 */
export class XmlEditStream extends Transform<Uint8Array | string, Uint8Array> {
  constructor(rules: Iterable<EditRule>, options: EditOptions = {}) {
    const list = readRules(rules);
    checkEditOptions(options);
    super({
      open: ({ feed }) => new ProducerFeed(new Editor(chunkFeed(feed, options), list, options)),
      signal: options.signal,
    });
  }
}
