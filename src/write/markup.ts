// The text of the constructs that have no escapes, so that what they cannot hold is an error.

import { quote } from "../common/errors.ts";
import type { DeclarationEvent, DoctypeEvent } from "../common/event-types.ts";
import { isNcName, isQName } from "../common/grammar.ts";
import type { Fail } from "./fail.ts";
import { describe } from "./values.ts";

/** https://www.w3.org/TR/xml/#NT-Comment */
export function commentMarkup(text: string, fail: Fail): string {
  if (/--|-$|\r/.test(text)) {
    fail("invalid-comment", `A comment cannot hold "--" or a carriage return, or end with "-": ${quote(text)}`);
  }
  return `<!--${text}-->`;
}

/** https://www.w3.org/TR/xml/#NT-PI */
export function instructionMarkup(target: string, text: string, fail: Fail): string {
  if (typeof target !== "string" || !isNcName(target) || target.toLowerCase() === "xml") {
    fail("invalid-instruction", `Expected a target other than "xml" and without a colon, found ${describe(target)}`);
  }
  if (/^[ \t\n]|\?>|\r/.test(text)) {
    const reason = 'An instruction cannot hold "?>" or a carriage return, or start with white space';
    fail("invalid-instruction", `${reason}: ${quote(text)}`);
  }
  return text ? `<?${target} ${text}?>` : `<?${target}?>`;
}

/** https://www.w3.org/TR/xml/#NT-XMLDecl */
export function declarationMarkup({ version, encoding, standalone }: DeclarationEvent, fail: Fail): string {
  if (!/^1\.[0-9]+$/.test(version)) fail("invalid-declaration", `Expected version "1.0", found ${describe(version)}`);
  if (standalone !== undefined && typeof standalone !== "boolean") {
    fail("invalid-declaration", `Expected true or false for standalone, found ${describe(standalone)}`);
  }
  const encodingPart = encoding === undefined ? "" : ` encoding="${encoding}"`;
  const standalonePart = standalone === undefined ? "" : ` standalone="${standalone ? "yes" : "no"}"`;
  return `<?xml version="${version}"${encodingPart}${standalonePart}?>`;
}

/** https://www.w3.org/TR/xml/#NT-doctypedecl. The internal subset is not checked here. */
export function doctypeMarkup({ name, publicId, systemId, internalSubset }: DoctypeEvent, fail: Fail): string {
  if (typeof name !== "string" || !isQName(name)) fail("invalid-name", `Expected an XML name, found ${describe(name)}`);
  let markup = `<!DOCTYPE ${name}`;
  if (publicId !== undefined) {
    if (systemId === undefined) fail("invalid-doctype", "A DOCTYPE with a publicId needs a systemId too");
    if (/[^-\w \r\n'()+,./:=?;!*#@$%]/.test(publicId)) fail("invalid-doctype", `Bad publicId ${quote(publicId)}`);
    markup += ` PUBLIC "${publicId}"`;
  } else if (systemId !== undefined) markup += " SYSTEM";
  if (systemId !== undefined) {
    const mark = systemId.includes('"') ? "'" : '"';
    if (systemId.includes(mark))
      fail("invalid-doctype", `A systemId cannot hold both kinds of quote: ${quote(systemId)}`);
    markup += ` ${mark}${systemId}${mark}`;
  }
  return internalSubset === undefined ? `${markup}>` : `${markup} [${internalSubset}]>`;
}
