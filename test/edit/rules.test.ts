import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { attr, element, node, on, onClose, oneOf, text, XmlEditStream, type XmlWarning } from "xmlsift";
import { cut } from "../support/chunks.ts";
import { attempt, edited, run, textAfter } from "./support.ts";

describe("paths", () => {
  const xml = '<r xmlns:p="u"><a i="1"><a i="2"/></a><p:a i="3" k="v"/><b><a i="4"/></b></r>';
  test.each([
    ["a", "1234"],
    ["/r/a", "13"],
    ["b/a|a/a|a[@i='2']", "24"],
    ["a[@k]", "3"],
    ["r/a[2]", "3"],
    ["q:a", "3"],
    ["{}a", "124"],
    ["/a", ""],
  ])("%s", async (path, ids) => {
    let seen = "";
    const { text } = await run([xml], [on(path, (a) => (seen += a.attr("i")))], { namespaces: { q: "u" } });
    expect([seen, text]).toEqual([ids, xml]);
  });

  test("see the input, while handlers see the edits of earlier rules", async () => {
    const rules = [
      on("a", (a) => a.rename("b")),
      on("b", (b) => b.setAttr("wrong", 1)),
      on("*", (any) => any.setAttr("name", any.name)),
    ];
    expect(String(await edited("<a/>", rules))).toBe('<b name="b"/>');
  });

  test("no handler runs inside content that is left out", async () => {
    const seen: unknown[] = [];
    const rules = [
      on("gone", (el) => el.remove()),
      on("emptied", (el) => el.setText("")),
      on("a", (a) => seen.push(a.attr("i"))),
      on(text("a"), (_, value) => seen.push(value)),
    ];
    await run(['<r><gone><a i="1">x</a></gone><emptied><a i="2">y</a></emptied><a i="3">z</a></r>'], rules);
    expect(seen).toEqual(["3", "z"]);
  });

  test("go on matching past more distinct names than one table holds", async () => {
    const items = (a: string) => Array.from({ length: 20_000 }, (_, n) => `<n${n}>${a}</n${n}>`).join("");
    const rules = [on("a", (a) => a.rename("b")), on(attr("a/@k"), (a, k) => a.setText(k))];
    const { text } = await run([`<r>${items('<a k="1"/>')}</r>`], rules);
    expect(text === `<r>${items('<b k="1">1</b>')}</r>`).toBe(true);
  });
});

