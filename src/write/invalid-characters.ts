import type { WriteOptions } from "./options.ts";

/** What https://www.w3.org/TR/xml/#NT-Char leaves out: most controls, half of a surrogate pair, U+FFFE and U+FFFF. */
const INVALID = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/**
 * Applies the `invalidCharacters` option. Call it before any other check of the text, since dropping a character can
 * bring together a `]]>` or a `--`.
 */
export function mendCharacters(text: string, how: WriteOptions["invalidCharacters"], replacement = "\uFFFD"): string {
  return how === undefined ? text : text.replace(INVALID, how === "drop" ? "" : replacement);
}
