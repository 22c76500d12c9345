// Random documents that are hard to cut, and selectors that depend on what stands before a cut.
import {
  type AnySelector,
  attr,
  attrs,
  chunks,
  element,
  firstOf,
  object,
  onClose,
  oneOf,
  outerXml,
  text,
  tree,
} from "../../src/index.ts";

const at = <T>(selector: AnySelector<T>) => onClose(selector as never, (value, info) => ({ value, ...info }));

const item = (fields: Record<string, unknown>, path = "i") =>
  element(path, { id: attr("id").optional(), ...(fields as object) });

export const SELECTORS: Record<string, AnySelector> = {
  "own fields": item({ v: text("v").int() }),
  positions: at(item({ v: at(text("v")).many() })),
  "an async onClose": onClose(item({}), async (value) => value),
  "text, nested": text("//i"),
  attributes: attr("i/@id"),
  namespaces: outerXml("*:i"),
  "a prefix": text("p:v"),
  "an absolute path": tree("/r/g/i"),
  "position predicates": text("g[2]/i[2]|/r/i[3]"),
  "an ancestor's attribute in a predicate": text("g[@k='1']/i"),
  "an ancestor's content in a predicate": text("g[k='1']/i"),
  "own content in a predicate": item({}, "i[v>3]"),
  "predicates on plain records": item({ v: text("v").many() }, "g[not(@k)]/i[@k]|/r/i[2]"),
  "a predicate that an ancestor fails": element("*[not(@k)]", { v: text("v").optional() }),
  "look-back": item({
    k: text("../k").optional(),
    all: text("../k").many(),
    g: attr("../@k").optional(),
    far: text("../../k|/r/g/k").many(),
  }),
  "look-back with conversions": item({
    first: text("../k").int().optional(),
    odd: text("..//v")
      .filter((value) => /[13579]$/.test(value))
      .optional(),
    either: firstOf(text("../m/k"), attr("/r/@k")).optional(),
  }),
  "look-back through predicates": item({
    second: text("../k[2]").optional(),
    inside: text("../m[k='1']/v").many(),
    byAttribute: text("../m[@k='2']/k[1]").many(),
  }),
  "look-back at earlier records": item({ ids: attr("../i/@id").many(), first: text("/r/g/i/v").optional() }),
  "look-back at subtrees": item({
    xml: outerXml("../m").many(),
    object: object("../m").optional(),
    parent: attrs("..").optional(),
  }),
  "look-back with positions": item({
    k: at(text("../k")).many(),
    g: at(attr("../@k")).optional(),
    m: element("../m", { v: at(text("v")).many() }).optional(),
  }),
  "look-back from what is looked back to": item({
    m: element("../m/v|../i/v", { v: text("."), k: text("../k").optional(), up: attr("../../@k").optional() }).many(),
  }),
  "a required look-back": item({ k: text("../k") }),
  oneOf: oneOf(item({ k: text("../k").optional() }), text("m/v")),
  callback: element("i", (node) => {
    const values: string[] = [];
    node.text("v[1]", (value) => values.push(value));
    return values;
  }),
  chunks: chunks("v", "text"),
} as never;

const ENCODERS: Record<string, { wide: string; encode(xml: string): Uint8Array }> = {
  "utf-8": { wide: "é日😀", encode: (xml) => Buffer.from(xml) },
  "UTF-8": { wide: "é日😀", encode: (xml) => Buffer.from(`\uFEFF${xml}`) },
  "utf-16": { wide: "é日😀\u3E3C", encode: (xml) => Buffer.from(`\uFEFF${xml}`, "utf16le") },
  "UTF-16": { wide: "é日😀\u3E3C", encode: (xml) => Buffer.from(`\uFEFF${xml}`, "utf16le").swap16() },
  "iso-8859-1": { wide: "éü", encode: (xml) => Buffer.from(xml, "latin1") },
  // The second byte of 評 is that of "]".
  shift_jis: {
    wide: "日評ｱ",
    encode: (xml) =>
      Buffer.from(xml.replace(/日/g, "\x93\xfa").replace(/評/g, "\x95\x5d").replace(/ｱ/g, "\xb1"), "latin1"),
  },
};

