import { Parser } from "htmlparser2";
import { expect, test } from "vitest";
import type { ParseOptions } from "xmlsift";
import { html, lenient } from "xmlsift/lenient";
import { cut } from "../support/chunks.ts";
import { comparable, type Outcome, outcome } from "../support/outcome.ts";
import { sized } from "../support/size.ts";
import { Generator } from "./documents.ts";

/** Set XMLSIFT_SEEDS for a longer run. */
const SEEDS = Array.from({ length: Number(process.env.XMLSIFT_SEEDS ?? sized(100, 600)) }, (_, seed) => seed);

/** The outcome, having checked that small chunks give the same. `outcome` throws any error but an `XmlError`. */
async function steady(bytes: Uint8Array, g: Generator, options: ParseOptions, label: string): Promise<Outcome> {
  const most = g.pick([1, 4, 40]);
  const whole = await outcome([bytes], { ...options, positions: true });
  const chunks = cut(bytes, () => 1 + g.below(most));
  const chunked = await outcome(chunks, { ...options, positions: true });
  if (JSON.stringify(comparable(chunked)) !== JSON.stringify(comparable(whole))) {
    expect(comparable(chunked), label).toEqual(comparable(whole));
  }
  return whole;
}

function anyOptions(g: Generator): ParseOptions {
  return {
    documents: g.pick(["single", "multiple", "fragment", "first"] as const),
    limits: g.pick([{}, {}, { tokenBytes: g.below(300) }, { depth: 2, attributes: 3, tokenBytes: 40 + g.below(300) }]),
  };
}

function twoMutants(g: Generator): Uint8Array {
  return new Uint8Array(Buffer.concat([g.mutant(), g.next() < 0.3 ? g.mutant() : new Uint8Array(0)]));
}

function labelOf(seed: number, bytes: Uint8Array, options?: ParseOptions): string {
  return `seed ${seed} ${JSON.stringify([Buffer.from(bytes).toString(bytes[0] === 0xff ? "utf16le" : "utf8"), options])}`;
}

test("generated documents are accepted", async () => {
  for (const seed of SEEDS) {
    const g = new Generator(seed);
    const bytes = g.document();
    const label = labelOf(seed, bytes);
    expect((await steady(bytes, g, {}, label)).error, label).toBeUndefined();
  }
});

test.each([
  ["the strict parser", undefined],
  ["lenient()", lenient()],
])("%s ends in success or an XmlError, whatever the chunks, mode and limits", async (_, parser) => {
  const seen = new Set<string | undefined>();
  for (const seed of SEEDS) {
    const g = new Generator(seed);
    const [bytes, options] = [twoMutants(g), anyOptions(g)];
    seen.add((await steady(bytes, g, { ...options, parser }, labelOf(seed, bytes, options))).error?.code);
  }
  expect([...seen]).toEqual(expect.arrayContaining([undefined, "unexpected-end", "limit-exceeded"]));
});

test("lenient() mends just the faults whose errors say that it does, and changes nothing else", async () => {
  const offersLenient = ({ error }: Outcome): boolean => error?.message.includes("lenient()") ?? false;
  for (const seed of SEEDS) {
    const bytes = new Generator(seed).mutant();
    const label = labelOf(seed, bytes);
    const strict = await outcome([bytes]);
    const mended = await outcome([bytes], { parser: lenient() });
    if (offersLenient(strict)) {
      // Damage can hide the end of a construct, or leave a second fault that is beyond repair.
      if (mended.error)
        expect(
          mended.error.code === "unexpected-end" ||
            /^In the entity/.test(mended.error.reason) ||
            mended.error.code === "invalid-entity",
          `${label} ${mended.error}`,
        ).toBe(true);
      else
        expect(
          mended.warnings.map(({ code }) => code),
          label,
        ).toContain(strict.error?.code);
    } else if (strict.error) expect(mended.error?.code, label).toBe(strict.error.code);
    else if (!Buffer.from(bytes).toString("latin1").replaceAll("\0", "").includes("&nbsp;")) {
      expect(mended, label).toEqual(strict);
    }
  }
});

test("html() ends in success or a limit's error for any bytes, whatever the chunks", async () => {
  for (const seed of SEEDS) {
    const g = new Generator(seed);
    const bytes = twoMutants(g);
    const options = { limits: anyOptions(g).limits, parser: html() };
    const { error } = await steady(bytes, g, options, labelOf(seed, bytes, options));
    expect(error?.code ?? "none").toMatch(/^(none|limit-exceeded|empty-input|unsupported-encoding)$/);
  }
});

test("html() gives htmlparser2's elements and text, whatever the chunks", async () => {
  const pieces = [
    ...["<p>", "</p>", "<li>", "<br>", "</br>", "<B CLASS=x>", "</b >", "<img src='a>b' alt>", "<form>", "</form>"],
    ...["<script>", "</script>", "<title>", "</title>", "<svg>", "</svg>", "<a/>", "<td>", "<tr>", "<![CDATA[", "]]>"],
    ...[
      "<!--",
      "-->",
      "<!doctype html>",
      "<?x?>",
      "</>",
      "<",
      ">",
      "&amp",
      "&notit;",
      "&#x10348;",
      "&",
      "é",
      "𐍈",
      " ",
      "x",
    ],
  ];
  for (const seed of SEEDS) {
    const g = new Generator(seed);
    const page = `<div>${Array.from({ length: g.below(30) }, () => g.pick(pieces)).join("")}>`;
    let expected = "";
    new Parser({
      onopentag: (name, attributes) => (expected += `(${name}${JSON.stringify(Object.entries(attributes))}`),
      onclosetag: () => (expected += ")"),
      ontext: (text) => (expected += text),
      oncomment: (text) => (expected += `{${text}}`),
    }).end(page);
    const { events, error } = await steady(Buffer.from(page), g, { parser: html() }, page);
    const found = events.map((event) => {
      if (event.type === "open")
        return `(${event.name}${JSON.stringify(event.attributes.map((a) => [a.name, a.value]))}`;
      if (event.type === "comment") return `{${event.text}}`;
      return event.type === "close" ? ")" : event.type === "text" ? event.text : "";
    });
    expect([found.join(""), error], page).toEqual([expected, undefined]);
  }
});
