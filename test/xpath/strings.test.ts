// XPath's string functions. The judge is SaxonJS, a separate implementation.
import fc from "fast-check";
import fontoxpath from "fontoxpath";
import SaxonJS from "saxon-js";
import { expect, test } from "vitest";
import { element, node, recordsSync, stringify } from "xmlsift";
import { xpath } from "xmlsift/xpath";
import { sized } from "../support/size.ts";

function ours(expression, text, variables = {}) {
  const record = element("a", { v: xpath(expression, { variables }).many() });
  return [...recordsSync(stringify(node("a", {}, text)), record)][0].v;
}

function saxon(expression, text, params = {}) {
  return SaxonJS.XPath.evaluate(`$text ! (${expression}) ! string()`, null, {
    params: { ...params, text },
    resultForm: "array",
  });
}

const SAMPLE = " Müller_Σοφία, ٣4 a+b 𝒜😀\tabab\nEnd.\n";

test.each([
  String.raw`tokenize(., '\W+')`,
  String.raw`tokenize(., '(\s)')`,
  "tokenize(.)",
  "tokenize('', ',')",
  String.raw`replace(., '\p{L}', 'x')`,
  String.raw`replace(., '[\P{L}-[\d]]', '-')`,
  String.raw`replace(., '\p{IsGreek}+', '[$0]')`,
  String.raw`replace(., '[\P{IsBasicLatin}]', '?')`,
  String.raw`replace(., '\i\c*', 'n')`,
  String.raw`replace(., '(a)(b)\1\2', '$2$3$11\$\\')`,
  "replace(., '[a-z-[aeiou]]', '')",
  "replace(., '.', 'x')",
  "replace(., '.', 'x', 's')",
  "replace(., '^.|.$', 'x', 'm')",
  "replace(., 'MÜ l {2}|[ ]', 'x', 'ix')",
  "replace(., 'A+B', '$1', 'iq')",
  "matches(., '^end', 'im')",
  "normalize-space(.)",
  "normalize-space()",
  "fn:normalize-space( ) || 'normalize-space()'",
  ". => normalize-space()",
  "for-each(., normalize-space#1)",
  String.raw`Q{http://www.w3.org/2005/xpath-functions}tokenize(., '\W')`,
])("%s", (expression) => {
  expect(ours(expression, SAMPLE)).toEqual(saxon(expression, SAMPLE));
});

// SaxonJS departs from the standard here, with JavaScript's idea of a space and of a line's end.
test("only XML's white space is white space, and subtractions nest", () => {
  expect(ours(String.raw`replace(., '\s', '_')`, "a\u00a0\u2028 b")).toEqual(["a\u00a0\u2028_b"]);
  expect(ours("replace(., '^.', '_', 'm'), tokenize(.)", "\u2028a\u00a0b")).toEqual(["_a\u00a0b", "\u2028a\u00a0b"]);
  expect(ours("replace(., '[a-z-[aeiou-[e]]]', '')", "abe")).toEqual(["a"]);
});

test("a name stays whole, and a no-break space stays", () => {
  expect(ours(String.raw`tokenize(., '\W+')`, "Müller, Zoë")).toEqual(["Müller", "Zoë"]);
  expect(ours("normalize-space()", " \u00a0a \n b ")).toEqual(["\u00a0a b"]);
});

// SaxonJS misreads \D and \W in a character class. The judge here is fontoxpath's matches(), which has its own engine.
test("made-up patterns", () => {
  const characters = Array.from(SAMPLE);
  const samples = [1, 2, 3].flatMap((length) => characters.map((_, at) => characters.slice(at, at + length).join("")));
  const sets = String.raw`\w \W \d \D \s \S \i \I \c \C \p{Lu} \P{N} \- \. ü 😀 a-z`.split(" ");
  const inside = fc.array(fc.constantFrom(...sets), { minLength: 1, maxLength: 2 }).map((items) => items.join(""));
  const atom = fc.oneof(
    fc.constantFrom(".", ...sets),
    ...["[#]", "[^#]", "[\\S-[#]]"].map((form) => inside.map((set) => form.replace("#", set))),
  );
  const piece = fc.tuple(atom, fc.constantFrom("", "+", "{2}", "+?")).map((parts) => parts.join(""));
  const agrees = fc.property(fc.array(piece, { minLength: 1, maxLength: 2 }), (pieces) => {
    const variables = { pattern: `^${pieces.join("")}$`, samples };
    const judged = "$samples?*[matches(., $pattern)]";
    const expected = fontoxpath.evaluateXPathToStrings(judged, null, null, variables);
    expect(ours("$samples?*[replace(., $pattern, '') = '']", "", variables)).toEqual(expected);
  });
  fc.assert(agrees, { seed: 1, numRuns: sized(30, 1000) });
});

test.each([
  [String.raw`replace(., '\bl|r\b', '*')`, "Mülle* a/{b}"],
  [String.raw`replace(., '(?<=a)\/|\u00fc', '$ ')`, "M$ ller a$ {b}"],
  ["replace(., '{(?<x>.)}', '$<x>$&')", "Müller a/b{b}"],
  [String.raw`replace(., '[\w-.]+ ', '')`, "a/{b}"],
])("what only JavaScript has still works: %s", (expression, expected) => {
  expect(ours(expression, "Müller a/{b}")).toEqual([expected]);
});

test.each([
  ["replace(., '[a', '')", /FORX0002: Bad pattern "\[a": A \[ is not closed/],
  ["tokenize(., 'a*')", /FORX0003/],
  ["matches(., 'a', 'g')", /FORX0001/],
  [String.raw`replace(., '\p{Lu}', '', 'i')`, /flag i/],
  [String.raw`replace(., '\p{IsNowhere}', '')`, /FORX0002/],
])("%s is a record error of one line", (expression, message) => {
  expect(() => ours(expression, "a")).toThrow(message);
  expect(() => ours(expression, "a")).toThrow(/^[^\n]*$/);
});
