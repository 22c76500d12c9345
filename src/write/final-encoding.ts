import { quote, XmlError } from "../common/errors.ts";
import { resolveEncoding } from "../decode/labels.ts";
import { createEncoder } from "./encoder.ts";
import type { WriteOptions } from "./options.ts";
import type { Surroundings } from "./serializer.ts";

/** What the `encoding` option means for a serializer, and for the UTF-8 that it makes. */
export interface FinalEncoding {
  options: WriteOptions;
  surroundings: Surroundings;
  encode(utf8: Uint8Array): Uint8Array;
}

/** Reads the `encoding` option, and settles the declaration and byte-order mark that a reader will need. */
export function chooseEncoding(options: WriteOptions = {}): FinalEncoding {
  const { encoding: label = "utf-8" } = options;
  if (typeof label !== "string") throw new TypeError(`Bad encoding: expected a name, found ${typeof label}`);
  const encoding = resolveEncoding(label);
  if (encoding === "utf-8") return { options, surroundings: {}, encode: (utf8) => utf8 };
  if (encoding === undefined || encoding === "iso-2022-jp") {
    const reason = `The encoding ${quote(label)} cannot be written. Use UTF-8, UTF-16 or one such as ISO-8859-1 or Shift_JIS`;
    throw new XmlError("unsupported-encoding", reason);
  }
  const isUtf16 = encoding.startsWith("utf-16");
  const { bom = isUtf16, declaration = true } = options;
  if (bom && !isUtf16) throw new TypeError(`Bad bom: ${label} has no byte-order mark`);
  const { repertoire, encode } = createEncoder(encoding === "utf-16" ? "utf-16le" : encoding, label);
  // The names UTF-16LE and UTF-16BE are for text without a mark: https://www.rfc-editor.org/rfc/rfc2781#section-3.3
  const utf16Name = bom ? "UTF-16" : encoding === "utf-16be" ? "UTF-16BE" : "UTF-16LE";
  const name = repertoire?.name ?? utf16Name;
  const encodingName = name.toLowerCase() === label.toLowerCase() ? label : name;
  return { options: { ...options, bom, declaration }, surroundings: { repertoire, encodingName }, encode };
}
