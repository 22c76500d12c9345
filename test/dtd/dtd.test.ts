import { describe, expect, test } from "vitest";
import { errorOf, eventsOf, formOf } from "../support/parse.ts";

const withSubset = (subset: string, root: string): string => `<!DOCTYPE a [${subset}]>${root}`;

describe("the internal subset", () => {
  test.each([
    ['<!ENTITY e "1"><!ENTITY e "2">', "<a>&e;</a>", "<a>1</a>"],
    ['<!ENTITY e "&f;&f;"><!ENTITY f "x">', '<a k="&e;">&e;</a>', '<a k="xx">xx</a>'],
    ['<!ENTITY e "&#38;#60;&#60;b/>">', "<a>&e;</a>", "<a>&lt;<b></b></a>"],
    ['<!ENTITY e "&#13;\r\n">', '<a k="&e;">&e;</a>', '<a k="  ">&#13;&#10;</a>'],
    [`<!ENTITY e '"'>`, '<a k="&e;"/>', '<a k="&quot;"></a>'],
    ['<!ENTITY e "<![CDATA[&x;]]><?p?>">', "<a>&e;</a>", "<a>&amp;x;<?p ?></a>"],
    ['<!ENTITY lt "x">', "<a>&lt;</a>", "<a>&lt;</a>"],
    ['<!ENTITY __proto__ "x">', "<a>&__proto__;</a>", "<a>x</a>"],
    [`<!ENTITY % p "<!ENTITY e 'x'>">%p;`, "<a>&e;</a>", "<a>x</a>"],
    [`<!-- ]>' --><?p ]>"?><!----><!ENTITY e "]>">`, "<a>&e;</a>", "<a>]&gt;</a>"],
    [`<!-->']>--><!--->"]>-->`, "<a/>", "<a></a>"],
    ['<!ATTLIST a k CDATA "1" k CDATA "2">', '<a><a k="3"/><a/></a>', '<a k="1"><a k="3"></a><a k="1"></a></a>'],
    ["<!ATTLIST a k NMTOKENS #IMPLIED>", '<a k=" x \n y&#9; " j=" x "/>', '<a j=" x " k="x y&#9;"></a>'],
  ])("%j makes %j read as %j", async (subset, root, form) => {
    expect(await formOf(withSubset(subset, root))).toBe(form);
  });

  test("a default can declare a namespace, which an entity's markup takes from where it is used", async () => {
    const subset = '<!ATTLIST a xmlns:p CDATA #FIXED "1"><!ENTITY e "<p:b/>">';
    const events = await eventsOf(withSubset(subset, '<a>&e;<c xmlns:p="2">&e;</c></a>'));
    const found = events.flatMap((event) => (event.type === "open" && event.prefix ? event.namespace : []));
    expect(found).toEqual(["1", "2"]);
  });
});

describe("what was not read", () => {
  const external = '<!DOCTYPE a SYSTEM "a.dtd">';

  test.each([
    ["an external DTD", external],
    ["an external entity", withSubset('<!ENTITY e SYSTEM "e.xml">', "")],
    ["a declaration after an external parameter entity", withSubset('<!ENTITY % p SYSTEM "p">%p;<!ENTITY e "x">', "")],
  ])("a reference into %s is an entity event", async (_, doctype) => {
    const events = await eventsOf(`${doctype}<a>1&e;2</a>`);
    expect(events.slice(2, 5)).toEqual([
      { type: "text", text: "1" },
      { type: "entity", name: "e" },
      { type: "text", text: "2" },
    ]);
  });

  test("in a value, it stays as written and is marked", async () => {
    const [, open] = await eventsOf(`${external}<a k="1&e;"/>`);
    expect(open).toMatchObject({ attributes: [{ value: "1&e;", entity: "e" }] });
  });

  test.each([
    [`<?xml version="1.0" standalone="yes"?>${external}<a>&e;</a>`, "undeclared-entity"],
    [`${external}<a xmlns="&e;"/>`, "undeclared-entity"],
    [withSubset('<!ENTITY e SYSTEM "e.xml">', '<a k="&e;"/>'), "invalid-entity"],
    [withSubset('<!ENTITY e SYSTEM "e.gif" NDATA gif>', "<a>&e;</a>"), "invalid-entity"],
  ])("%j is %s", async (xml, code) => {
    expect(await errorOf(xml)).toMatchObject({ code });
  });
});

describe("the entities option", () => {
  test("gives plain text, and yields to the document", async () => {
    const xml = withSubset('<!ENTITY f "own">', '<a k="&e;">&e;&f;</a>');
    const form = await formOf(xml, { entities: { e: "<&x;", f: "given" } });
    expect(form).toBe('<a k="&lt;&amp;x;">&lt;&amp;x;own</a>');
  });

  test("inherits nothing", async () => {
    expect(await errorOf("<a>&toString;</a>", { entities: {} })).toMatchObject({ code: "undeclared-entity" });
  });
});

describe("the dtd option", () => {
  const dtd = `<?xml encoding="UTF-8"?>
<!ENTITY % type "CDATA"><!ENTITY % on "INCLUDE"><!ENTITY % word "ü">
<!ENTITY % far SYSTEM "far.ent">%far;
<![IGNORE[ <![INCLUDE[ <!ENTITY e "ignored"> ]]> ]]>
<![%on;[ <!ATTLIST a k %type; "given"> ]]>
<!ENTITY e "M%word;ck"><!ENTITY f "given">`;

  test("has conditional sections and parameter entities, and yields to the internal subset", async () => {
    expect(await formOf(withSubset('<!ENTITY f "!">', "<a>&e;&f;</a>"), { dtd })).toBe('<a k="given">Mück!</a>');
  });

  test("needs no DOCTYPE, and serves each document", async () => {
    expect(await formOf("<b>&e;</b><b>&e;</b>", { dtd, documents: "multiple" })).toBe("<b>Mück</b><b>Mück</b>");
  });

  test("a fault in it is said to be there", async () => {
    const message = expect.stringContaining("dtd option");
    expect(await errorOf("<a/>", { dtd: "a.dtd" })).toMatchObject({ code: "invalid-doctype", message });
  });

  test("anything but text is a TypeError", async () => {
    await expect(formOf("<a/>", { dtd: Buffer.from(dtd) as never })).rejects.toThrow(TypeError);
  });
});
