// Documents that could make selectors hold far more than their size, each in a process with a small heap.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

const ENTRY = new URL("../../dist/index.js", import.meta.url).href;

/** The number of records, or the limit that struck. Both arguments are code. */
function read(source: string, selector: string): number | string {
  const program = `
    import { attrs, element, object, outerXml, records, text, tree } from ${JSON.stringify(ENTRY)};
    const nested = (content) => "<a>".repeat(1000) + content + "</a>".repeat(1000);
    function* flat(child, count) {
      yield "<r>";
      for (let n = 0; n < count; n += 10_000) yield child.repeat(10_000);
      yield "</r>";
    }
    let result = 0;
    try {
      for await (const record of records(${source}, ${selector})) result++;
    } catch (error) {
      result = error.limit ?? String(error);
    }
    console.log(JSON.stringify(result));`;
  const flags = ["--max-old-space-size=512", "--input-type=module"];
  return JSON.parse(execFileSync(process.execPath, [...flags, "-e", program], { encoding: "utf8" }));
}

test.each([
  ['"<r>" + "<k>1</k>".repeat(1e4) + "<i/>".repeat(1e4) + "</r>"', 'element("i", { k: text("../k").many() })', 10_000],
  [`'<r xmlns="' + "u".repeat(5e4) + '">' + "<i/>".repeat(2e4) + "</r>"`, 'outerXml("i")', 20_000],
  ['nested("<b/>".repeat(5000))', 'tree("a")', 1000],
  ['nested("<b/>".repeat(5000))', 'object("a")', 1000],
  ['nested("x<b/>".repeat(2e4))', 'text("a")', 1000],
  ['nested("<b/>".repeat(2e5))', 'element("a", { b: element(".//b", {}).many() })', "openBytes"],
  [`flat('<a k="1">text</a>', 1e6)`, 'tree("r")', 1],
  ['flat("<a/>", 5e6)', 'tree("r")', "recordBytes"],
  [`flat('<a k="12">te</a>xy', 5e6)`, 'tree("r")', "recordBytes"],
  ['flat("x<a/>", 2e7)', 'object("r")', "recordBytes"],
  ['flat("<a/>", 15e6)', 'element("r", { a: element("a", {}).many() })', "recordBytes"],
  [`flat('<a k="12"/>', 15e6)`, 'element("r", { a: attrs("a").many() })', "recordBytes"],
  ['flat("<a/>", 3e6)', 'element("r", { a: element("a", { b: text("b") }).many() })', "recordBytes"],
  ['flat("x<a/>", 2e7)', 'text("r")', 1],
  ['flat("x<a/>", 2e7)', 'text("r[z]/a")', "recordBytes"],
])("%s with %s gives %s", (source, selector, expected) => {
  expect(read(source, selector)).toBe(expected);
});
