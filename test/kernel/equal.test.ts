import { build } from "esbuild";
import { expect, onTestFinished, test, vi } from "vitest";
import { element, type ParseOptions, recordsSync, text } from "xmlsift";
import { lenient } from "xmlsift/lenient";
import { isChar } from "../../src/common/grammar.ts";
import { wideCharLength } from "../../src/decode/bytes.ts";
import { type Kernel, loadKernel, policy } from "../../src/kernel/instance.ts";
import { Area, Most } from "../../src/kernel/layout.ts";
import { Generator } from "../fuzz/documents.ts";
import { cut, random, toBytes } from "../support/chunks.ts";
import { comparable, outcome } from "../support/outcome.ts";
import { sized } from "../support/size.ts";

const SEEDS = Array.from({ length: Number(process.env.XMLSIFT_SEEDS ?? sized(200, 1500)) }, (_, seed) => seed);
const kernel = loadKernel() as Kernel;

/** The bytes that the kernel has scanned. */
let taken = 0;
const { scan } = kernel;
kernel.scan = (from, ...rest) => {
  const next = scan(from, ...rest);
  taken += next - from;
  return next;
};

function useKernel(on: boolean): void {
  Object.assign(policy, on ? { afterBytes: 0, fromBytes: 1 } : { afterBytes: Infinity, fromBytes: Infinity });
}

/** Holds the two paths equal, and returns the share of the input that the kernel took. */
async function compare(chunks: Uint8Array[], options: ParseOptions = {}, label = ""): Promise<number> {
  const results = [];
  taken = 0;
  for (const on of [false, true]) {
    useKernel(on);
    results.push(comparable(await outcome(chunks, { ...options, positions: true })));
  }
  if (JSON.stringify(results[0]) !== JSON.stringify(results[1])) expect(results[1], label).toEqual(results[0]);
  return taken / chunks.reduce((sum, { length }) => sum + length, 0);
}

const NAMES = [
  "a",
  "ab",
  "p:a",
  "q:a",
  "é",
  "sixteen-bytes-ab",
  "sixteen-bytes-abc",
  "a-name-of-more-than-thirty-two-bytes",
];
const TEXTS = [
  ...["x", " ", "\n", "\r", "\r\n", "\t", "]", "]]", ">", "'", "é", "日本", "𐍈", "\uFFFD", "\uD7FF", "fifteen bytes.."],
  ...[
    "&amp;",
    "&lt;",
    "&gt;",
    "&quot;",
    "&apos;",
    "&#10;",
    "&#13;",
    "&#x10348;",
    "&#xE9;",
    "&#0000000000000065;",
    "&e;",
  ],
];
const DAMAGE = [
  ...[
    "<",
    "&",
    "]]>",
    '"',
    "'",
    "=",
    "/",
    ">",
    " ",
    "\0",
    "\x01",
    "\uFFFE",
    "\uFFFF",
    "<!--c-->",
    "<?p?>",
    "</a>",
    ' a="1"',
  ],
  ...[
    "&#0;",
    "&#xD800;",
    "&#xFFFF;",
    "&#x110000;",
    "&#x100000041;",
    "&#;",
    "&#x;",
    "&#X41;",
    "&#1a;",
    "&#x@;",
    "&amp",
    "&quot",
  ],
].map(toBytes);

/** A document with few names, so that the kernel soon knows them, and perhaps one fault. */
function repetitive(next: () => number): Uint8Array {
  const below = (n: number) => Math.floor(next() * n);
  const pick = <T>(items: T[]) => items[below(items.length)];
  const some = (most: number, make: () => string) => Array.from({ length: below(most + 1) }, make).join("");
  const run = () => some(6, () => pick(TEXTS)).replaceAll("]]>", "]] >");
  const space = () => pick([" ", " ", " ", "\r\n\t"]);
  const make = (depth: number): string => {
    const name = pick(NAMES);
    let tag = name;
    for (const attribute of NAMES.filter(() => next() < 0.15)) {
      const value = next() < 0.5 ? `"${run()}"` : `'${run().replaceAll("'", '"')}'`;
      tag += `${space()}${attribute}${next() < 0.02 ? " = " : "="}${value}`;
    }
    if (next() < 0.05) tag += ` xmlns${pick(["", ":p", ":q"])}="urn:${below(3)}"`;
    if (next() < 0.1) tag += space();
    if (depth === 0 || next() < 0.2) return `<${tag}/>`;
    const child = () => (next() < 0.2 ? `<![CDATA[${run()}]]>` : make(depth - 1)) + run();
    return `<${tag}>${run()}${some(3, child)}</${name}${next() < 0.02 ? " " : ""}>`;
  };
  const root = `<r xmlns:p="urn:0" xmlns:q="urn:9">${make(3)}${some(20, () => make(3))}</r>`;
  const bytes = Buffer.from(`<!DOCTYPE r [<!ENTITY e "v">]>${root}`);
  if (next() < 0.3) return bytes;
  const at = below(bytes.length);
  const damage = next() < 0.8 ? pick(DAMAGE) : Uint8Array.of(0x80 + below(0x80));
  return Buffer.concat([bytes.subarray(0, at), damage, bytes.subarray(at + below(2))]);
}