const DOCTYPE =
  '<!DOCTYPE r SYSTEM "r.dtd" [<!ENTITY seven "7"><!ENTITY item "<i id=\'e\'><v>8</v></i>"><!ATTLIST g k CDATA "1"><!-- <i> -->]>';
const DECOYS = [
  '<!-- </i><i id="comment"><v>0</v></i> -->',
  '<![CDATA[</i><i id="cdata"><v>0</v></i>]]>',
  '<?note </i><i id="instruction"/>?>',
];
const FAULTS = ["</x>", "<i id=1>", "&#0;", "<q:i/>", "\x01", "<"];

export interface Sample {
  xml: string;
  bytes: Uint8Array;
  documents: "single" | "multiple" | "fragment";
}

/** The root has up to `count` children. `declaring` is the share of elements that declare a namespace. */
export function randomDocument(next: () => number, count: number, declaring: number): Sample {
  const chance = (share: number): boolean => next() < share;
  const pick = <T>(list: T[]): T => list[Math.floor(next() * list.length)];
  const repeat = (most: number, make: () => string): string =>
    Array.from({ length: Math.floor(next() * (most + 1)) }, make).join("");
  const label = pick(Object.keys(ENCODERS));
  const { wide, encode } = ENCODERS[label];
  const documents = pick(["single", "single", "single", "multiple", "fragment"] as const);
  const hasDoctype = chance(0.3);
  const space = pick(["", "\n", "\r\n  "]);
  let ids = 0;
  const digit = (): string => String(Math.floor(next() * 4 + (chance(0.3) ? 4 : 0)));
  const value = (): string =>
    chance(0.8)
      ? digit()
      : pick(["", wide, "a&amp;]&#13;\n", `${pick(DECOYS)}1`, ...(hasDoctype ? ["&seven;", "&far;"] : [])]);
  const tag = (name: string, content: string, attributes = ""): string => {
    const declared = chance(declaring) ? ` ${pick(["xmlns:p", "xmlns"])}="urn:${pick(["a", "b"])}"` : "";
    const key = chance(0.4) ? ` k="${pick(["1", "2", `${wide}&#9;&quot;>`])}"` : "";
    const start = `<${name}${attributes}${key}${declared}`;
    return space + (content === "" && chance(0.5) ? `${start}/>` : `${start}>${content}</${name}>`);
  };
  const leaf = (): string => tag(pick(["v", "v", "k", "p:v"]), value());
  const record = (depth: number): string =>
    tag(
      "i",
      repeat(3, () => (depth < 2 && chance(0.1) ? record(depth + 1) : leaf())),
      ` id="${ids++}"`,
    );
  const child = (depth: number): string => {
    const kind = next();
    if (kind < 0.5) return record(0);
    if (kind < 0.62) return tag("k", value());
    if (kind < 0.72) return tag("m", repeat(3, leaf));
    if (kind < 0.725 && count > 100) return `<!--${repeat(200, () => `${space}<i id="long"/>`)}-->`;
    if (kind < 0.8) return pick(hasDoctype ? [...DECOYS, "&item;"] : DECOYS);
    return depth < 2
      ? tag(
          "g",
          repeat(7, () => child(depth + 1)),
        )
      : wide;
  };
  const root = (): string => `<r xmlns:p="urn:a" k="0">${repeat(count, () => child(0))}${space}</r>`;
  const declaration = /^utf/i.test(label) && chance(0.5) ? "" : `<?xml version="1.0" encoding="${label}"?>`;
  let xml = declaration + (hasDoctype ? DOCTYPE : "") + root();
  if (documents === "multiple") xml += repeat(2, () => space + declaration + (hasDoctype ? DOCTYPE : "") + root());
  if (documents === "fragment") xml += repeat(2, () => wide + root());
  if (chance(0.25)) {
    const place = xml.indexOf("<", Math.floor((0.3 + 0.7 * next()) * xml.length));
    xml = xml.slice(0, place) + (chance(0.3) ? "" : pick(FAULTS) + xml.slice(place));
  }
  return { xml, bytes: encode(xml), documents };
}
