import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as sift from "xmlsift";
import { anyFields, namespaces } from "../fill/arbitraries.ts";
import { cut, random } from "../support/chunks.ts";
import { sized } from "../support/size.ts";
import { attempt, ENCODINGS, edited, encoded, run } from "./support.ts";

const { attr, attrs, element, fromRecord, lazy, node, on, recordsSync, stringify, text } = sift;

const FIELDS = {
  id: attr("id").optional(),
  name: text("name").optional(),
  price: text("price").number().optional(),
  currency: attr("price/@currency").optional(),
  first: text("who/first").optional(),
  last: text("who/last").optional(),
  self: attr("link[@rel='self']/@href").optional(),
  own: text("p", { own: true }).optional(),
  count: text("count").int().default(null),
  size: element("size", { w: attr("w").int(), h: text("h").int().optional() }).optional(),
  more: attrs("more").optional(),
};

async function updated(xml, changes, fields = FIELDS, options = {}) {
  return String(await edited(xml, [on(element("i", fields), (el) => el.update(changes))], options));
}

test.each([
  ["text", "<i><price  >5</price ><x/></i>", { price: 9 }, "<i><price  >9</price ><x/></i>"],
  ["an attribute", "<i id = 'a' k='&#49;'/>", { id: "'" }, "<i id = '&apos;' k='&#49;'/>"],
  ["the same value", "<i id='&#49;'><price> 9.50 </price></i>", { id: "1", price: 9.5 }, undefined],
  ["nothing", "<i/>", { name: undefined, count: null }, undefined],
  ["an empty-element tag", "<i><price currency='E' /></i>", { price: 9 }, "<i><price currency='E' >9</price></i>"],
  ["an empty record", "<i/>", { name: "n", id: "1" }, '<i id="1"><name>n</name></i>'],
  ["empty text", "<i><name>a</name></i>", { name: "" }, "<i><name></name></i>"],
  [
    "the match that was read",
    "<i><price/><price>1</price><price>2</price></i>",
    { price: 9 },
    "<i><price/><price>9</price><price>2</price></i>",
  ],
  [
    "CDATA",
    "<i><name> <![CDATA[a]]> </name></i>",
    { name: "<]]>" },
    "<i><name><![CDATA[<]]]]><![CDATA[>]]></name></i>",
  ],
  ["text among comments", "<i><name><!--a-->x<?b?>y</name></i>", { name: "n" }, "<i><name><!--a-->n<?b?></name></i>"],
  ["text with markup", "<i><name>a<b>c</b>d</name></i>", { name: "n" }, "<i><name>n</name></i>"],
  ["own text", "<i><p><b>c</b>a<b/>d</p></i>", { own: "n" }, "<i><p><b>c</b>n<b/></p></i>"],
  ["a shared parent", "<i><x/></i>", { first: "a", last: "b" }, "<i><x/><who><first>a</first><last>b</last></who></i>"],
  ["a parent that is there", "<i><who/><x/></i>", { last: "b" }, "<i><who><last>b</last></who><x/></i>"],
  ["a predicate", "<i><link href='a'/></i>", { self: "s" }, '<i><link href=\'a\'/><link rel="self" href="s"/></i>'],
  ["part of a record", "<i><size w='1'><h>2</h></size></i>", { size: { h: 3 } }, "<i><size w='1'><h>3</h></size></i>"],
  ["a new record", "<i></i>", { size: { w: 1, h: 2 } }, '<i><size w="1"><h>2</h></size></i>'],
  [
    "some attributes",
    "<i><more a='1' b='2' c='3'/></i>",
    { more: { a: "x", b: undefined } },
    "<i><more a='x' c='3'/></i>",
  ],
  [
    "every match, to remove",
    "<i id='1'> <name>a</name> <name/> </i>",
    { name: undefined, id: undefined },
    "<i>   </i>",
  ],
  ["the last value of a keyed element", "<i><link rel='self' href='a'/></i>", { self: undefined }, "<i></i>"],
  [
    "a value of a keyed element that holds more",
    "<i><link rel='self' href='a' x='1'/><link rel='self' href='b'>t</link><link rel='self'/></i>",
    { self: undefined },
    "<i><link rel='self' x='1'/><link rel='self'>t</link><link rel='self'/></i>",
  ],
  ["a default of null", "<i><count>1</count></i>", { count: null }, "<i></i>"],
  [
    "text beside another field",
    "<i><price currency='E'>1</price></i>",
    { price: undefined },
    "<i><price currency='E'></price></i>",
  ],
  ["text and that field", "<i><price currency='E'>1</price></i>", { price: undefined, currency: undefined }, "<i></i>"],
  [
    "indentation",
    "<i>\r\n\r\n\t<x/> <!--x-->\r\n</i>",
    { name: "n", price: 1 },
    "<i>\r\n\r\n\t<x/> <!--x-->\r\n\t<name>n</name>\r\n\t<price>1</price>\r\n</i>",
  ],
  ["mixed content", "<i>a <x/> b </i>", { name: "n" }, "<i>a <x/> b <name>n</name></i>"],
])("update changes %s", async (_, xml, changes, expected = xml) => {
  expect(await updated(xml, changes)).toBe(expected);
});

