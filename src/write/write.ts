import type { XmlContent } from "../events/node.ts";
import { BatchStream } from "../stream/batch-stream.ts";
import { Transform } from "../stream/transform.ts";
import { ContentWriter } from "./content-writer.ts";
import { chooseEncoding, type FinalEncoding } from "./final-encoding.ts";
import { contentFeed } from "./iterables.ts";
import type { WriteOptions } from "./options.ts";
import { ProducerFeed } from "./producer.ts";
import { Serializer } from "./serializer.ts";

/** The size at which output is handed on. One chunk for each record would cost more than writing the record. */
const CHUNK_BYTES = 16_384;

/**
 * Writes a document to a string. Content that would not be well-formed is an `XmlError`.
 *
 * @example
 * ```ts
 * import { node, stringify } from "xmlsift";
 *
 * console.log(stringify(node("a", {}, node("b")), { selfClosing: "never" })); // <a><b></b></a>
 * ```
 */
export function stringify(content: XmlContent, options?: Omit<WriteOptions, "encoding">): string {
  if (!/^utf-?8$/i.test((options as WriteOptions | undefined)?.encoding ?? "utf-8")) {
    throw new TypeError("A string has no encoding. write() takes that option, and gives bytes");
  }
  const serializer = new Serializer(options);
  const contentWriter = new ContentWriter(serializer, "synchronous");
  contentWriter.add(content);
  try {
    contentWriter.run(Infinity);
  } catch (error) {
    contentWriter.cancel(error);
    throw error;
  }
  serializer.end();
  return serializer.takeText();
}

/**
 * Writes a document as a stream of bytes, by default UTF-8. Iterables and streams in the content are read only as the
 * output is.
 *
 * @example
 * ```ts
 * import { node, write } from "xmlsift";
 *
 * async function* items() {
 *   for (let id = 1; id <= 2; id++) yield node("item", { id });
 * }
 * const stream = write(node("list", {}, items()));
 * console.log(await new Response(stream).text()); // <list><item id="1"/><item id="2"/></list>
 * ```
 */
export function write(content: XmlContent, options?: WriteOptions): ReadableStream<Uint8Array> {
  const encoding = chooseEncoding(options);
  const serializer = new Serializer(encoding.options, encoding.surroundings);
  const contentWriter = new ContentWriter(serializer);
  contentWriter.add(content);
  return new BatchStream(() => writtenBytes(contentWriter, serializer, encoding));
}

/**
 * Writes a stream of events, nodes or any other content as bytes, by default UTF-8.
 *
 * @example
 * ```ts
 * import { XmlParseStream, XmlWriteStream } from "xmlsift";
 *
 * const events = new Blob(["<a k='1'><b></b></a>"]).stream().pipeThrough(new XmlParseStream());
 * const bytes = events.pipeThrough(new XmlWriteStream({ selfClosing: "spaced" }));
 * console.log(await new Response(bytes).text()); // <a k="1"><b /></a>
 * ```
 */
export class XmlWriteStream extends Transform<XmlContent, Uint8Array> {
  constructor(options?: WriteOptions) {
    const encoding = chooseEncoding(options);
    const serializer = new Serializer(encoding.options, encoding.surroundings);
    super({
      open(upstream) {
        const contentWriter = new ContentWriter(serializer);
        contentWriter.addFeed(contentFeed(upstream));
        return writtenBytes(contentWriter, serializer, encoding);
      },
    });
  }
}

function writtenBytes(contentWriter: ContentWriter, serializer: Serializer, { encode }: FinalEncoding): ProducerFeed {
  return new ProducerFeed({
    run() {
      const state = contentWriter.run(CHUNK_BYTES);
      if (state === true) serializer.end();
      return state;
    },
    take: () => encode(serializer.take()),
    stop(reason) {
      contentWriter.cancel(reason);
      serializer.abort();
    },
  });
}
