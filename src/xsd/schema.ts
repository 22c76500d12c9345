// Compiles a schema with libxml2, which can read only what the caller has supplied.

import {
  closeBuffer,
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

/** The native objects of a compiled schema. The validator points into the document. */
export interface Compiled {
  validator: XsdValidator;
  document: XmlDocument;
}

/** It names a location that exists, so that a provider of files that is ahead of ours takes it. */
const PROBE = '<schema xmlns="http://www.w3.org/2001/XMLSchema"><include schemaLocation="/"/></schema>';

/** Set only while a schema compiles. libxml2's providers are global, and at other times ours must stand aside. */
let supply: ((location: string) => SchemaText | undefined) | undefined;

/** Text is already decoded, so the encoding that its declaration names no longer holds. */
function toBytes(schema: SchemaText): Uint8Array {
  if (typeof schema !== "string") return schema;
  return encodeUtf8(schema.replace(/^(\uFEFF?<\?xml\s[^>]*?)encoding\s*=\s*(["']).*?\2/, "$1"));
}

/** So that `./a b.xsd` and `a%20b.xsd` are one location. */
function normalize(location: string): string {
  return encodeURI(location.replace(/^(\.\/)+/, "")).replace(/%25([0-9a-f]{2})/gi, "%$1");
}

function build(schema: SchemaText, find: typeof supply): Compiled {
  let document: XmlDocument | undefined;
  supply = find;
  try {
    document = XmlDocument.fromBuffer(toBytes(schema), { option: ParseOption.XML_PARSE_NOENT });
    return { validator: XsdValidator.fromDoc(document), document };
  } catch (error) {
    document?.dispose();
    throw error;
  } finally {
    supply = undefined;
  }
}

/** Other users of libxml2-wasm can remove our provider or put theirs first. Only being asked for a file tells. */
function ensureProvider(): void {
  let asked = false;
  try {
    release(
      build(PROBE, () => {
        asked = true;
        return undefined;
      }),
    );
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

/** A schema that is bad, or that refers to one that is not among `imports`, is a `SyntaxError`. */
export function compile(schema: SchemaText, imports: Record<string, SchemaText>): Compiled {
  const supplied = new Map(Object.entries(imports).map(([location, text]) => [normalize(location), text]));
  for (const text of [schema, ...supplied.values()]) {
    if (typeof text !== "string" && !(text instanceof Uint8Array)) {
      throw new TypeError(`Expected a schema as text or bytes, found ${typeof text}`);
    }
  }
  let missing: string | undefined;
  const find = (location: string): SchemaText | undefined => {
    const found = supplied.get(normalize(location));
    if (found === undefined) missing ??= location;
    return found;
  };
  ensureProvider();
  try {
    const compiled = build(schema, find);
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
  throw new SyntaxError(
    `The schema refers to ${JSON.stringify(missing)}, and nothing is fetched. Give its text under that key in the imports option`,
  );
}
