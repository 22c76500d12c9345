// Selectors that can be written back, each with the records that go with it.
import fc from "fast-check";
import { attr, attrs, element, text } from "xmlsift";
import { anyText } from "../write/arbitraries.ts";

export const namespaces = { p: "urn:p", q: "urn:q" };

const CONVERSIONS = {
  none: anyText,
  trim: anyText.map((value) => value.trim()),
  int: fc.maxSafeInteger(),
  number: fc.oneof(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.constantFrom(2 ** 60, -0, 0.1)),
  bigint: fc.bigInt(),
  boolean: fc.boolean(),
  date: fc.date({ noInvalidDate: true }),
};

/** With `crowded`, the fields choose among so few names that they get in each other's way. */
export function anyFields(crowded: boolean, lists: boolean, depth = 2) {
  const step = fc.record({
    spelling: fc.constantFrom("", "", "", "", "p:", "{urn:q}", "{urn:r}", "*:"),
    name: fc.constantFrom("a", "b"),
    predicate: fc.constantFrom("", "", "", "[@k='1']", "[@k='2' and '<' = @p:k]"),
  });
  const field = fc.record({
    steps: fc.array(step, { maxLength: 2 }),
    kind: fc.constantFrom("text", "text", "own", "attr", "attr", "attrs", ...(depth > 0 ? ["record", "record"] : [])),
    attribute: step,
    conversion: fc.constantFrom("none", "none", ...Object.keys(CONVERSIONS)),
    mode: fc.constantFrom("one", "optional", "optional", "default", ...(lists ? ["many", "many"] : [])),
    inner: depth > 0 ? anyFields(crowded, lists, depth - 1) : fc.constant(undefined),
  });
  return fc.array(field, { minLength: 1, maxLength: 4 }).map((specs) => {
    const made = specs.map((spec, n) => [`f${n}`, makeField(spec, crowded ? "" : `${depth}${n}`)]);
    const each = (part) => Object.fromEntries(made.map(([key, field]) => [key, field[part]]));
    return {
      fields: each("selector"),
      records: fc.record(each("values")),
      source: each("source"),
      [fc.toStringMethod]: () => JSON.stringify(each("source")),
    };
  });
}

/** `suffix` keeps the field's own element or attribute apart from those of the others. */
function makeField({ steps, kind, attribute, conversion, mode, inner }, suffix: string) {
  const spell = ({ spelling, name, predicate }, end = "") => spelling + name + end + predicate;
  const isShared = kind === "attr" && mode !== "many";
  const own =
    suffix && !isShared
      ? [spell({ ...attribute, predicate: kind === "attrs" ? "" : attribute.predicate }, suffix)]
      : [];
  // Elements that several fields share are spelt alike, unless the fields are meant to clash.
  const outer = steps.map((each) => (suffix ? each.name : spell(each)));
  const path = [...outer, ...own].join("/") || ".";
  const attributePath = `${path}/@${attribute.spelling}${suffix ? `x${suffix}` : attribute.name === "a" ? "k" : "x"}`;
  let selector = kind === "attr" ? attr(attributePath) : text(path, { own: kind === "own" });
  let values = CONVERSIONS[conversion];
  if (kind === "record") [selector, values] = [element(path, inner.fields), inner.records];
  else if (kind === "attrs") {
    selector = attrs(path);
    values = fc.dictionary(fc.constantFrom("k", "x", "xml:lang"), anyText, { noNullPrototype: true });
  } else if (conversion !== "none") selector = selector[conversion]();
  const source = [kind, kind === "attr" ? attributePath : path, kind === "record" ? inner.source : conversion, mode];
  if (mode === "many") return { source, selector: selector.many(), values: fc.array(values, { maxLength: 3 }) };
  if (mode === "optional")
    return { source, selector: selector.optional(), values: fc.option(values, { nil: undefined, freq: 3 }) };
  if (mode === "default") return { source, selector: selector.default(null), values: fc.option(values, { freq: 3 }) };
  return { source, selector, values };
}
