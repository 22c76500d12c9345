// fontoxpath gives some prefixes a fixed meaning and never asks about them, so `math:mi` could not match MathML.
// Where a name of a node has one, it gets an alias that fontoxpath does ask about. Functions and types keep theirs.
import fontoxpath from "fontoxpath";
import { Document, type Element } from "slimdom";

export const FUNCTIONS = "http://www.w3.org/2005/xpath-functions";

const FIXED: Readonly<Record<string, string>> = {
  xs: "http://www.w3.org/2001/XMLSchema",
  fn: FUNCTIONS,
  map: "http://www.w3.org/2005/xpath-functions/map",
  array: "http://www.w3.org/2005/xpath-functions/array",
  math: "http://www.w3.org/2005/xpath-functions/math",
  local: "http://www.w3.org/2005/xquery-local-functions",
  fontoxpath: "http://fontoxml.com/fontoxpath",
};

const SUFFIX = ".xmlsift";
export const XQUERYX = "http://www.w3.org/2005/XQueryX";

/** Gives the namespace for a prefix, with `""` for that of bare element names; or nothing, where it is not bound. */
export type Resolve = (prefix: string) => string | undefined;

/** The expression's syntax tree, in XQueryX. */
export function parse(expression: string): Element {
  return fontoxpath.parseScript<Element>(expression, { annotateAst: false }, new Document());
}

/** The prefixes in name tests, wildcards, `element()` and `attribute()`. */
function nodePrefixes(syntax: Element): (string | null | undefined)[] {
  const named = (name: string): Element[] => syntax.getElementsByTagNameNS(XQUERYX, name);
  const inKindTests = [...named("elementName"), ...named("attributeName")].flatMap(({ children }) => children);
  return [
    ...[...named("nameTest"), ...inKindTests].map((name) => name.getAttributeNS(XQUERYX, "prefix")),
    ...named("Wildcard").map(({ firstElementChild }) => firstElementChild?.textContent),
  ];
}

/** Each place that looks like a fixed prefix is tried alone, so that the parser says whether it is in a node's name. */
export function withAliases(expression: string, syntax: Element): string {
  const used = new Set(nodePrefixes(syntax));
  const fixed = Object.keys(FIXED).filter((prefix) => used.has(prefix));
  if (fixed.length === 0) return expression;
  return expression.replace(new RegExp(`(?:${fixed.join("|")})(?=:)`, "g"), (prefix, at: number) => {
    const alias = prefix + SUFFIX;
    const tried = expression.slice(0, at) + alias + expression.slice(at + prefix.length);
    try {
      return nodePrefixes(parse(tried)).includes(alias) ? alias : prefix;
    } catch {
      // The parser looks up the prefix of a function.
      return prefix;
    }
  });
}

/** An alias means what its prefix is bound to, or else what XPath means by it. */
export function resolveAlias(name: string, resolve: Resolve): string | undefined {
  if (!name.endsWith(SUFFIX)) return resolve(name);
  const prefix = name.slice(0, -SUFFIX.length);
  return Object.hasOwn(FIXED, prefix) ? (resolve(prefix) ?? FIXED[prefix]) : resolve(name);
}
