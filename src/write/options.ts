/** How XML is written. */
export interface WriteOptions {
  /** A number of spaces, or a string of spaces and tabs, for each level. Mixed content is left as it is. */
  indent?: number | string;
  /** The line break that `indent` writes. Default `"\n"`. */
  newline?: "\n" | "\r\n" | "\r";
  /** `true` always writes an XML declaration, `false` never. By default there is one if the content has one. */
  declaration?: boolean;
  /** An empty element as `<a/>`, `<a />` or `<a></a>`. By default `<a/>`, unless its events were read as `<a></a>`. */
  selfClosing?: "tight" | "spaced" | "never";
  /** Writes line feeds in text as `&#10;`. */
  escapeNewlines?: boolean;
  /**
   * What becomes of a character that XML cannot hold, such as U+000B: it is left out, or U+FFFD stands for it. By
   * default it is an error.
   */
  invalidCharacters?: "drop" | "replace";
  /**
   * For `write` and `XmlWriteStream`. Any but UTF-8, the default, is named in a declaration. What it lacks is written
   * as character references.
   */
  encoding?: string;
  /** Starts with a byte-order mark. By default only UTF-16 has one. */
  bom?: boolean;
  /** Allows text and any number of elements at the top, where a document has exactly one element. */
  fragment?: boolean;
}

/** Throws for an option whose value would be misread, or would put something other than white space in the output. */
export function checkOptions({ indent, newline, selfClosing, invalidCharacters }: WriteOptions): void {
  const indents =
    typeof indent === "string" ? /^[ \t]*$/.test(indent) : Number.isInteger(indent) && Number(indent) >= 0;
  if (indent !== undefined && !indents) {
    throw new TypeError("Bad indent: expected a whole number from 0 up, or a string of spaces and tabs");
  }
  if (newline !== undefined && !["\n", "\r\n", "\r"].includes(newline)) {
    throw new TypeError('Bad newline: expected "\\n", "\\r\\n" or "\\r"');
  }
  if (selfClosing !== undefined && !["tight", "spaced", "never"].includes(selfClosing)) {
    throw new TypeError('Bad selfClosing: expected "tight", "spaced" or "never"');
  }
  if (invalidCharacters !== undefined && !["drop", "replace"].includes(invalidCharacters)) {
    throw new TypeError('Bad invalidCharacters: expected "drop" or "replace"');
  }
}
