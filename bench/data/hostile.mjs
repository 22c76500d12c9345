// Documents that make a careless parser quadratic.

const numbered = (count, make) =>
  Array.from({ length: count }, (_, i) => make(i.toString(36).padStart(5, "0"))).join("");

/**
 * Each shape repeats a unit of `unitBytes`. Its `parts` go `before` the document's last element, `<end>`, or into
 * that element's `attribute` or `text`, where each unit stands for one character.
 */
export const HOSTILE = {
  "long-attribute": { unitBytes: 1, chunkBytes: 1024, parts: (n) => ({ attribute: "x".repeat(n) }) },
  "long-comment": { unitBytes: 2, chunkBytes: 1024, parts: (n) => ({ before: `<!--${"-x".repeat(n)}-->` }) },
  "many-attributes": { unitBytes: 11, parts: (n) => ({ before: `<a${numbered(n, (id) => ` a${id}="1"`)}/>` }) },
  "many-namespaces": {
    unitBytes: 25,
    parts: (n) => ({ before: `<a${numbered(n, (id) => ` xmlns:p${id}="urn:${id}"`)}/>` }),
  },
  "deep-nesting": { unitBytes: 7, parts: (n) => ({ before: "<a>".repeat(n) + "</a>".repeat(n) }) },
  "distinct-names": { unitBytes: 9, parts: (n) => ({ before: numbered(n, (id) => `<a${id}/>`) }) },
  "many-references": { unitBytes: 5, parts: (n) => ({ text: "&amp;".repeat(n) }) },
};

/** The document, and how many characters its `<end>` element holds. */
export function hostileDocument({ unitBytes, parts }, megabytes) {
  const units = Math.ceil((megabytes * 1e6) / unitBytes);
  const { before = "", attribute = "", text = "" } = parts(units);
  return { xml: `<r>${before}<end a="${attribute}">${text}</end></r>`, characters: before ? 0 : units };
}
