import type { XmlEvent } from "../common/event-types.ts";
import { type Capture, type CaptureFactory, Reads, type Site } from "../describe/definition.ts";
import type { Failure } from "../describe/outcome.ts";
import type { Selector } from "../select/selector.ts";
import { selectorFor } from "../select/selectors.ts";
import { ByteBuffer } from "../write/buffer.ts";
import { type BinaryEncoding, DigitReader } from "./digits.ts";

/** A piece of one element's value, from `chunks`. */
export interface XmlChunk<T extends string | Uint8Array = string | Uint8Array> {
  /** Which match it is a piece of, from 0. */
  index: number;
  data: T;
  /** It ends its match's value. */
  last: boolean;
}

/** In bytes, or in UTF-16 code units. A full piece waits for more, so that only an empty value has an empty piece. */
const PIECE = 65_536;

class TextPieces implements Capture {
  private text = "";

  constructor(
    private readonly site: Site,
    private readonly index: number,
  ) {}

  event(event: XmlEvent): void {
    if (event.type !== "text" && event.type !== "cdata") return;
    this.text += event.text;
    while (this.text.length > PIECE) {
      const splitsPair = (this.text.charCodeAt(PIECE) & 0xfc00) === 0xdc00;
      const cut = splitsPair ? PIECE - 1 : PIECE;
      this.site.emit({ index: this.index, data: this.text.slice(0, cut), last: false });
      this.text = this.text.slice(cut);
    }
  }

  end(): XmlChunk<string> {
    return { index: this.index, data: this.text, last: true };
  }
}

class BytePieces implements Capture {
  private readonly out = new ByteBuffer();

  constructor(
    private readonly site: Site,
    private readonly index: number,
    private readonly reader: DigitReader,
  ) {}

  event(event: XmlEvent): void {
    if (event.type !== "text" && event.type !== "cdata") return;
    const { out } = this;
    this.reader.read(event.text, out);
    let sent = 0;
    for (; out.length - sent > PIECE; sent += PIECE) {
      this.site.emit({ index: this.index, data: out.bytes.slice(sent, sent + PIECE), last: false });
    }
    if (sent > 0) out.drop(sent);
  }

  end(): XmlChunk<Uint8Array> | Failure {
    return this.reader.end() ?? { index: this.index, data: this.out.take(), last: true };
  }
}

/**
 * Each matching element's text, or the bytes that it spells, in pieces of at most 65,536, so that a value of any size
 * passes in flat memory. It works only as the top-level selector.
 *
 * @example
 * ```ts
 * import { chunks, records } from "xmlsift";
 *
 * const pieces = await records(`<file>${"00".repeat(100_000)}</file>`, chunks("file", "hex")).toArray();
 * console.log(pieces.map(({ data, last }) => `${data.length}:${last}`).join(" ")); // 65536:false 34464:true
 * ```
 */
export function chunks<E extends "text" | BinaryEncoding>(
  path: string,
  encoding: E,
): Selector<XmlChunk<E extends "text" ? string : Uint8Array<ArrayBuffer>>> {
  const binary = encoding === "base64" ? "base64" : encoding === "hex" ? "hex" : undefined;
  if (!binary && encoding !== "text") {
    throw new TypeError(`Expected "text", "base64" or "hex", found ${JSON.stringify(encoding)}`);
  }
  const capture: CaptureFactory = (site, index) =>
    binary ? new BytePieces(site, index, new DigitReader(binary)) : new TextPieces(site, index);
  return selectorFor(path, { reads: Reads.Capture, capture, topOnly: true });
}
