import fc from "fast-check";
import { XmlDocument } from "libxml2-wasm";
import { describe, expect, test } from "vitest";
import { attr, element, on, text, XmlEditStream, type XmlWarning } from "xmlsift";
import { cut, random } from "../support/chunks.ts";
import { sized } from "../support/size.ts";
import { readUntil } from "../write/support.ts";
import { attempt, ENCODINGS, encoded, run, textAfter } from "./support.ts";

describe("a rule with a predicate on content", () => {
  test("can change any part of its element", async () => {
    const xml = "<r><i k='1'><s>in</s></i><i k='2'><s>out</s></i><i/></r>";
    expect(await textAfter(xml, "i[s = 'out']", (i) => i.remove())).toBe("<r><i k='1'><s>in</s></i><i/></r>");
    expect(await textAfter(xml, "i[s != 'out']", (i) => i.rename("j").setAttr("k", 3).prepend("x"))).toBe(
      "<r><j k='3'>x<s>in</s></j><i k='2'><s>out</s></i><i/></r>",
    );
  });

  test("runs at the end tag, after the rules for what is inside", async () => {
    const log: string[] = [];
    const rules = ["i[s]", "i[@k]", "s"].map((path) => on(path, () => log.push(path)));
    await run(["<i k='1'><s/></i>"], rules);
    expect(log).toEqual(["i[@k]", "s", "i[s]"]);
  });

  test("works in the middle of a path, whichever child comes first", async () => {
    const meta = (a, b) => `<r><m><v>${a}</v><k>x</k></m><m><k>x</k><v>${b}</v></m><m><v>3</v><k>y</k></m></r>`;
    expect(await textAfter(meta(1, 2), "m[k = 'x']/v", (v) => v.setText(0))).toBe(meta(0, 0));
  });

  test("holds back its element, and nothing before it", async () => {
    const edit = new XmlEditStream([on("i[s]", (i) => i.setAttr("k", 1))]);
    const [writer, reader] = [edit.writable.getWriter(), edit.readable.getReader()];
    writer.write("<r><i/><x/><i><y/>");
    expect(await readUntil(reader, "<x/>")).toBe("<r><i/><x/>");
    writer.write("<s/></i><x/>");
    expect(await readUntil(reader, "<x/>")).toBe('<i k="1"><y/><s/></i><x/>');
    await reader.cancel();
  });

  test.each(["i[s]", "i[s]/s"])("%s counts what waits toward recordBytes", async (path) => {
    const xml = `<r>${"x".repeat(2000)}<i><s/></i><i>${"x".repeat(2000)}</i></r>`;
    const result = await attempt(xml, [on(path, () => {})], { limits: { recordBytes: 1000 } });
    expect(result).toMatchObject({ text: xml.slice(0, 2014), error: { limit: "recordBytes", offset: 2014 } });
  });

  test("gives out all that came before an element that is cut off", async () => {
    const result = await attempt("<r><i><s/></i> <i><s/>", [on("i[s]", (i) => i.setText(1))]);
    expect(result).toMatchObject({ text: "<r><i>1</i> ", error: { code: "unexpected-end" } });
  });
});

