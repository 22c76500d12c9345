import type { RecordCode, SyntaxCode, XmlErrorCode, XmlWarningCode } from "./codes.ts";
import type { Limits } from "./limits.ts";

/** A point in the input. */
export interface Position {
  /** Counted from 1; 0 where the events came with no positions. */
  line: number;
  /** Counted from 1, in Unicode characters. */
  column: number;
  /** Bytes of the input before this point, after gzip is unpacked. Strings count as UTF-8. */
  offset: number;
}

/** A point in the input, with the path of the elements that are open there. */
export interface Place extends Position {
  path: string;
}

/** What `onWarning` receives: a repair that was made, or a hint that a result may not be the one meant. */
export interface XmlWarning extends Place {
  code: XmlWarningCode;
  message: string;
  /** For `no-match`: the nearest names that the document did hold. */
  near?: string[];
}

/** The place of a fault that has none in the input. */
export const NOWHERE: Place = { line: 0, column: 0, offset: 0, path: "" };

/** Keeps a name or value of any size readable inside a message. */
export function clip(text: string, most = 60): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

/** A user's text as it is shown in a message. */
export function quote(text: string): string {
  return JSON.stringify(clip(text));
}

/**
 * Any fault in the input. `code` is stable; the message is for people.
 *
 * @example
 * ```ts
 * import { events, XmlError } from "xmlsift";
 *
 * const error = await events("<a></b>").toArray().catch((error: unknown) => error);
 * if (error instanceof XmlError) console.log(error.code, error.line, error.column); // mismatched-tag 1 4
 * ```
 */
export class XmlError extends Error implements Place {
  override name = "XmlError";
  readonly code: XmlErrorCode;
  /** The message without its position. */
  readonly reason: string;
  readonly line: number;
  readonly column: number;
  readonly offset: number;
  readonly path: string;

  constructor(code: XmlErrorCode, reason: string, place: Place = NOWHERE, options?: ErrorOptions) {
    const where = [
      place.line && `line ${place.line}, column ${place.column}`,
      place.path.length > 1 && `in ${clip(place.path, 200)}`,
    ].filter(Boolean);
    super(where.length ? `${reason} (${where.join(", ")})` : reason, options);
    this.code = code;
    this.reason = reason;
    this.line = place.line;
    this.column = place.column;
    this.offset = place.offset;
    this.path = place.path;
  }
}

/**
 * The input is not well-formed XML, or its bytes cannot be decoded.
 *
 * @example
 * ```ts
 * import { events, XmlSyntaxError } from "xmlsift";
 *
 * const error = await events("<a>").toArray().catch((error: unknown) => error);
 * console.log(error instanceof XmlSyntaxError); // true
 * ```
 */
export class XmlSyntaxError extends XmlError {
  override name = "XmlSyntaxError";
  declare readonly code: SyntaxCode;
}

/**
 * The input needs more than one of the `limits` allows.
 *
 * @example
 * ```ts
 * import { events, XmlLimitError } from "xmlsift";
 *
 * const error = await events("<a><b/></a>", { limits: { depth: 1 } }).toArray().catch((error: unknown) => error);
 * if (error instanceof XmlLimitError) console.log(error.limit); // depth
 * ```
 */
export class XmlLimitError extends XmlError {
  override name = "XmlLimitError";
  /** The key in `limits` to raise. */
  readonly limit: keyof Limits;

  constructor(limit: keyof Limits, limits: Limits, what: string, place: Place) {
    super("limit-exceeded", `${what}: limits.${limit} is ${limits[limit]}. Raise it if you trust this input`, place);
    this.limit = limit;
  }
}

/**
 * A selector could not make a record. The position is that of the record's start tag.
 *
 * @example
 * ```ts
 * import { element, records, text, XmlRecordError } from "xmlsift";
 *
 * const item = element("item", { title: text("title") });
 * const error = await records("<item/>", item).toArray().catch((error: unknown) => error);
 * if (error instanceof XmlRecordError) console.log(error.code, error.field); // missing-field title
 * ```
 */
export class XmlRecordError extends XmlError {
  override name = "XmlRecordError";
  declare readonly code: RecordCode;
  /** The keys that lead to the field, such as `addresses[1].zip`; empty for the record as a whole. */
  readonly field: string;
  /** For a missing field: similar names that the record did hold. */
  readonly near: string[];

  constructor(code: RecordCode, reason: string, place: Place, field = "", near: string[] = [], options?: ErrorOptions) {
    super(code, reason, place, options);
    this.field = field;
    this.near = near;
  }
}
