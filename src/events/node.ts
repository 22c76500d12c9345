import type { CdataEvent, CommentEvent, InstructionEvent, XmlEvent } from "../common/event-types.ts";

/** An element with all that is in it, as a plain object. `node()` builds one, and the writer takes it. */
export interface XmlNode {
  /** As written, with its prefix. */
  name: string;
  /** `""` is no namespace. Where it is undefined, the name means what it means in the place where it is written. */
  namespace?: string;
  /** By name as written, `xmlns` ones included. */
  attributes: Record<string, string>;
  children: XmlContent[];
}

/** An `XmlNode` that was read from a document: its namespace is known, and its children are all there. */
export interface XmlTree extends XmlNode {
  namespace: string;
  children: (string | XmlTree | CdataEvent | CommentEvent | InstructionEvent)[];
}

/** What can be written as text or as an attribute's value. A date is written in ISO 8601. */
export type XmlValue = string | number | bigint | boolean | Date;

/** What `raw()` returns. */
export interface RawContent {
  type: "raw";
  xml: string;
}

/** What `binary()` returns. */
export interface BinaryContent {
  type: "binary";
  data: Uint8Array | Iterable<Uint8Array> | AsyncIterable<Uint8Array> | ReadableStream<Uint8Array>;
  encoding: "base64" | "hex";
}

/**
 * Anything that can be written. A string is always text, and `null` and `undefined` are nothing.
 * A stream of bytes is read as an XML document.
 */
export type XmlContent =
  | XmlValue
  | XmlNode
  | XmlEvent
  | RawContent
  | BinaryContent
  | null
  | undefined
  | Iterable<XmlContent>
  | AsyncIterable<XmlContent>
  | ReadableStream<XmlContent>
  | AsyncIterable<Uint8Array>
  | ReadableStream<Uint8Array>;
