// A rough reading of tags in bytes that may start anywhere, even inside a comment. It serves only to guess.

export const enum Markup {
  Start,
  End,
  Empty,
  /** The end of a comment, CDATA section or instruction whose start was not seen. What came before it was no markup. */
  Stray,
}

export interface Tag {
  kind: Markup;
  /** Undecoded, so it is good only for comparing with others. */
  name: string;
  /** Counted in bytes. */
  start: number;
  end: number;
  /** The indentation before and after it: the last line break and the spaces that follow, or `""`. */
  before: string;
  after: string;
}

const PASSED_OVER = /<!--[\s\S]*?(?:-->|$)|<!\[CDATA\[[\s\S]*?(?:\]\]>|$)|<\?[\s\S]*?(?:\?>|$)/;
/** A DOCTYPE ends at its "[" here, so that the declarations inside it are passed over one by one. */
const DECLARATION = /<![A-Z][^<>"'[]*(?:(?:"[^"]*"|'[^']*')[^<>"'[]*)*[>[]/;
const TAG = /<(\/?)([^ \t\r\n<>"'/!?]+)(?=[ \t\r\n/>])[^<>"']*(?:(?:"[^"<]*"|'[^'<]*')[^<>"']*)*>/;
const STRAY = /(-->|\]\]>|\?>)/;

/** One character for each code unit, in which markup reads as it does in the document. */
function unitsOf(bytes: Uint8Array, encoding: string): string {
  let units: Uint8Array | Uint16Array = bytes;
  if (encoding.startsWith("utf-16")) {
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    units = new Uint16Array(bytes.length >> 1).map((_, n) => view.getUint16(2 * n, encoding === "utf-16le"));
  }
  let text = "";
  for (let at = 0; at < units.length; at += 4096) {
    text += String.fromCharCode.apply(null, units.subarray(at, at + 4096) as unknown as number[]);
  }
  return text;
}

function indentation(gap: string): string {
  return gap.trim() === "" && gap.includes("\n") ? gap.slice(gap.lastIndexOf("\n")) : "";
}

/** Whether the bytes hold either end of a CDATA section. If so, `findTags` can tell which tags lie inside one. */
export function showsCdata(bytes: Uint8Array, encoding: string): boolean {
  return /<!\[CDATA\[|\]\]>/.test(unitsOf(bytes, encoding));
}

/** In UTF-16, the bytes must start at an even offset. */
export function findTags(bytes: Uint8Array, encoding: string): Tag[] {
  const text = unitsOf(bytes, encoding);
  const width = encoding.startsWith("utf-16") ? 2 : 1;
  const pattern = new RegExp([PASSED_OVER, DECLARATION, TAG, STRAY].map(({ source }) => source).join("|"), "g");
  const tags: Tag[] = [];
  let previousEnd = 0;
  for (const { 0: whole, 1: slash, 2: name = "", 3: stray, index } of text.matchAll(pattern)) {
    const before = indentation(text.slice(previousEnd, index));
    const previous = tags.at(-1);
    if (previous?.end === previousEnd * width) previous.after = before;
    previousEnd = index + whole.length;
    if (!name && !stray) continue;
    const kind = stray ? Markup.Stray : slash ? Markup.End : whole.endsWith("/>") ? Markup.Empty : Markup.Start;
    tags.push({ kind, name, start: index * width, end: previousEnd * width, before, after: "" });
  }
  return tags;
}
