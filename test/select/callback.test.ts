import { describe, expect, test } from "vitest";
import { attr, element, type NodeContext, onClose, records, recordsSync, text } from "xmlsift";
import { settle } from "../stream/support.ts";
import { sized } from "../support/size.ts";
import { all, failure, one, sift, XSI } from "./support.ts";

const boom = new Error("boom");

/** What the handlers that `register` gives to `<a>` were called with, in order. */
function calls(
  xml: string,
  register: (node: NodeContext, log: (...args: string[]) => void) => void,
): Promise<string[]> {
  const logging = element("/a", (node) => {
    const log: string[] = [];
    register(node, (...args) => log.push(args.join("=")));
    return log;
  });
  return one(xml, logging);
}

test("imports contacts", async () => {
  const contact = element("contact", (node) => {
    const contact: Record<string, unknown> = {};
    const metadata: Record<string, string> = {};
    node.attrs((name, value) => Object.assign(metadata, { [name]: value }));
    node.element("name", (name) => name.text("first", (first) => Object.assign(contact, { first })));
    node.element("address", (address) => {
      let [type, city] = ["home", ""];
      address.attr("type", (value) => {
        type = value;
      });
      address.text("city", (value) => {
        city = value;
      });
      address.onClose(() => Object.assign(contact, { [type]: city }));
    });
    node.text("notes", (notes) => Object.assign(contact, { notes }));
    return Object.assign(contact, { metadata });
  });
  const xml = `<r xmlns="urn:r"><contact id="1" xmlns:p="u">
    <name><first>Ada</first></name><address><city>Oslo</city></address><address type="work"><city>Bern</city></address>
    <notes>a <![CDATA[<b>]]></notes></contact><site><notes>not hers</notes></site><contact id="2"/></r>`;
  expect(await all(xml, contact)).toStrictEqual([
    { metadata: { id: "1" }, first: "Ada", home: "Oslo", work: "Bern", notes: "a <b>" },
    { metadata: { id: "2" } },
  ]);
});

describe("handlers", () => {
  test("text gets an element's whole text once, for each match", async () => {
    const log = await calls("<a>1<b>2&amp;<c>3</c></b><b/></a>", (node, log) => {
      node.text(log);
      node.text("b", log);
    });
    expect(log).toEqual(["2&3", "", "12&3"]);
  });

  test("those for something absent or nil are not called", async () => {
    const log = await calls(`<a ${XSI}><n xsi:nil="true"/><x><b/></x></a>`, (node, log) => {
      node.attr("k", log);
      node.attr("x/@k", log);
      node.attrs(log);
      node.text("b|n", log);
      node.element("b|n", () => log("element"));
    });
    expect(log).toEqual([]);
  });

  test("attributes come at once, and onClose after the rest, in the order registered", async () => {
    const log = await calls('<a k="1" j="2"><l href="x"/><l href="y">t</l></a>', (node, log) => {
      node.onClose(() => log("close 1"));
      node.text((value) => log("text 1", value));
      node.text((value) => log("text 2", value));
      node.onClose(() => log("close 2"));
      node.attr("l/@href", log);
      node.attr("k", log);
      node.attrs(log);
      log("registered");
    });
    expect(log).toEqual(["1", "k=1", "j=2", "registered", "x", "y", "text 1=t", "text 2=t", "close 1", "close 2"]);
  });

  test("an attribute's handler may register more", async () => {
    const log = await calls('<a want="c"><b>1</b><c>2</c></a>', (node, log) => {
      node.attr("want", (name) => node.text(name, log));
    });
    expect(log).toEqual(["2"]);
  });

  test("a callback may recurse", async () => {
    const log = await calls("<a><a><a/></a><a/></a>", function walk(node, log) {
      log("(");
      node.element("a", (child) => walk(child, log));
      node.onClose(() => log(")"));
    });
    expect(log.join("")).toBe("((())())");
  });

  test("paths have predicates and namespaces", async () => {
    const picked = element("a", (node) => {
      const values: string[] = [];
      node.text("q:b[2]|.//c[@k='v']", (value) => values.push(value));
      return values;
    });
    const xml = '<a xmlns:p="u"><p:b>1</p:b><p:b>2</p:b><x><c>3</c><c k="v">4</c></x></a>';
    expect(await one(xml, picked, { namespaces: { q: "u" } })).toEqual(["2", "4"]);
  });

  test("paths may be made from the data, without end", () => {
    const named = element("i", (node) => {
      const values: string[] = [];
      node.attr("want", (name) => node.text(name, (value) => values.push(value)));
      return values;
    });
    const numbers = Array.from({ length: sized(2500, 9000) }, (_, n) => String(n));
    const xml = `<r>${numbers.map((n) => `<i want="n${n}"><n0>0</n0><n${n}>${n}</n${n}></i>`).join("")}</r>`;
    expect(Array.from(recordsSync(xml, named), (values) => values.at(-1))).toEqual(numbers);
  });
});

