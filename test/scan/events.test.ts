import { describe, expect, test } from "vitest";
import { cut } from "../support/chunks.ts";
import { outcome } from "../support/outcome.ts";
import { bytes, eventsOf, formOf, utf16 } from "../support/parse.ts";

const MIB = 1 << 20;

test("each kind of event has its fields", async () => {
  const xml = `<?xml version="1.0" encoding="UTF-8" standalone="no"?>
<!DOCTYPE p:a PUBLIC "pub" "sys" [<!ENTITY x "y">]>
<p:a xmlns:p="urn:p" k="1">t<![CDATA[<c>]]><!--n--><?go  there ?>&far;<b/></p:a>
`;
  const root = { name: "p:a", prefix: "p", localName: "a", namespace: "urn:p", depth: 0 };
  const child = { name: "b", prefix: "", localName: "b", namespace: "", depth: 1 };
  const attributes = [
    { name: "xmlns:p", prefix: "xmlns", localName: "p", namespace: "http://www.w3.org/2000/xmlns/", value: "urn:p" },
    { name: "k", prefix: "", localName: "k", namespace: "", value: "1" },
  ];
  expect(await eventsOf(xml)).toStrictEqual([
    { type: "declaration", version: "1.0", encoding: "UTF-8", standalone: false },
    { type: "doctype", name: "p:a", publicId: "pub", systemId: "sys", internalSubset: '<!ENTITY x "y">' },
    { type: "open", ...root, attributes, selfClosing: false },
    { type: "text", text: "t" },
    { type: "cdata", text: "<c>" },
    { type: "comment", text: "n" },
    { type: "instruction", target: "go", text: "there " },
    { type: "entity", name: "far" },
    { type: "open", ...child, attributes: [], selfClosing: true },
    { type: "close", ...child },
    { type: "close", ...root },
  ]);
});

test.each([
  ["<a>p<![CDATA[q]]]]><![CDATA[>]]></a>", "<a>pq]]&gt;</a>"],
  ['<a v="1\t2&#9;3"/>', '<a v="1 2&#9;3"></a>'],
  ["<a>&amp;lt;&#x10348;</a>", "<a>&amp;lt;𐍈</a>"],
  ['<!DOCTYPE a [<!ENTITY b "<c>]></c>">]><a>&b;</a>', "<a><c>]&gt;</c></a>"],
  ["<a>1\r\n2\r3\n4&#13;\r</a>", "<a>1&#10;2&#10;3&#10;4&#13;&#10;</a>"],
  ["<a><![CDATA[1\r\n&amp;\r]]></a>", "<a>1&#10;&amp;amp;&#10;</a>"],
  ['<a v="1\r\n2\n3"/>', '<a v="1 2 3"></a>'],
  [`<a v='">' w = "'"\n/>`, `<a v="&quot;&gt;" w="'"></a>`],
  ["<a>]] ]>]]</a\n>", "<a>]] ]&gt;]]</a>"],
  ['<a v="&#0000000000000000000065;">&#x0000000000000000000041;</a>', '<a v="A">A</a>'],
  ["<a>\uFEFF\uFFFD\u0085</a>", "<a>\uFEFF\uFFFD\u0085</a>"],
  ['<𐍈·é 名="値"/>', '<𐍈·é 名="値"></𐍈·é>'],
  ['<__proto__ constructor="1" __proto__="2"/>', '<__proto__ __proto__="2" constructor="1"></__proto__>'],
  ['<?xml-stylesheet href="a>b"?><a/>', '<?xml-stylesheet href="a>b"?><a></a>'],
])("%j reads as %j", async (xml, form) => {
  expect(await formOf(xml)).toBe(form);
});

test("a run of text is one event, across references and entities", async () => {
  const events = await eventsOf('<!DOCTYPE a [<!ENTITY e "x&lt;">]><a>1&amp;&e;é\r\n</a>');
  expect(events.filter(({ type }) => type === "text")).toEqual([{ type: "text", text: "1&x<é\n" }]);
});

test.each([
  ["text", "<a>", "</a>"],
  ["cdata", "<a><![CDATA[", "]]></a>"],
])("%s over 1 MiB comes in the same whole-character pieces for any chunks", async (type, before, after) => {
  const text = `x${"𐍈".repeat(MIB)}`;
  const pieces = async (size: number): Promise<string[]> => {
    const { events } = await outcome(cut(before + text + after, () => size));
    return events.flatMap((event) => (event.type === type && "text" in event ? event.text : []));
  };
  const whole = await pieces(8 * MIB);
  expect(whole.map(({ length }) => length)).toEqual([MIB - 1, MIB, 2]);
  expect(whole.join("") === text).toBe(true);
  expect((await pieces(4099)).map(({ length }) => length)).toEqual([MIB - 1, MIB, 2]);
});

describe("namespaces", () => {
  const namespaces = async (xml: string): Promise<string[]> =>
    (await eventsOf(xml)).flatMap((event) =>
      event.type === "open"
        ? [event, ...event.attributes.filter(({ name }) => !name.startsWith("xmlns"))].map((n) => n.namespace)
        : [],
    );

  test("the same spelling follows each declaration in and out of scope", async () => {
    const xml = '<a><a xmlns="1"><a/><a xmlns=""><a/></a><a/></a><a/></a>';
    expect(await namespaces(xml)).toEqual(["", "1", "1", "", "", "1", ""]);
  });

  test("an attribute takes its prefix's namespace, and never the default", async () => {
    const xml = '<a xmlns="d" xmlns:p="1" k="" p:k=""><a p:k="" xmlns:p="2"/><a p:k=""/></a>';
    expect(await namespaces(xml)).toEqual(["d", "", "1", "d", "2", "d", "1"]);
  });

  test("open elements keep their names while endless others come and go", async () => {
    const children = Array.from({ length: 30_000 }, (_, n) => `<p:n${n} k${n}=""/>`).join("");
    const { events, error } = await outcome([`<p:a xmlns:p="1"><b>${children}</b></p:a>`]);
    expect(error).toBeUndefined();
    expect(events.slice(-3)).toMatchObject([{ name: "p:n29999", namespace: "1" }, { name: "b" }, { namespace: "1" }]);
  });
});

describe("positions", () => {
  const xml = "<a>\r\n é𐍈<b/>\r<![CDATA[x]]>\n<!--c--></a>";
  const places = async (input: string | Uint8Array): Promise<string[]> =>
    (await eventsOf(input, { positions: true })).map((e) => `${e.line}:${e.column}@${e.offset}`);

  test("lines, columns in characters, and offsets in bytes", async () => {
    expect((await places(xml)).join(" ")).toBe("1:1@0 1:4@3 2:4@12 2:4@12 2:8@16 3:1@17 3:14@30 4:1@31 4:9@39");
  });

  test("offsets are those of the input, in any encoding and after a mark", async () => {
    expect((await places(utf16(`\uFEFF${xml}`))).slice(0, 3)).toEqual(["1:1@2", "1:4@8", "2:4@20"]);
    expect(await places("\uFEFF<a/>")).toEqual(["1:1@3", "1:1@3"]);
    const latin1 = bytes('<?xml version="1.0" encoding="latin1"?><a>', 0xe9, "</a>");
    expect((await places(latin1)).at(-1)).toBe("1:44@43");
  });

  test("what an entity holds is at its reference", async () => {
    expect((await places('<!DOCTYPE a [<!ENTITY e "\n<b/>">]><a>\n&e;</a>')).slice(3, 5)).toEqual(["3:1@38", "3:1@38"]);
  });
});
