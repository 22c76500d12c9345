// Where libxml2 and xmlsift are known to part, each time with the specification on xmlsift's side or silent.
import type { Outcome } from "../support/outcome.ts";

/** What libxml2 made of a document. */
export interface Verdict {
  /** The root element as XML, if it accepted the document. */
  root?: string;
  errors: string[];
  warnings: string[];
}

/** Errors of libxml2's that are no breach of well-formedness. */
const STRICTER: [RegExp, string][] = [
  [/is not a valid URI|Invalid URI|Fragment not allowed/, "libxml2 checks the syntax of URIs"],
  [/Entity '.*' not defined|PEReference: .* not found/, "libxml2 refuses entities that an unread DTD may declare"],
];

/** Why the two parsers may differ on this document, if there is a known reason. */
export function explain(bytes: Uint8Array, ours: Outcome, theirs: Verdict): string | undefined {
  const warned = (pattern: RegExp): boolean => theirs.warnings.some((warning) => pattern.test(warning));
  const code = ours.error?.code;
  const text = Buffer.from(bytes).toString("latin1").replaceAll("\0", "");
  if (theirs.errors.length > 0) {
    if (/^Unsupported encoding/.test(theirs.errors[0])) return "libxml2 knows fewer names of encodings";
    const reasons = theirs.errors.map((error) => STRICTER.find(([pattern]) => pattern.test(error))?.[1]);
    return reasons.includes(undefined) ? undefined : reasons[0];
  }
  if (code?.includes("encoding") && warned(/doesn't match/)) return "libxml2 only warns of a wrong encoding name";
  if (code === "invalid-declaration" && warned(/Unsupported version/)) return 'libxml2 only warns of version "1."';
  if (/found "(:|&[^;]*:)/.test(ours.error?.reason ?? "")) return "libxml2 allows any colons in a DTD's names";
  if (code === "invalid-doctype" && /NDATA\s+>/.test(text)) return "libxml2 allows NDATA with no name";
  if (!code && /<!ENTITY\s+\S+\s+("[^"]*|'[^']*)\r/.test(text)) return "libxml2 keeps a CR in an entity's literal";
  return undefined;
}