describe("the value", () => {
  const box = element("b", (node) => {
    const box = { value: "" };
    node.text((value) => Object.assign(box, { value }));
    return box;
  });

  test("composes with field maps, methods and onClose", async () => {
    const value = box.map(({ value }) => value);
    const record = element("a", { k: attr("k"), first: onClose(value, (v, { name }) => name + v), all: value.many() });
    expect(await one('<a k="v"><b>1</b><b>2</b></a>', record)).toEqual({ k: "v", first: "b1", all: ["1", "2"] });
  });

  test("may be nothing", async () => {
    const nothing = element("b", () => {});
    expect(await all("<a><b/><b/></a>", nothing)).toEqual([undefined, undefined]);
    expect(await one("<a><b/></a>", element("a", { nothing, t: text() }))).toStrictEqual({ nothing: undefined, t: "" });
  });

  test("is never emitted for an element that is cut off", async () => {
    const { records, error } = await sift("<a><b>1</b><b>2", box);
    expect([records, error]).toMatchObject([[{ value: "1" }], { code: "unexpected-end" }]);
  });
});

describe("an async onClose handler", () => {
  const saving = (save: (id: string) => Promise<unknown>) =>
    element("i", (node) => {
      const state = { id: "", saved: false };
      node.attr("id", (id) => Object.assign(state, { id }));
      node.onClose(() => save(state.id).then(() => Object.assign(state, { saved: true })));
      return state;
    }).map((state) => ({ ...state }));
  const xml = '<r><i id="1"/><i id="2"/><i id="3"/></r>';

  test("is waited for, and its error comes after the records before it", async () => {
    const selector = saving((id) => (id === "3" ? Promise.reject(boom) : settle()));
    const { records, error } = await sift(xml, selector, { waits: true });
    expect(records).toEqual(["1", "2"].map((id) => ({ id, saved: true })));
    expect(error).toBe(boom);
  });

  test("is a TypeError where nothing can wait", async () => {
    const selector = saving(() => Promise.reject(boom));
    expect(() => [...recordsSync(xml, selector)]).toThrow(TypeError);
    await expect(records(xml, element("r", { selector })).toArray()).rejects.toThrow(TypeError);
  });
});

describe("errors", () => {
  const fail = (): never => {
    throw boom;
  };

  test.each<[string, (node: NodeContext) => unknown]>([
    ["the callback", fail],
    ["element", (node) => node.element("b", fail)],
    ["attr", (node) => node.attr("k", fail)],
    ["attrs", (node) => node.attrs(fail)],
    ["text", (node) => node.text(fail)],
    ["onClose", (node) => node.onClose(fail)],
  ])("what %s throws is fatal, as it is", async (_, callback) => {
    expect(await failure('<a k="v"><b/></a>', element("a", callback), { skip: true })).toBe(boom);
  });

  test.each<[string, (node: NodeContext) => unknown, ErrorConstructor | SyntaxErrorConstructor]>([
    ["registering late", (node) => node.element("b", () => node.text("c", () => {})), TypeError],
    ["a handler that is no function", (node) => node.text("b", undefined as never), TypeError],
    ["looking back", (node) => node.attr("../@k", () => {}), TypeError],
    ["a bad path", (node) => node.text("b[", () => {}), SyntaxError],
  ])("%s is refused", async (_, callback, kind) => {
    expect(await failure("<a><b/></a>", element("a", callback))).toBeInstanceOf(kind);
  });
});
