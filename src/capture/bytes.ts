import { DEFINITION, type Op, Reads } from "../describe/definition.ts";
import { Selector, withOp } from "../select/selector.ts";
import { selectorFor } from "../select/selectors.ts";
import { ByteBuffer } from "../write/buffer.ts";
import { type BinaryEncoding, DigitReader } from "./digits.ts";

/**
 * The bytes that an element's text, or an attribute, spells in base64 or hex. White space is ignored, and any other
 * stray character is an `XmlRecordError`. For a value too large to hold, use `chunks`.
 *
 * @example
 * ```ts
 * import { bytes, records } from "xmlsift";
 *
 * console.log((await records("<key>01 02 FF</key>", bytes("key", "hex")).first())?.join()); // 1,2,255
 * ```
 */
export function bytes(path: string, encoding: BinaryEncoding): Selector<Uint8Array<ArrayBuffer>> {
  if (encoding !== "base64" && encoding !== "hex") {
    throw new TypeError(`Expected "base64" or "hex", found ${JSON.stringify(encoding)}`);
  }
  const decode: Op = {
    apply(text: string) {
      const reader = new DigitReader(encoding);
      const out = new ByteBuffer();
      reader.read(text, out);
      return reader.end() ?? (out.length === out.bytes.length ? out.bytes : out.take());
    },
  };
  return new Selector(withOp(selectorFor(path, { reads: Reads.Text }, "either")[DEFINITION], decode));
}