describe("selectors", () => {
  const item = element("item", { id: attr("id"), parts: text("part").many(), list: attr("../@name") });

  test("the handler has the record, and can still change the start tag", async () => {
    const xml = "<r name='L'><item id='1'><part>a</part><part>b</part></item> <item id='2'/></r>";
    const rule = on(item, (el, { id, parts, list }) => el.setAttr("id", `${list}${id}`).prepend(parts.length));
    expect(String(await edited(xml, [rule]))).toBe(
      "<r name='L'><item id='L1'>2<part>a</part><part>b</part></item> <item id='L2'>0</item></r>",
    );
  });

  test("nested matches and other rules work inside a held element", async () => {
    const rules = [
      on(text("a"), (a, value) => (value === "4" ? a.remove() : a.setAttr("v", value).setAttr("xmlns:p", "u"))),
      on("b", (b) => b.replace(node("p:b"))),
      on("a", (a) => a.append("!")),
    ];
    expect(String(await edited("<r><a>1<a>2</a><b/></a><a>4<b/></a></r>", rules))).toBe(
      '<r><a v="12" xmlns:p="u">1<a v="2" xmlns:p="u">2!</a><p:b/>!</a></r>',
    );
  });

  test("a declaration that is removed at the end tag must not be in use", async () => {
    const rules = [on(text("a"), (a) => a.removeAttr("xmlns:p"))];
    expect(String(await edited('<a xmlns:p="u" xmlns:q="v"><q:b/></a>', rules))).toBe('<a xmlns:q="v"><q:b/></a>');
    const { error } = await attempt('<a xmlns:p="u"><b><p:c/></b></a>', rules);
    expect(error).toMatchObject({ code: "undeclared-prefix", path: "/a/b/p:c" });
  });

  test("filters, attributes, alternatives and async values", async () => {
    const slow = onClose(text("c"), (value, { line }) => sleep(1, `${value}${line}`));
    const rules = [
      on(text("a").filter(Boolean), (a) => a.remove()),
      on(attr("b/@k"), (b, k) => b.setText(k)),
      on(slow, (c, value) => c.setText(value)),
      on(oneOf({ x: text("d"), y: text("d|e") }), (el, { kind }) => el.append(kind)),
    ];
    expect(String(await edited("<r><a/><a>1</a><b/><b k='2'/>\n<c>3</c><d/><e/></r>", rules))).toBe(
      "<r><a/><b/><b k='2'>2</b>\n<c>32</c><d>xy</d><e>y</e></r>",
    );
  });

  const numbers = "<r><n>1</n> <n>x</n> <n>3</n></r>";
  const double = on(text("n").int(), (n, value) => n.setText(value * 2));

  test("a record that fails ends the stream before its element", async () => {
    expect(await attempt(numbers, [double])).toMatchObject({ text: "<r><n>2</n> ", error: { code: "invalid-value" } });
  });

  test("so does one in content that is left out, wherever the chunks end", async () => {
    const result = await attempt("<r><gone><n>x</n></gone><b/></r>", [on("gone|b", (el) => el.replace("!")), double]);
    expect(result).toMatchObject({ text: "<r>!", error: { code: "invalid-value" } });
  });

  test("with onRecordError, a record that fails is left as it is", async () => {
    const offsets = new Set<number>();
    const result = await edited(numbers, [double], { onRecordError: ({ offset }) => offsets.add(offset) });
    expect([String(result), [...offsets]]).toEqual(["<r><n>2</n> <n>x</n> <n>6</n></r>", [12]]);
  });

  test("an element that is cut off is not given out", async () => {
    const result = await attempt("<r><n>1</n><n>2", [double]);
    expect(result).toMatchObject({ text: "<r><n>2</n>", error: { code: "unexpected-end" } });
  });

  test("recordBytes bounds a held element, and nothing else", async () => {
    const large = "x".repeat(200);
    const options = { limits: { recordBytes: 100 } };
    const rules = [on(attr("a/@k"), (a) => a.remove()), on("b", (b) => b.remove())];
    expect(String(await edited(`<r>${large}<b>${large}</b><a k=""/></r>`, rules, options))).toBe(`<r>${large}</r>`);
    const result = await attempt(`<r><a k="">${large}</a></r>`, rules, options);
    expect(result).toMatchObject({ text: "<r>", error: { limit: "recordBytes", offset: 3 } });
  });
});

test("async handlers run one at a time, in order", async () => {
  const log: string[] = [];
  const slowly = (label: string) => async (el: { name: string; append(text: string): unknown }) => {
    log.push(`${label}${el.name}`);
    await sleep(1);
    log.push(".");
    el.append(label);
  };
  const { text: output } = await run(
    cut("<a><b/></a>", () => 3),
    [on("*", slowly("1")), on(text("*"), slowly("3")), on("*", slowly("2"))],
  );
  expect([log.join(""), output]).toEqual(["1a.2a.1b.2b.3b.3a.", "<a><b>123</b>123</a>"]);
});

test("content is read when the output comes to its place", async () => {
  let count = 0;
  function* total() {
    yield count;
  }
  const rules = [on("/r", (r) => r.append(total())), on("a", () => count++)];
  expect((await run(["<r><a/><a/></r>"], rules)).text).toBe("<r><a/><a/>2</r>");
});

test("inserted content follows the write options", async () => {
  const options = { selfClosing: "spaced", escapeNewlines: true } as const;
  expect(await textAfter("<a>\n<b/></a>", "a", (a) => a.append("\n", node("c")), options)).toBe(
    "<a>\n<b/>&#10;<c /></a>",
  );
});

test("a rule that matched nothing is a warning", async () => {
  const warnings: XmlWarning[] = [];
  const rules = [on("Item", () => {}), on("item", () => {}), on(text("itme"), () => {})];
  await run(["<r><item/></r>"], rules, { onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toMatchObject([{ code: "no-match", near: expect.arrayContaining(["item"]) }, { code: "no-match" }]);
});

test.each<[ErrorConstructor, () => unknown]>([
  [SyntaxError, () => on("a/@k", () => {})],
  [TypeError, () => on("../a", () => {})],
  [TypeError, () => on(text("a").many(), () => {})],
  [TypeError, () => on("a", undefined as never)],
  [TypeError, () => on(undefined as never, () => {})],
  [TypeError, () => new XmlEditStream(on("a", () => {}) as never)],
  [TypeError, () => new XmlEditStream([text("a") as never])],
  [TypeError, () => new XmlEditStream([], { documents: "first" as never })],
  [TypeError, () => new XmlEditStream([], { parser: {} } as never)],
])("misuse is refused at once, case %#", (kind, action) => expect(action).toThrow(kind));