test("the two paths give the same events, positions and errors", async () => {
  let share = 0;
  for (const seed of SEEDS) {
    const next = random(seed);
    const bytes = repetitive(next);
    const chunks = seed % 2 ? [bytes] : cut(bytes, () => 1 + Math.floor(next() * 300));
    const options = [{}, {}, { parser: lenient() }, { limits: { depth: 4, attributes: 3 } }][(seed >> 1) % 4];
    share += (await compare(chunks, options, `seed ${seed}`)) / SEEDS.length;
  }
  expect(share).toBeGreaterThan(0.2);
});

test("they do so for mutated documents with DTDs, in every mode", async () => {
  for (const seed of SEEDS) {
    const g = new Generator(seed);
    const documents = g.pick(["single", "multiple", "fragment", "first"] as const);
    await compare([Buffer.concat([g.document(), g.mutant()])], { documents }, `seed ${seed}`);
  }
});

const names = (count: number, tail = "") => Array.from({ length: count }, (_, n) => `n${n}${tail}`);
const LARGE_STEPS = { stepBytes: 2 * Most.Bytes };
const empties = (list: string[]) => list.map((name) => `<${name}/>`).join("");

test.each([
  ["more tokens than it has room for", "<a/>x".repeat(Most.Tokens / 2), LARGE_STEPS],
  ["deeper nesting than its stack", `${"<a>".repeat(1000)}${"</a>".repeat(1000)}`.repeat(3)],
  ["more names than its table", empties(names(1500)).repeat(5)],
  ["more bytes of names than its table", empties(names(300, "x".repeat(500))).repeat(4)],
  ["many attributes", `<a ${names(600, '="1"').join(" ")}/>`.repeat(40)],
  ["a window larger than its input", `<a>é&lt;${"x".repeat(50)}</a>`.repeat(Most.Bytes / 25), LARGE_STEPS],
  ["a long comment", `<!--${"c".repeat(300_000)}-->${"<a>é&lt;</a>".repeat(sized(30_000, 60_000))}`],
  ["text longer than a chunk", `<a>${"é]]&amp;\r\n".repeat(50_000)}</a>`],
])("it takes a share of a document with %s", async (_, content, options = {}) => {
  expect(await compare([toBytes(`<r>${content}</r>`)], options)).toBeGreaterThan(0.3);
});

test("it stops at, or one character before, the first bytes that the scanner refuses", () => {
  const edges = [0x09, 0x1f, 0x41, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbd, 0xbe, 0xbf, 0xc2, 0xff];
  let place = 0;
  for (let lead = 0; lead < 256; lead++) {
    for (const rest of edges.flatMap((a) => edges.flatMap((b) => [0x41, 0x80, 0xbf].map((c) => [a, b, c])))) {
      const bytes = Uint8Array.of(...Array(place++ % 19).fill(0x41), lead, ...rest, 0x41, 0);
      let [before, end] = [0, 0];
      for (;;) {
        const length = bytes[end] < 0x80 ? Number(isChar(bytes[end])) : wideCharLength(bytes, end);
        if (length === 0) break;
        [before, end] = [end, end + length];
      }
      kernel.bytes.set(bytes, Area.Input);
      const stop = kernel.validate(Area.Input, true) - Area.Input;
      if (stop !== end && stop !== before) expect.fail(`${bytes} gave ${stop}, not ${end}`);
    }
  }
  expect(place).toBeGreaterThan(100_000);
});

test("many streams share it, even from inside each other's callbacks, and one can be abandoned", () => {
  useKernel(true);
  taken = 0;
  const read = (n: number, change = (value: string) => value) => {
    const xml = `<r>${`<i${n % 3} xmlns="urn:${n}"><v${n}>é${n}</v${n}></i${n % 3}>`.repeat(200)}</r>`;
    return recordsSync(
      cut(xml, () => 200 + n),
      element(`i${n % 3}`, { v: text(`v${n}`).map(change) }),
    );
  };
  const streams = Array.from({ length: 20 }, (_, n) => read(n, (value) => value + read(99).next().value.v));
  for (let round = 0; round < sized(30, 200); round++) {
    for (const [n, stream] of streams.entries()) expect(stream.next().value).toEqual({ v: `é${n}é99` });
  }
  expect(taken).toBeGreaterThan(0);
  expect(kernel.bytes.buffer.byteLength).toBe(Math.ceil(Area.End / 65_536) * 65_536);
});

test("where it cannot be compiled, the TypeScript path runs", async () => {
  // A second copy of the library, which has not yet tried to compile its kernel.
  const { outputFiles } = await build({ entryPoints: ["src/index.ts"], bundle: true, format: "cjs", write: false });
  const refuse = vi.spyOn(WebAssembly, "Module").mockImplementation(function refused() {
    throw new WebAssembly.CompileError("Refused by policy");
  });
  onTestFinished(() => refuse.mockRestore());
  const module = { exports: {} };
  new Function("module", outputFiles[0].text)(module);
  const fresh = module.exports as typeof import("xmlsift");
  expect([...fresh.recordsSync(`<r>${"<a>é</a>".repeat(50_000)}</r>`, fresh.text("a"))]).toEqual(
    Array(50_000).fill("é"),
  );
  expect(refuse).toHaveBeenCalledTimes(1);
});