test("a child can be changed by a later sibling's value, also in a handler that waits", async () => {
  const line = element("line", { total: text("total").int(), n: text("n").int(), rate: attr("../@rate").int() });
  const rule = on(
    line.filter(({ n }) => n > 0),
    async (el, record) => {
      await sleep(1);
      el.update({ ...record, total: record.n * record.rate });
    },
  );
  const lines = (total) =>
    `<r rate="3"><line><total>${total}</total><n>2</n></line><line><total>1</total><n>0</n></line></r>`;
  expect(String(await edited(lines(0), [rule]))).toBe(lines(6));
});

test("a nil element that gets a value is nil no longer", async () => {
  const xml = (content) => `<i xmlns:s="http://www.w3.org/2001/XMLSchema-instance">${content}</i>`;
  expect(await updated(xml('<price s:nil="true"/><size s:nil="1"/>'), { price: 1, size: { w: 2 } })).toBe(
    xml('<price>1</price><size w="2"/>'),
  );
});

test("the record's own text can be a field", async () => {
  expect(await updated("<i k='1'>a</i>", { v: "b" }, { v: text(), k: attr("k") })).toBe("<i k='1'>b</i>");
});

describe("namespaces", () => {
  const fields = { a: text("a").optional(), g: text("g:g").optional(), k: attr("g:k").optional() };
  const options = { namespaces: { g: "urn:g" } };

  test.each([
    [
      '<i xmlns:h="urn:g"><h:a/></i>',
      { a: "1", g: "2", k: "3" },
      '<i xmlns:h="urn:g" h:k="3"><h:a/><a>1</a><h:g>2</h:g></i>',
    ],
    ['<i xmlns="urn:g"/>', { g: "2" }, '<i xmlns="urn:g"><g>2</g></i>'],
    ["<i/>", { g: "2" }, '<i><g:g xmlns:g="urn:g">2</g:g></i>'],
    ['<i xmlns:g="urn:other"/>', { k: "3" }, '<i xmlns:g="urn:other" xmlns:ns1="urn:g" ns1:k="3"/>'],
    ['<r xmlns:p="u"><p:i><p:x/></p:i></r>', { a: "1" }, '<r xmlns:p="u"><p:i><p:x/><p:a>1</p:a></p:i></r>'],
    ['<p:i xmlns:p="u"><x/></p:i>', { a: "1" }, '<p:i xmlns:p="u"><x/><a>1</a></p:i>'],
  ])("what is added to %s fits it", async (xml, changes, expected) => {
    expect(await updated(xml, changes, fields, options)).toBe(expected);
  });

  test("a prefix that nothing declares is an error", async () => {
    await expect(updated("<i/>", { g: "1" }, fields)).rejects.toMatchObject({ code: "undeclared-prefix" });
  });
});

describe("among other edits", () => {
  const item = element("i", FIELDS);

  test("a later update builds on an earlier one, in the same rule or another", async () => {
    const rules = [
      on(item, (el) => el.update({ first: "a", name: "x", price: 1 }).update({ first: "b", price: undefined })),
      on(element("i", { z: text("who/z").optional(), n: text("name").optional() }), (el) =>
        el.update({ z: "z", n: "y" }),
      ),
    ];
    const who = "<who><first>b</first><z>z</z></who>";
    expect(String(await edited("<r><i/><i><name>n</name></i></r>", rules))).toBe(
      `<r><i>${who}<name>y</name></i><i><name>y</name>${who}</i></r>`,
    );
  });

  test("what other rules did to the children stays", async () => {
    const rules = [
      on("price", (el) => el.rename("cost").setAttr("k", 1).after("!")),
      on("name", (el) => el.remove()),
      on("count", (el) => el.setText(0)),
      on(item, (el) => el.append(node("end")).update({ price: 2, name: "new", count: 3 })),
    ];
    expect(String(await edited("<i><price>1</price><name>old</name><count>1</count></i>", rules))).toBe(
      '<i><cost k="1">2</cost>!<count>3</count><name>new</name><end/></i>',
    );
  });

  test("setText() takes the place of what came before it, and not of what comes after", async () => {
    const rule = on(item, (el) => el.update({ name: "a" }).setText("t").update({ price: 1 }));
    const result = "<i>t<price>1</price></i>";
    expect(String(await edited("<r><i/><i><name>n</name><price>2</price></i></r>", [rule]))).toBe(
      `<r>${result}${result}</r>`,
    );
  });

  test("records inside records are each updated, and the outer one has the last word", async () => {
    const topic = element("t", { n: text("n").int().optional(), child: lazy(() => topic).optional() });
    const rule = on(topic, (el, { child }) => el.update(child ? { n: 1, child: { n: 2 } } : { n: 3 }));
    expect(String(await edited("<t><t><x><t/></x></t></t>", [rule]))).toBe(
      "<t><t><x><t><n>3</n></t></x><n>2</n></t><n>1</n></t>",
    );
  });
});

