// The string functions that fontoxpath gives JavaScript's meaning, or lacks flags for, with XPath's meaning.
import fontoxpath, { type FunctionNameResolver } from "fontoxpath";
import type { Element } from "slimdom";
import { toRegExp } from "./patterns.ts";
import { FUNCTIONS, parse, XQUERYX } from "./prefixes.ts";

const OURS = "urn:xmlsift:functions";

type Text = string | null;

function normalizeSpace(text: Text): string {
  return (text ?? "").replace(/[ \t\r\n]+/g, " ").replace(/^ | $/g, "");
}

function matches(text: Text, pattern: string, flags: string): boolean {
  return (text ?? "").search(toRegExp(pattern, flags)) >= 0;
}

/** Cuts text at each match of a pattern, which must not match an empty string. The last part has no match. */
function eachMatch(text: string, pattern: string, flags: string): [before: string, match?: RegExpExecArray][] {
  if (matches("", pattern, flags)) throw new Error(`FORX0003: The pattern "${pattern}" matches an empty string`);
  const parts: [string, RegExpExecArray?][] = [];
  let end = 0;
  for (const match of text.matchAll(toRegExp(pattern, flags))) {
    parts.push([text.slice(end, match.index), match]);
    end = match.index + match[0].length;
  }
  parts.push([text.slice(end)]);
  return parts;
}

function tokenize(text: Text, pattern?: string, flags = ""): string[] {
  if (pattern === undefined) return tokenize(normalizeSpace(text), " ");
  const parts = eachMatch(text ?? "", pattern, flags);
  return text ? parts.map(([before]) => before) : [];
}

/** What a replacement stands for at one match. JavaScript's `$&` and `$<name>` are let through. */
function fill(replacement: string, match: RegExpExecArray): string {
  return replacement.replace(/\\([\\$])|\$(\d+)|\$<(\w+)>|\$[&$]/g, (whole, escaped, digits, name) => {
    if (whole === "$$") throw new Error('FORX0004: Write a dollar sign in a replacement as "\\$"');
    if (name) return match.groups ? (match.groups[name] ?? "") : whole;
    if (!digits) return escaped ?? match[0];
    // Digits that would name a group that is not there are text.
    let length = digits.length;
    while (Number(digits.slice(0, length)) > Math.max(9, match.length - 1)) length--;
    return (match[Number(digits.slice(0, length))] ?? "") + digits.slice(length);
  });
}

function replace(text: Text, pattern: string, replacement: string, flags = ""): string {
  const filled = (match: RegExpExecArray): string => (flags.includes("q") ? replacement : fill(replacement, match));
  return eachMatch(text ?? "", pattern, flags)
    .map(([before, match]) => before + (match ? filled(match) : ""))
    .join("");
}

/** By name: the numbers of arguments, the type of the result, and the function. */
const REPLACED = new Map<string, [number[], string, (...values: never[]) => unknown]>([
  ["normalize-space", [[1], "xs:string", normalizeSpace]],
  ["matches", [[3], "xs:boolean", matches]],
  ["tokenize", [[1, 2, 3], "xs:string*", tokenize]],
  ["replace", [[3, 4], "xs:string", replace]],
]);

let isRegistered = false;

/** fontoxpath's functions are global. Ours have a namespace of their own, so its other users see no change. */
export function registerFunctions(): void {
  if (isRegistered) return;
  isRegistered = true;
  for (const [localName, [arities, result, run]] of REPLACED) {
    for (const arity of arities) {
      const signature = Array.from({ length: arity }, (_, n) => (n === 0 ? "xs:string?" : "xs:string"));
      const call = (_: unknown, ...values: unknown[]): unknown => run(...(values as never[]));
      fontoxpath.registerCustomXPathFunction({ namespaceURI: OURS, localName }, signature, result, call);
    }
  }
}

/** Sends calls to our functions. For a name with another prefix, null leaves the matter to fontoxpath. */
export const functionNameResolver = (({ prefix, localName }, arity) => {
  if (prefix && prefix !== "fn") return null;
  return { namespaceURI: REPLACED.get(localName)?.[0].includes(arity) ? OURS : FUNCTIONS, localName };
}) as FunctionNameResolver;

function callsWithoutArguments(syntax: Element): number {
  const calls = syntax.getElementsByTagNameNS(XQUERYX, "functionCallExpr");
  return calls.filter((call) => !call.lastElementChild?.firstElementChild).length;
}

/**
 * Spells calls so that the resolver sees them: it is not asked about `Q{uri}name`, and our `normalize-space` cannot see
 * the context item. The parser says which `normalize-space()` is a call with no argument, and not text or after `=>`.
 */
export function withPlainCalls(expression: string): string {
  const plain = expression.replace(/Q\{([^}]*)\}(?=[a-z-]+\s*[(#])/g, (whole, uri) =>
    uri === FUNCTIONS ? "fn:" : whole,
  );
  return plain.replace(/normalize-space\s*\(\s*\)/g, (call, at: number) => {
    const explicit = "normalize-space(string(.))";
    const tried = plain.slice(0, at) + explicit + plain.slice(at + call.length);
    return callsWithoutArguments(parse(tried)) < callsWithoutArguments(parse(plain)) ? explicit : call;
  });
}

/** The message of an error from an evaluation, without the stack that fontoxpath adds to those of our functions. */
export function reasonOf({ message }: Error): string {
  return /^Custom XPath function Q\{urn:xmlsift:.*\n(.*)/.exec(message)?.[1] ?? message;
}
