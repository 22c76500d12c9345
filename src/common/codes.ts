/** Why a document is not well-formed, or cannot be decoded. */
export type SyntaxCode =
  | "empty-input"
  | "unexpected-end"
  | "invalid-character"
  | "invalid-name"
  | "invalid-markup"
  | "invalid-attribute"
  | "invalid-reference"
  | "invalid-comment"
  | "invalid-instruction"
  | "invalid-declaration"
  | "invalid-doctype"
  | "invalid-namespace"
  | "misplaced-declaration"
  | "mismatched-tag"
  | "duplicate-attribute"
  | "undeclared-prefix"
  | "undeclared-entity"
  | "invalid-entity"
  | "outside-root"
  | "invalid-bytes"
  | "encoding-mismatch"
  | "unsupported-encoding"
  | "not-xml";

/** Why a selector could not make a record. */
export type RecordCode = "missing-field" | "invalid-value" | "unresolved-entity" | "validation-failed";

/** Why a source cannot be read. */
export type SourceCode = "http-status" | "not-xml" | "invalid-gzip" | "bad-checkpoint";

/** Why content cannot be written, beyond the faults that a parser would find in it. */
export type WriteCode = "unencodable-character";

/** The `code` of an `XmlError`. Codes are stable; messages are not. */
export type XmlErrorCode = SyntaxCode | RecordCode | SourceCode | WriteCode | "limit-exceeded";

/** The `code` of an `XmlWarning`. A repair has the code of the error that the strict parser would give. */
export type XmlWarningCode =
  SyntaxCode | "no-match" | "unresolved-entity" | "unmatched-field" | "ambiguous-path" | "mixed-content";
