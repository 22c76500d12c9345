// The character-level productions of https://www.w3.org/TR/xml/ and https://www.w3.org/TR/xml-names/, for strings.
// The patterns have no `u` flag, which would make a name of many megabytes overflow the engine's backtracking stack.
import { quote } from "./errors.ts";

export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
export const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";
export const XSI_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance";

const NAME_START =
  "A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C\\u200D\\u2070-\\u218F" +
  "\\u2C00-\\u2FEF\\u3001-\\uDB7F\\uF900-\\uFDCF\\uFDF0-\\uFFFD";

/** The contents of a character class for NameChar, without the colon. */
export const NAME_CHAR = `${NAME_START}\\uDC00-\\uDFFF\\-.0-9\\xB7\\u0300-\\u036F\\u203F\\u2040`;
/** The source of a pattern for a name without a colon. */
export const NCNAME = `[${NAME_START}][${NAME_CHAR}]*`;
/** The source of a pattern for a name with or without a prefix. */
export const QNAME = `${NCNAME}(?::${NCNAME})?`;

const WHOLE_NCNAME = new RegExp(`^${NCNAME}$`);
const WHOLE_QNAME = new RegExp(`^${QNAME}$`);

/** Whether `text`, whose surrogates must be paired, is a name without a colon. */
export function isNcName(text: string): boolean {
  return WHOLE_NCNAME.test(text);
}

/** Whether `text`, whose surrogates must be paired, is an element or attribute name. */
export function isQName(text: string): boolean {
  return WHOLE_QNAME.test(text);
}

/** Whether a code point may appear in a document: https://www.w3.org/TR/xml/#NT-Char */
export function isChar(code: number): boolean {
  if (code < 0x20) return code === 0x9 || code === 0xa || code === 0xd;
  return code < 0xd800 || (code >= 0xe000 && code <= 0xfffd) || (code >= 0x10000 && code <= 0x10ffff);
}

/** Whether `text` is empty or all XML white space. */
export function isBlank(text: string): boolean {
  return !/[^ \t\r\n]/.test(text);
}

/** https://www.w3.org/TR/xml/#sec-line-ends */
export function normalizeLineEnds(text: string): string {
  return text.replace(/\r\n?/g, "\n");
}

/** The prefix that an attribute declares: `""` for `xmlns`, and undefined for an ordinary attribute. */
export function declaredPrefix(attribute: string): string | undefined {
  if (attribute === "xmlns") return "";
  return (attribute.startsWith("xmlns:") && attribute.slice("xmlns:".length)) || undefined;
}

/** Why `prefix` may not be bound to `uri`, if it may not: https://www.w3.org/TR/xml-names/#ns-decl */
export function bindingFault(prefix: string, uri: string): string | undefined {
  if (prefix === "xmlns" || uri === XMLNS_NAMESPACE) return "The xmlns prefix and its namespace cannot be declared";
  if ((prefix === "xml") !== (uri === XML_NAMESPACE))
    return `The xml prefix, and no other, is bound to ${XML_NAMESPACE}`;
  return prefix && !uri ? `Expected a namespace for the prefix ${quote(prefix)}, found an empty value` : undefined;
}
