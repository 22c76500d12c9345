// Compiles a schema with libxml2, which can read only what the caller has supplied.

import {
  closeBuffer,
  type ErrorDetail,
  openBuffer,
  ParseOption,
  readBuffer,
  XmlDocument,
  XmlLibError,
  XsdValidator,
  xmlRegisterInputProvider,
} from "libxml2-wasm";
import { quote } from "../common/errors.ts";
import { encodeUtf8 } from "../decode/bytes.ts";

/** A schema document: text, or bytes in the encoding that they declare. */
export type SchemaText = string | Uint8Array;

/** A schema, and the way to the documents that it imports or includes. */
export interface SchemaSource {
  text: SchemaText;
  /** Where the main document is, if others may refer back to it. */
  location?: string;
  /** Gives the document at a location, which is a URL or is relative to the main document. */
  find(location: string): SchemaText | undefined;
  /** Says what to do about a location that `find` does not have. */
  remedy: string;
}

/** The native objects of a compiled schema. The validator points into the document. */
export interface Compiled {
  validator: XsdValidator;
  document: XmlDocument;
}

/** A schema that shows whether libxml2 asks our provider. Its location exists, so a provider ahead of ours takes it. */
const PROBE = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><include schemaLocation="/"/></schema>';

/** Set only while a schema compiles. libxml2's providers are global, and at other times ours must stand aside. */
let supply: SchemaSource["find"] | undefined;

/** Text is already decoded, so the encoding that its declaration names no longer holds. */
function toBytes(schema: SchemaText): Uint8Array {
  if (typeof schema !== "string") return schema;
  return encodeUtf8(schema.replace(/^(\uFEFF?<\?xml\s[^>]*?)encoding\s*=\s*(["']).*?\2/, "$1"));
}

/** Runs `action`, during which libxml2 gets each document that it asks for from `find`. */
function supplying<T>(find: SchemaSource["find"], action: () => T): T {
  supply = find;
  try {
    return action();
  } finally {
    supply = undefined;
  }
}

function parse(text: SchemaText, url: string | undefined): XmlDocument {
  const option = ParseOption.XML_PARSE_NOENT;
  try {
    return XmlDocument.fromBuffer(toBytes(text), { option, url });
  } catch (error) {
    // libxml2 takes only ASCII URIs as namespaces, though it works as well with any other.
    const isAboutUri = ({ level, message }: ErrorDetail): boolean => level < 2 || /not a valid URI\n$/.test(message);
    if (!(error instanceof XmlLibError && error.details.every(isAboutUri))) throw error;
    return XmlDocument.fromBuffer(toBytes(text), { option: option | ParseOption.XML_PARSE_NOERROR, url });
  }
}

function build(text: SchemaText, location?: string): Compiled {
  const document = parse(text, location);
  try {
    return { validator: XsdValidator.fromDoc(document), document };
  } catch (error) {
    document.dispose();
    throw error;
  }
}

/** Other users of libxml2-wasm can remove our provider or put theirs first. Only being asked for a file tells. */
function ensureProvider(): void {
  let asked = false;
  const notice = (): undefined => {
    asked = true;
  };
  try {
    release(supplying(notice, () => build(PROBE)));
  } catch (error) {
    if (!(error instanceof XmlLibError)) throw error;
  }
  if (asked) return;
  const registered = xmlRegisterInputProvider({
    match: () => supply !== undefined,
    // What was not supplied opens as empty, since a refusal would send libxml2 on to the next provider.
    open: (location) => openBuffer(toBytes(supply?.(location) ?? "")),
    read: readBuffer,
    close(handle) {
      closeBuffer(handle);
      return true;
    },
  });
  if (!registered) throw new Error("libxml2-wasm has no room for another input provider");
}

/** Frees a compiled schema's native memory. */
export function release({ validator, document }: Compiled): void {
  validator.dispose();
  document.dispose();
}

/** The root element of one of a schema's documents as libxml2 reads it: decoded, and with its entities replaced. */
export function expand(text: SchemaText, location: string | undefined, find: SchemaSource["find"]): string {
  ensureProvider();
  const document = supplying(find, () => parse(text, location));
  try {
    return document.root.toString({ format: false });
  } finally {
    document.dispose();
  }
}

/** A schema that is bad, or that refers to a document that cannot be found, is a `SyntaxError`. */
export function compile(source: SchemaSource): Compiled {
  let missing: string | undefined;
  const find = (location: string): SchemaText | undefined => {
    const found = source.find(location);
    if (found === undefined) missing ??= location;
    return found;
  };
  ensureProvider();
  try {
    const compiled = supplying(find, () => build(source.text, source.location));
    if (missing === undefined) return compiled;
    release(compiled);
  } catch (cause) {
    if (!(cause instanceof XmlLibError)) throw cause;
    if (missing === undefined) {
      const [first] = cause.details.filter(({ level }) => level > 1);
      const where = first?.line ? ` (line ${first.line} of ${first.file ? quote(first.file) : "the schema"})` : "";
      throw new SyntaxError(`Bad schema: ${(first ?? cause).message.trim()}${where}`, { cause });
    }
  }
  throw new SyntaxError(`The schema refers to ${JSON.stringify(missing)}, and nothing is fetched. ${source.remedy}`);
}
