// The sets of characters that XPath's escapes stand for, each as the inside of a JavaScript character class.
// https://www.w3.org/TR/xmlschema-2/#charcter-classes
import fontoxpath from "fontoxpath";

type Range = [first: number, last: number];

const LAST_CODE = 0x10ffff;
/** Every Unicode block starts at a multiple of this, and its length is one too. */
const BLOCK_STEP = 16;
const STEPS_AT_ONCE = 64;

// biome-ignore format: a table
const NAME_START: Range[] = [
  [0x3a, 0x3a], [0x41, 0x5a], [0x5f, 0x5f], [0x61, 0x7a], [0xc0, 0xd6], [0xd8, 0xf6], [0xf8, 0x2ff], [0x370, 0x37d],
  [0x37f, 0x1fff], [0x200c, 0x200d], [0x2070, 0x218f], [0x2c00, 0x2fef], [0x3001, 0xd7ff], [0xf900, 0xfdcf],
  [0xfdf0, 0xfffd], [0x10000, 0xeffff],
];

// biome-ignore format: a table
const RANGES: Record<string, Range[]> = {
  s: [[0x9, 0xa], [0xd, 0xd], [0x20, 0x20]],
  i: NAME_START,
  c: [...NAME_START, [0x2d, 0x2e], [0x30, 0x39], [0xb7, 0xb7], [0x300, 0x36f], [0x203f, 0x2040]],
};

const CATEGORIES: Record<string, string> = {
  d: "\\p{Nd}",
  D: "\\P{Nd}",
  w: "\\p{L}\\p{M}\\p{N}\\p{S}",
  W: "\\p{P}\\p{Z}\\p{C}",
};

const blocks = new Map<string, Range[]>();

/** A character, in a form that means only itself anywhere in a pattern. */
export function literal(code: number): string {
  return `\\u{${code.toString(16)}}`;
}

function spell(ranges: Range[], isNegated: boolean): string {
  const sorted = [...ranges].sort(([a], [b]) => a - b);
  const gaps = [...sorted, [LAST_CODE + 1]].map(([first], n): Range => [n > 0 ? sorted[n - 1][1] + 1 : 0, first - 1]);
  const kept = (isNegated ? gaps : sorted).filter(([first, last]) => first <= last);
  return kept.map(([first, last]) => `${literal(first)}-${literal(last)}`).join("");
}

/** JavaScript does not know Unicode's blocks. fontoxpath's `matches()` does, so it is asked, and no table is kept. */
function blockRanges(name: string): Range[] {
  const holdsAny = (codes: number[]): boolean => {
    const variables = { text: String.fromCodePoint(...codes), block: `\\p{${name}}` };
    return fontoxpath.evaluateXPathToBoolean("matches($text, $block)", null, null, variables);
  };
  const ranges: Range[] = [];
  for (let start = 0; start <= LAST_CODE; start += BLOCK_STEP * STEPS_AT_ONCE) {
    const codes = Array.from({ length: STEPS_AT_ONCE }, (_, n) => start + n * BLOCK_STEP);
    if (!holdsAny(codes)) continue;
    for (const code of codes) if (holdsAny([code])) ranges.push([code, code + BLOCK_STEP - 1]);
  }
  return ranges;
}

/** The set for an escape such as `\w` or `\p{IsGreek}`, or undefined where the escape is not one for a set. */
export function characterSet(escaped: string): string | undefined {
  const letter = escaped[1];
  const isNegated = letter < "a";
  const property = /^\\p\{(.*)\}$/i.exec(escaped)?.[1];
  if (property?.startsWith("Is")) {
    if (!blocks.has(property)) blocks.set(property, blockRanges(property));
    return spell(blocks.get(property) as Range[], isNegated);
  }
  if (property !== undefined) return escaped;
  if (/^\\[sic]$/i.test(escaped)) return spell(RANGES[letter.toLowerCase()], isNegated);
  return CATEGORIES[letter];
}
