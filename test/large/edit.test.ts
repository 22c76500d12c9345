// Edits that hold a very large element, each in a process with a small heap.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

const ENTRY = new URL("../../dist/index.js", import.meta.url).href;

/** The end of the output, or the limit that struck, for a root with `count` children. */
function edit(child: string, count: number, rules: string) {
  const program = `
    import { element, node, on, text, XmlEditStream } from ${JSON.stringify(ENTRY)};
    function* chunks() {
      yield "<r>";
      for (let n = 0; n < ${count}; n += 10_000) yield ${JSON.stringify(child)}.repeat(10_000);
      yield "<z>1</z></r>";
    }
    let result = "";
    try {
      for await (const bytes of ReadableStream.from(chunks()).pipeThrough(new XmlEditStream([${rules}]))) {
        result = (result + Buffer.from(bytes.subarray(-40))).slice(-22);
      }
    } catch (error) {
      result = error.limit ?? String(error);
    }
    console.log(result);`;
  const flags = ["--max-old-space-size=512", "--input-type=module"];
  return execFileSync(process.execPath, [...flags, "-e", program], { encoding: "utf8" }).trim();
}

const HOLD = 'on(element("/r", {}), () => {})';

test.each([
  ["<a/>", `${HOLD}, on("a", (a) => a.setAttr("k", 1))`],
  ["<a/>", `${HOLD}, on("a", (a) => a.setText("x"))`],
  ["<a/>", `${HOLD}, on("a", (a) => a.before(node("b", { k: 1 })).append(node("c", {}, "x")).after(node("d")))`],
  ['<a b="1" c="22" d="333" e="4" f="5"/>', `${HOLD}, on("a", (a) => a.setAttr("k", 1))`],
  ["<a/>", 'on(element("/r", { a: text("a") }), () => {}), on("a", (a) => a.setAttr("k", 1))'],
  ["<a/>", 'on("r[z]/a", (a) => a.setAttr("k", 1))'],
])("5 million of %s meet the limit before memory runs out: %s", (child, rules) => {
  expect(edit(child, 5_000_000, rules)).toBe("recordBytes");
});

test("a million children are edited inside a held root", () => {
  expect(edit("<a/>", 1_000_000, `${HOLD}, on("a", (a) => a.setAttr("k", 1))`)).toBe('<a k="1"/><z>1</z></r>');
});

test("update() finds its field after 5 million other children", () => {
  const rule = 'on(element("/r", { z: text("z").int() }), (r, { z }) => r.update({ z: z + 1 }))';
  expect(edit("<a/>", 5_000_000, rule)).toMatch(/<a\/><z>2<\/z><\/r>$/);
});