describe("on any document", () => {
  const PATHS = [
    "a[b]",
    "a[b = '表']",
    "*[not(a)]",
    "a[b/@k = 1]/b",
    "b[. = 'é']",
    "a[a[b]]//b",
    "b[@k]",
    "a[b][2]",
    "a[contains(., 'Я')]/*[b]",
  ];
  const { tree } = fc.letrec((tie) => ({
    tree: fc.record({
      name: fc.constantFrom("a", "b"),
      k: fc.constantFrom("", " k='1'", ' k = "é"'),
      children: fc.array(
        fc.oneof(
          { maxDepth: 3 },
          fc.constantFrom("表", "é", "Я", "\r\n", "<!--é-->", "<![CDATA[x]]>"),
          tie("tree"),
          tie("tree"),
        ),
        { maxLength: 3 },
      ),
    }),
  }));

  /** `marks` gives the attributes that an element is to have gained, by its number. */
  function spell(trees, marks = (_: number) => "") {
    let count = 0;
    const each = (child) => {
      if (typeof child === "string") return child;
      const start = `<${child.name} n="${++count}"${child.k}${marks(count)}`;
      return child.children.length > 0
        ? `${start}>${child.children.map(each).join("")}</${child.name} >`
        : `${start}/>`;
    };
    return `<r>${trees.map(each).join("")}</r>`;
  }

  const anyCase = fc.record({
    trees: fc.array(tree, { minLength: 1, maxLength: 4 }),
    paths: fc.uniqueArray(fc.constantFrom(...PATHS), { minLength: 1, maxLength: 3 }),
    encoding: fc.constantFrom(...ENCODINGS),
    seed: fc.nat(),
  });
  const runs = { seed: 13, numRuns: sized(70, 3000) };
  const chunksOf = (bytes, seed) => {
    const next = random(seed);
    return cut(bytes, () => 1 + Math.floor(next() ** 2 * 80));
  };

  test("the rules edit the elements that libxml2's XPath finds, and no other byte", async () => {
    const property = fc.asyncProperty(anyCase, async ({ trees, paths, encoding, seed }) => {
      const document = XmlDocument.fromString(spell(trees));
      const found = new Set(
        paths.flatMap((path) => document.find(`//${path}/@n`).map(({ content }) => Number(content))),
      );
      document.dispose();
      const mark = (el) => el.attr("n") && el.setAttr("m", "表");
      const rules = paths.map((path, n) => on((seed >> n) & 1 ? path : element(path, {}), mark));
      const { bytes, error } = await run(chunksOf(encoded(spell(trees), encoding), seed), rules);
      expect(error).toBeUndefined();
      const expected = spell(trees, (n) => (found.has(n) ? ' m="表"' : ""));
      expect(bytes.toString("latin1")).toBe(encoded(expected, encoding).toString("latin1"));
    });
    await fc.assert(property, runs);
  });

  test("the output, the calls and the error do not depend on the chunks", async () => {
    const ACTIONS = [
      (el) => el.remove(),
      (el) => el.setText("é"),
      (el) => el.rename("c").after("!"),
      (el) => el.attr("k") === "é" && el.rename("not a name"),
      async (el) => el.append(await "表"),
    ];
    const errors = new Set();
    const property = fc.asyncProperty(anyCase, async ({ trees, paths, encoding, seed }) => {
      const next = random(seed);
      const pick = (list) => list[Math.floor(next() * list.length)];
      const whole = encoded(spell(trees), encoding);
      const input = next() < 0.3 ? whole.subarray(0, whole.length * (0.5 + next() / 2)) : whole;
      const targets = paths.map((path) => [pick([path, path, text(path), attr(`${path}/@k`).int()]), pick(ACTIONS)]);
      const options = { limits: { recordBytes: pick([300, 900, 1e6, 1e6]) } };
      const record = element("a", { b: text("b").optional() });
      const edit = async (chunks) => {
        const calls: unknown[] = [];
        const rules = targets.map(([target, action], n) =>
          on(target, (el, value) => calls.push([n, el.attr("n"), value]) && action(el)),
        );
        if (seed % 2) rules.push(on(record, (el, { b }) => el.update({ b: `${b}Я` })));
        const { bytes, error } = await run(chunks, rules, options);
        // A limit is noticed at the end of a batch, so handlers inside the element that is too large may still run.
        return {
          output: bytes.toString("latin1"),
          code: error?.code ?? error,
          offset: error?.offset,
          calls: error?.limit ? [] : calls,
        };
      };
      const expected = await edit([input]);
      errors.add(expected.code);
      expect(await edit(chunksOf(input, seed))).toEqual(expected);
    });
    await fc.assert(property, runs);
    expect([...errors]).toEqual(
      expect.arrayContaining([undefined, "unexpected-end", "limit-exceeded", "invalid-name"]),
    );
  });
});

describe("warnings", () => {
  async function warningsOf(xml: string, targets, options = {}) {
    const warnings: XmlWarning[] = [];
    const rules = targets.map((target) => on(target, () => {}));
    await run(
      cut(xml, () => 5),
      rules,
      { ...options, onWarning: (warning) => warnings.push(warning) },
    );
    return warnings.map(({ code, message }) => `${code}: ${message}`);
  }
  const sitemap =
    '<set xmlns="urn:s" xmlns:image="urn:i"><url><loc/><image:loc/></url><url><loc/><image:loc/></url></set>';
  const nested = "<r><record><record/></record><record><record/></record></r>";

  test.each([
    [sitemap, "loc", /^ambiguous-path: .*different namespaces.*\{urn:s\}loc/],
    [sitemap, text("loc"), /^ambiguous-path: .*different namespaces/],
    [nested, "record", /^ambiguous-path: .*inside another match.*\/r\/record/],
    [nested, element("record", {}), /^ambiguous-path: .*inside another match/],
    [sitemap, "{urn:S}url", /^no-match: .*urn:s/],
    [sitemap, "img:loc", /^no-match: .*\*:loc for any prefix/],
    [sitemap, "/set/loc", /^no-match: .*\/set\/url\/loc/],
    [sitemap, "url[loc = 'x']", /^no-match: .*none passes the predicates/],
    [sitemap, text("url[loc = 'x']"), /^no-match: .*none passes the predicates/],
  ])("case %# has one, with its reason", async (xml, target, expected) => {
    expect(await warningsOf(xml, [target])).toEqual([expect.stringMatching(expected)]);
  });

  test("a path that says what it means has none", async () => {
    expect(await warningsOf(sitemap, ["*:loc", "{urn:s}loc", "url[loc]", "url"])).toEqual([]);
    expect(await warningsOf(nested, ["//record", "/r/record"])).toEqual([]);
  });
});

test.each([
  "<a>&</a>",
  "<a></b>",
  "<a k=1/>",
  "<a>\b</a>",
  "<a>&nbsp;</a>",
  "<p:a/>",
  " <?xml version='1.0'?><a/>",
  Buffer.from("<a>\xe9</a>", "latin1"),
])("the error for %s does not recommend lenient(), which an edit cannot use", async (xml) => {
  const { error } = await run([xml], []);
  expect(error).toMatchObject({ name: "XmlSyntaxError", message: expect.not.stringMatching(/lenient/) });
});

test("a waiting element that is too large is blamed, and not the held one around it, in any chunks", async () => {
  const bytes = Buffer.from(`<r><held>${"y".repeat(200)}<a>${"x".repeat(800)}</a></held></r>`);
  for (const size of [7, 400, bytes.length]) {
    const rules = [on(element("held", {}), () => {}), on("a[b]", () => {})];
    const { error } = await run(
      cut(bytes, () => size),
      rules,
      { limits: { recordBytes: 300 } },
    );
    expect(error).toMatchObject({ limit: "recordBytes", offset: 209 });
  }
});