describe("a DTD", () => {
  const doctype = '<!DOCTYPE i [<!ENTITY t "a<b/>"><!ENTITY e "<price>1</price>"><!ATTLIST i id CDATA "d">]>';

  test("a reference goes with the text that has it, and a default can be overridden", async () => {
    expect(await updated(`${doctype}<i><name>&t;&t;</name>&e;</i>`, { name: "n", id: "x", price: 1 })).toBe(
      `${doctype}<i id="x"><name>n</name>&e;</i>`,
    );
  });

  test.each([
    [{ price: 2 }, "invalid-entity"],
    [{ price: undefined }, "invalid-entity"],
    [{ own: "x" }, "invalid-entity"],
    [{ id: undefined }, "invalid-value"],
  ])("%j cannot be done to what the DTD gives", async (changes, code) => {
    await expect(updated(`${doctype}<i>&e;<p>&t;</p></i>`, changes)).rejects.toMatchObject({ code });
  });
});

describe("refusals", () => {
  const fields = {
    ...FIELDS,
    tags: text("tag").many(),
    mapped: text("name").map(String),
    up: attr("../@k"),
    c: attr("name/@c"),
  };
  const xml = "<r k='1'>\n<i><name c='1'>n</name></i></r>";

  test.each([
    [{ tags: [] }, TypeError, "tags"],
    [{ mapped: "x" }, TypeError, "mapped"],
    [{ up: "2" }, TypeError, "up"],
    [{ nmae: "x" }, TypeError, "nmae"],
    [{ count: 1.5 }, sift.XmlRecordError, "count"],
    [{ size: { h: 1 } }, sift.XmlRecordError, "size.w"],
    [{ name: undefined }, sift.XmlRecordError, "name"],
  ])("%j names its field, and changes nothing", async (changes, kind, field) => {
    const rule = on(element("i", fields), (el) => {
      const act = () => el.update({ id: "1", first: "a", ...changes });
      expect(act).toThrow(kind);
      expect(act).toThrow(`Field "${field}"`);
    });
    expect(String(await edited(xml, [rule]))).toBe(xml);
  });

  test("one that is not caught ends the stream before the element, and has its place", async () => {
    const result = await attempt(xml, [on(element("i", fields), (el) => el.update({ price: "x" }))]);
    expect(result).toMatchObject({ text: "<r k='1'>\n", error: { field: "price", line: 2, path: "/r/i" } });
  });

  test.each([["i"], ["i[name]"], [text("i")], [element("i", FIELDS).map(Object)]])(
    "a rule needs a record, case %#",
    async (target) => {
      const { error } = await run([xml], [on(target, (el) => el.update({}))]);
      expect(error).toBeInstanceOf(TypeError);
      expect(error.message).toMatch(/^update\(\)/);
    },
  );

  test("a record with too many parts is an error only for a rule that updates it", async () => {
    const large = `<i>${"<name/>".repeat(50)}</i>`;
    const options = { limits: { openBytes: 10_000 } };
    await expect(updated(large, { id: "1" }, FIELDS, options)).rejects.toMatchObject({ limit: "openBytes" });
    expect(String(await edited(large, [on(element("i", FIELDS), () => {})], options))).toBe(large);
  });
});

