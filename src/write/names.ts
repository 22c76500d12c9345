import { isQName } from "../common/grammar.ts";
import type { Fail } from "./fail.ts";
import { describe } from "./values.ts";

/** The name of an element or attribute, checked. */
export interface Name {
  text: string;
  prefix: string;
  /** Whether the name is `xmlns` or has that prefix. */
  declares: boolean;
  /** For a short ASCII name, its bytes in little-endian fours. Most output is names, and this copies them fastest. */
  words: number[] | undefined;
}

const MOST_NAMES = 4096;
const LONGEST_NAME = 128;

/** The names that have passed the check, which then costs one look-up. */
const known = /* @__PURE__ */ new Map<string, Name>();

export function checkName(text: string, fail: Fail): Name {
  return known.get(text) ?? checkNewName(text, fail);
}

function checkNewName(text: string, fail: Fail): Name {
  if (typeof text !== "string" || !isQName(text)) fail("invalid-name", `Expected an XML name, found ${describe(text)}`);
  const prefix = text.slice(0, Math.max(0, text.indexOf(":")));
  const isShort = text.length <= LONGEST_NAME;
  const words = isShort && /^[\0-\x7f]*$/.test(text) ? pack(text) : undefined;
  const name: Name = { text, prefix, declares: (prefix || text) === "xmlns", words };
  if (known.size === MOST_NAMES) known.clear();
  if (isShort) known.set(text, name);
  return name;
}

function pack(text: string): number[] {
  const words: number[] = [];
  for (let i = 0; i < text.length; i++) words[i >> 2] = (words[i >> 2] ?? 0) | (text.charCodeAt(i) << (8 * (i & 3)));
  return words;
}
