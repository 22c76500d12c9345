import { describe, expect, test } from "vitest";
import { type Limits, XmlLimitError } from "xmlsift";
import { html, lenient } from "xmlsift/lenient";
import { cut } from "../support/chunks.ts";
import { outcome } from "../support/outcome.ts";
import { errorOf, parse } from "../support/parse.ts";
import { sized } from "../support/size.ts";

const times = (count: number, make: (n: number) => string): string =>
  Array.from({ length: count }, (_, n) => make(n)).join("");
const fill = (length: number, before: string, after: string, char = "x"): string =>
  before + after.padStart(length - before.length, char);
const chain = (depth: number): string =>
  `<!DOCTYPE a [<!ENTITY e1 "x">${times(depth - 1, (n) => `<!ENTITY e${n + 2} "&e${n + 1};">`)}]>`;
/** A longer name makes each reference count for more, so that the limit is reached in fewer steps. */
const E = "e".repeat(sized(300, 1));
const laughs = (leaf: string): string =>
  `<!DOCTYPE a [<!ENTITY ${E}0 "${leaf}">${times(12, (n) => `<!ENTITY ${E}${n + 1} "${`&${E}${n};`.repeat(10)}">`)}]>`;

/** Each makes a document that needs a limit of just `n`. */
const NEEDS: [what: string, limit: keyof Limits, make: (n: number) => string, inHtml?: true][] = [
  ["nesting", "depth", (n) => "<b>".repeat(n) + "</b>".repeat(n), true],
  ["attributes", "attributes", (n) => `<a${times(n, (k) => ` k${k}=""`)}/>`, true],
  ["defaults", "attributes", (n) => `<!DOCTYPE a [<!ATTLIST a d CDATA "">]><a${times(n - 1, (k) => ` k${k}=""`)}/>`],
  ["a start tag", "tokenBytes", (n) => fill(n, '<a k="', '"/>'), true],
  ["an end tag", "tokenBytes", (n) => `<a>${fill(n, "</a", ">", " ")}`],
  ["a comment", "tokenBytes", (n) => `<a/>${fill(n, "<!--", "-->")}`, true],
  ["an instruction", "tokenBytes", (n) => `<a/>${fill(n, "<?p ", "?>")}`, true],
  ["a DOCTYPE", "tokenBytes", (n) => `${fill(n, "<!DOCTYPE ", ">")}<a/>`, true],
  ["entities in text", "entityDepth", (n) => `${chain(n)}<a>&e${n};</a>`],
  ["entities in a value", "entityDepth", (n) => `${chain(n)}<a k="&e${n};"/>`],
];

describe.each([
  ["strict", undefined],
  ["lenient", lenient()],
  ["html", html()],
])("%s", (name, parser) => {
  const cases = NEEDS.filter(([, , , inHtml]) => inHtml || name !== "html");

  test.each(cases)("%s may reach limits.%s, and no further", async (_, limit, make) => {
    const options = { parser, limits: { [limit]: 30 } };
    expect((await parse(make(30), options)).error).toBeUndefined();
    const error = await errorOf(make(31), options);
    expect(error).toBeInstanceOf(XmlLimitError);
    expect(error).toMatchObject({ code: "limit-exceeded", limit, message: expect.stringContaining(`limits.${limit}`) });
  });

  test.each(["<a k='", "<a k=1 j='", "<a><!--", "<a><!-- -- ", "<a><?p ", "<!DOCTYPE a [", "<a></"])(
    "%j with no end is refused at the limit, not at the input's end",
    async (start) => {
      const { error } = await outcome(
        cut(start + "x".repeat(50_000), () => 1000),
        { parser, limits: { tokenBytes: 9000 } },
      );
      const isStrictFault = !parser && /=1|-- -/.test(start);
      expect(error?.name).toBe(isStrictFault ? "XmlSyntaxError" : "XmlLimitError");
    },
  );

  test("text and references count toward no limit", async () => {
    const count = sized(10_000, 200_000);
    const limits = { tokenBytes: 20, entityAmplification: 0, entityDepth: 0 };
    const { events, error } = await outcome([`<a>${"&amp;&#10;x".repeat(count)}</a>`], { parser, limits });
    expect(error).toBeUndefined();
    expect(events[1]).toEqual({ type: "text", text: "&\nx".repeat(count) });
  });
});

test.each([
  ["text", `${laughs("lol")}<a>&${E}12;</a>`],
  ["nothing", `${laughs("")}<a>&${E}12;</a>`],
  ["a value", `${laughs("lol")}<a k="&${E}12;"/>`],
  ["one large entity", `<!DOCTYPE a [<!ENTITY e "${"x".repeat(50_000)}">]><a>${"&e;".repeat(50_000)}</a>`],
  ["a default", `<!DOCTYPE a [<!ATTLIST b k CDATA "${"x".repeat(50_000)}">]><a>${"<b/>".repeat(50_000)}</a>`],
  [
    "parameter entities",
    `<!DOCTYPE a [<!ENTITY % ${E}0 "">${times(12, (n) => `<!ENTITY % ${E}${n + 1} "${`&#37;${E}${n};`.repeat(10)}">`)}%${E}12;]><a/>`,
  ],
])("expansion into %s stops at limits.entityAmplification", async (_, xml) => {
  expect((await outcome([xml])).error).toMatchObject({ limit: "entityAmplification" });
});

test("entities may produce any amount that is in proportion to the input", async () => {
  const xml = `<!DOCTYPE a [<!ENTITY e "${"x".repeat(200)}">]><a>${"&e;".repeat(60_000)}</a>`;
  expect((await outcome([xml])).error).toBeUndefined();
});

test("nesting takes no stack", async () => {
  const depth = sized(20_000, 100_000);
  const model = `<!DOCTYPE a [<!ELEMENT a ${"(".repeat(depth)}a${")".repeat(depth)}>]>`;
  const { events, error } = await outcome([model + "<a>".repeat(depth) + "</a>".repeat(depth)], { limits: { depth } });
  expect([events.length, error]).toEqual([2 * depth + 1, undefined]);
});

test.each([{ depht: 1 }, { depth: -1 }, { depth: "9" }, { depth: Number.NaN }])(
  "limits of %j are a TypeError",
  async (limits) => {
    await expect(parse("<a/>", { limits: limits as Partial<Limits> })).rejects.toThrow(TypeError);
  },
);