describe("properties", () => {
  const runs = { seed: 13, numRuns: sized(50, 2000) };
  const anyChunks = (bytes, seed) => {
    const next = random(seed);
    return cut(bytes, () => 1 + Math.floor(next() ** 3 * 300));
  };

  test("every other byte stays, in any encoding and chunks", async () => {
    const noise = fc.constantFrom(
      "",
      "<!-- é表 -->",
      "<?p ?>",
      "<x  a = '&#49;'><a>0</a></x>",
      "<y>&lt;表\r\n</y>",
      "<z:a xmlns:z='z'/>",
    );
    const word = fc.string({ unit: fc.constantFrom(..."aé表Я😀 "), minLength: 1, maxLength: 5 });
    const slot = fc.record({
      before: noise,
      old: fc.option(word),
      action: fc.constantFrom("keep", "set", "remove"),
      value: word,
    });
    const records = fc.array(fc.tuple(slot, slot, slot), { minLength: 1, maxLength: 4 });
    const selector = element("i", { a: text("a").optional(), k: attr("b/@k").optional(), c: text("d/c").optional() });
    const final = ({ old, action, value }) => (action === "keep" ? old : action === "set" ? value : null);
    // Each part is written as it should come out, so that the expected bytes owe nothing to the editor.
    const spell = ([a, k, c], after) => {
      const now = (part) => (after ? final(part) : part.old);
      const [inPlace, added] = [
        (part, xml) => (part.old && now(part) ? xml : ""),
        (part, xml) => (!part.old && now(part) ? xml : ""),
      ];
      return (
        `<i >${a.before}${inPlace(a, `<a\n>${now(a)}</a >`)}${k.before}<b${inPlace(k, `\tk = '${now(k)}'`)} z='z'${added(k, ` k="${now(k)}"`)} />` +
        `<d>${c.before}${inPlace(c, `<c>${now(c)}</c>`)}${added(c, `<c>${now(c)}</c>`)}</d>\r\n  <e/>${added(a, `\r\n  <a>${now(a)}</a>`)}\r\n</i>`
      );
    };
    const property = fc.asyncProperty(
      records,
      fc.constantFrom(...ENCODINGS),
      fc.nat(),
      async (items, encoding, seed) => {
        const document = (after) => encoded(`<r>${items.map((item) => spell(item, after)).join("\n")}</r>`, encoding);
        const changes = items.map(([a, k, c]) =>
          Object.fromEntries(
            Object.entries({ a, k, c }).flatMap(([key, part]) =>
              part.action === "keep" ? [] : [[key, final(part) ?? undefined]],
            ),
          ),
        );
        const { bytes, error } = await run(anyChunks(document(false), seed), [
          on(selector, (el) => el.update(changes.shift())),
        ]);
        expect(error).toBeUndefined();
        expect(bytes.toString("latin1")).toBe(document(true).toString("latin1"));
      },
    );
    await fc.assert(property, runs);
  });

  test.each([false, true])(
    "the changes are read back, or else nothing changes; overlapping fields: %s",
    async (crowded) => {
      const cases = anyFields(crowded, false).chain((made) =>
        fc.tuple(fc.constant(made), made.records, fc.array(made.records, { minLength: 1, maxLength: 2 })),
      );
      let done = 0;
      const isObject = (value) => typeof value === "object" && value !== null && !(value instanceof Date);
      // update() merges an object into what is there, so each key that is to go is named.
      const towards = (from, to) => {
        if (!isObject(to) || !isObject(from)) return to;
        return Object.fromEntries(Object.keys({ ...from, ...to }).map((key) => [key, towards(from[key], to[key])]));
      };
      const narrowed = (read, like) => {
        if (!isObject(read) || !isObject(like)) return read;
        return Object.fromEntries(Object.keys(like).map((key) => [key, narrowed(read[key], like[key])]));
      };
      const property = fc.asyncProperty(cases, fc.nat(), async ([{ fields }, first, later], seed) => {
        const selector = element("/r", fields);
        let xml: string;
        try {
          xml = stringify(fromRecord(selector, first, { namespaces }), { selfClosing: seed % 2 ? "never" : "spaced" });
        } catch (error) {
          if (crowded) return;
          throw error;
        }
        let expected = first;
        const rule = on(selector, (el) => {
          for (const record of later) {
            try {
              el.update(towards(expected, record));
              expected = record;
            } catch (error) {
              if (!crowded || !(error instanceof sift.XmlRecordError)) throw error;
            }
          }
        });
        const { text: output, error } = await run(anyChunks(xml, seed), [rule], { namespaces });
        expect(error).toBeUndefined();
        if (expected === first) return void expect(output).toBe(xml);
        done++;
        const [read] = recordsSync(output, selector, { namespaces });
        // Where fields overlap, attrs() may also read an attribute that another field has added.
        expect(crowded ? narrowed(read, expected) : read).toEqual(expected);
      });
      await fc.assert(property, runs);
      expect(done).toBeGreaterThan(runs.numRuns * 0.3);
    },
  );
});
