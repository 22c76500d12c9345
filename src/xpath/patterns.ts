// Translates XPath's regular expressions into JavaScript's: https://www.w3.org/TR/xpath-functions-31/#regex-syntax
// What XPath lacks and JavaScript has, such as `\b` and looking ahead, is let through.
import { characterSet, literal } from "./characters.ts";

const TOKEN =
  /\\(?:[pP]\{[^}]*\}|u[dD][89abAB]\p{AHex}{2}\\u\p{AHex}{4}|u\p{AHex}{4}|x\p{AHex}{2}|k<\w+>|.)|\(\?<\w+>|\{\d+(?:,\d*)?\}|./gsu;
const WORD = "[\\p{L}\\p{M}\\p{N}_]";
const ANY = "[\\s\\S]";
const MOST_KEPT = 256;

const BOUNDARIES: Record<string, string> = {
  "\\b": `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`,
  "\\B": `(?:(?<=${WORD})(?=${WORD})|(?<!${WORD})(?!${WORD}))`,
};

const compiled = new Map<string, RegExp>();

function literals(text: string): string {
  return Array.from(text, (character) => literal(character.codePointAt(0) as number)).join("");
}

/** A token that stands for one character. */
function character(token: string): string {
  if (/^\\([nrtfv0]|[ux]\w\w)/.test(token)) return token;
  return literals(token.length > 1 && token[0] === "\\" ? token.slice(1) : token);
}

function setOf(token: string | undefined): string | undefined {
  return token?.[0] === "\\" ? characterSet(token) : undefined;
}

/** Takes a character class from `tokens`, after its `[`. XPath can subtract one class from another: `[a-z-[aeiou]]`. */
function characterClass(tokens: string[]): string {
  let inside = tokens[0] === "^" ? (tokens.shift() as string) : "";
  let without = "";
  for (let token = tokens.shift(); token !== "]"; token = tokens.shift()) {
    if (token === undefined) throw new SyntaxError("A [ is not closed");
    const set = setOf(token);
    if (set !== undefined) inside += set;
    else if (token === "-" && tokens[0] === "[" && tokens[tokens.indexOf("]") + 1] === "]") {
      tokens.shift();
      without = `(?!${characterClass(tokens)})`;
    } else {
      inside += character(token);
      const isRange = tokens.length > 2 && tokens[0] === "-" && !/^[[\]]$/.test(tokens[1]) && !setOf(tokens[1]);
      if (isRange) inside += `-${character(tokens.splice(0, 2)[1])}`;
    }
  }
  return without ? `(?:${without}[${inside}])` : `[${inside}]`;
}

/** The flag `x` removes white space, but not from a character class. */
function withoutSpace(pattern: string): string {
  let depth = 0;
  return pattern.replace(/\\[^ \t\r\n]|[[\] \t\r\n]/g, (found) => {
    depth += Number(found === "[") - Number(found === "]");
    return depth > 0 ? found : found.trim();
  });
}

function translate(pattern: string, flags: string): string {
  const tokens: string[] = (flags.includes("x") ? withoutSpace(pattern) : pattern).match(TOKEN) ?? [];
  if (flags.includes("i") && tokens.some((token) => /^\\[pP]\{L[ult]\}$/.test(token))) {
    throw new SyntaxError("The flag i cannot be used with a category for one letter case");
  }
  const byLine = flags.includes("m");
  const special: Record<string, string> = {
    ...BOUNDARIES,
    ".": flags.includes("s") ? ANY : "[^\\n\\r]",
    "^": byLine ? "(?:^|(?<=\\n)(?!$))" : "(?:^)",
    $: byLine ? "(?:(?=\\n)|$(?<!\\n))" : "(?:$)",
  };
  let source = "";
  let groups = 0;
  for (let token = tokens.shift(); token !== undefined; token = tokens.shift()) {
    const set = setOf(token);
    if (token.startsWith("(?<") || (token === "(" && tokens[0] !== "?")) groups++;
    if (set !== undefined) source += `[${set}]`;
    else if (token === "[") source += characterClass(tokens);
    else if (/^\\[1-9]$/.test(token)) {
      // A digit is part of a back-reference only if there is such a group.
      while (/^\d$/.test(tokens[0]) && Number(token.slice(1) + tokens[0]) <= groups) token += tokens.shift();
      source += `(?:${token})`;
    } else if (/^(\\(?!k<).|[{}\]]$)/s.test(token)) source += special[token] ?? character(token);
    else source += special[token] ?? token;
  }
  return source;
}

/** A global regular expression that means what the pattern and flags mean in XPath. */
export function toRegExp(pattern: string, flags: string): RegExp {
  if (!/^[smixq]*$/.test(flags)) throw new Error(`FORX0001: Expected flags among s, m, i, x and q, found "${flags}"`);
  const key = `${flags}/${pattern}`;
  let expression = compiled.get(key);
  if (expression) return expression;
  try {
    const source = flags.includes("q") ? literals(pattern) : translate(pattern, flags);
    expression = new RegExp(source, flags.includes("i") ? "giu" : "gu");
  } catch (cause) {
    // The engine's message quotes the translation, which the user has never seen.
    throw new Error(`FORX0002: Bad pattern "${pattern}": ${(cause as Error).message.split(": ").at(-1)}`);
  }
  // Patterns may come from the document, so there is no end to them.
  if (compiled.size >= MOST_KEPT) compiled.clear();
  compiled.set(key, expression);
  return expression;
}
