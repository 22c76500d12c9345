// Predicates mean what they do in libxml2's XPath.
import { XmlDocument } from "libxml2-wasm";
import { describe, expect, test } from "vitest";
import { attr, element, recordsSync, text } from "xmlsift";
import { all, failure, sift } from "../select/support.ts";
import { cut, random } from "../support/chunks.ts";
import { sized } from "../support/size.ts";

const VALUES = [
  "1",
  "2",
  "10",
  " 2 ",
  "2.0",
  "-1",
  ".5",
  "1e1",
  "+1",
  "-",
  "",
  "x",
  "xy",
  "é",
  "NaN",
  "0",
  "0x1",
  "1 0",
];

class Generator {
  readonly next: () => number;
  private ids = 0;

  constructor(seed: number) {
    this.next = random(seed);
  }

  pick<T>(...items: T[]): T {
    return items[Math.floor(this.next() * items.length)];
  }

  element(depth = 0): string {
    const name = this.pick("a", "b");
    const start = `<${name} id="${this.ids++}"${["k", "j"].map((key) => this.pick("", ` ${key}="${this.pick(...VALUES)}"`)).join("")}>`;
    const count = depth > 2 ? 0 : this.pick(depth === 0 ? 4 : 0, depth === 0 ? 3 : 0, 2, 3);
    const own = () => this.pick(this.pick(...VALUES), this.pick(...VALUES), "<![CDATA[1]]>0", "1<!--c-->", "&#50;");
    const children = Array.from({ length: count }, () => this.element(depth + 1));
    return `${start}${count === 0 ? own() : this.pick("", "", own()) + children.join("")}</${name}>`;
  }

  /** The sides of a union. */
  routes(): string[] {
    const step = () =>
      this.pick("a", "b", "*") + this.pick(this.predicate(), this.predicate(), this.predicate() + this.predicate(), "");
    return this.pick([step()], [`${step()}/${step()}`], [`${step()}//${step()}`], [step(), step()]);
  }

  private predicate(depth = 0): string {
    return this.next() < 0.12 ? this.pick("[1]", "[2]") : `[${this.condition(depth)}]`;
  }

  private nodes(depth: number): string {
    const plain = this.pick("@k", "@k", "@j", ".", "a", "b", "a/b", "b/@k", "*", ".//a", "@k|b", "*/@*");
    return depth < 2 && this.next() < 0.1 ? `a${this.predicate(depth + 1)}` : plain;
  }

  private operand(depth: number): string {
    const literal = this.pick(`'${this.pick(...VALUES)}'`, this.pick("1", "2", "10", "0.5", "-1", "0"));
    return this.pick(literal, literal, literal, this.nodes(depth), `not(${this.nodes(depth)})`);
  }

  private condition(depth: number): string {
    const operator = this.pick("=", "=", "!=", "<", "<=", ">", ">=");
    const inner = () => this.condition(depth + 1);
    const forms = [
      () => this.nodes(depth),
      () => `${this.nodes(depth)} ${operator} ${this.operand(depth)}`,
      () => `${this.operand(depth)}${operator}${this.nodes(depth)}`,
      () => `${this.pick("contains", "starts-with")}(${this.nodes(depth)}, ${this.operand(depth)})`,
      () => `not(${inner()})`,
      () => `${inner()} ${this.pick("and", "or")} ${inner()}`,
      () => `(${inner()}) ${this.pick("and", "or", operator)} (${inner()})`,
    ];
    return this.pick(...forms.slice(0, depth < 2 ? 7 : 4))();
  }
}

test("random predicates match what libxml2 matches, at the top and in fields, in any chunks", () => {
  const cases = Number(process.env.XMLSIFT_CASES ?? sized(400, 10_000));
  let withMatches = 0;
  for (let seed = 0; seed < cases; seed++) {
    const generator = new Generator(seed);
    const [xml, routes] = [generator.element(), generator.routes()];
    const path = routes.join("|");
    const document = XmlDocument.fromString(xml);
    const ids = (xpath: string) => document.root.find(xpath).map((node) => Number(node.get("@id")?.content));
    const [anywhere, inRoot] = [ids(`//${routes.join("|//")}`), ids(path)];
    document.dispose();
    const record = element(path, { id: attr("id").int() });
    for (const source of [xml, cut(xml, () => generator.pick(1, 7, 60))]) {
      const label = `seed ${seed}: ${path} on ${xml}`;
      const found = [...recordsSync(source, record)].map(({ id }) => id).sort((a, b) => a - b);
      const [{ list }] = recordsSync(source, element("/*", { list: record.many() }));
      expect([found, list.map(({ id }) => id)], label).toEqual([anywhere, inRoot]);
    }
    if (anywhere.length > 0) withMatches++;
  }
  expect(withMatches).toBeGreaterThan(cases / 3);
});

describe("a predicate on content", () => {
  test("holds whichever child comes first", async () => {
    const meta = (...children: string[]) => `<postmeta>${children.join("")}</postmeta>`;
    const [x, y] = ["<meta_key>x</meta_key>", "<meta_key>y</meta_key>"];
    const value = (text: string) => `<meta_value>${text}</meta_value>`;
    const xml = `<item>${meta(value("1"), y)}${meta(value("2"), x)}${meta(x, value("3"))}</item>`;
    const path = "postmeta[meta_key = 'x']/meta_value";
    const item = element("item", { first: text(path), each: text(path).many() });
    expect(await all(xml, item)).toEqual([{ first: "2", each: ["2", "3"] }]);
  });

  test("reads prefixed names", async () => {
    const xml = '<r xmlns:g="urn:g"><item id="1"><g:a>in</g:a></item><item id="2"><g:a>out</g:a></item></r>';
    expect(await all(xml, attr("item[g:a = 'in']/@id"))).toEqual(["1"]);
  });

  test("that fails makes no match, so nothing is missing and no function is called", async () => {
    const xml = '<r><case id="x"/><case id="2"><failure>bad</failure></case></r>';
    const why = text("failure").map((value) => value.toUpperCase());
    expect(await all(xml, element("case[failure]", { id: attr("id").int(), why }))).toEqual([{ id: 2, why: "BAD" }]);
  });

  test("leaves errors at their own places", async () => {
    const xml = "<r>\n<g>\n <i>1</i>\n <i>é<x/></i>\n<ok/></g></r>";
    const { records, error } = await sift(xml, text("g[ok]/i").int());
    expect(records).toEqual([1]);
    expect(error).toMatchObject({ code: "invalid-value", line: 4, column: 2, offset: 19, path: "/r/g/i" });
  });

  test("counts what waits toward recordBytes", async () => {
    const xml = `<r><g>${"<i>text</i>".repeat(100)}<ok/></g></r>`;
    const limits = { recordBytes: 2000 };
    expect(await failure(xml, text("g[ok]/i"), { limits })).toMatchObject({
      limit: "recordBytes",
      path: "/r/g",
      column: 4,
    });
    expect(await all(xml, text("g/i[. = 'text']"), { limits })).toHaveLength(100);
  });

  test("cannot be judged on an entity that was not read", async () => {
    const xml = '<!DOCTYPE r SYSTEM "r.dtd"><r><i><k>&e;</k></i></r>';
    expect(await failure(xml, text("i[k = 'x']"))).toMatchObject({ code: "unresolved-entity" });
  });

  test("is looked back through once it is decided, and refused before", async () => {
    const xml = "<r><m><k>x</k><v>1</v></m><m><k>y</k><v>2</v></m><i/></r>";
    expect(await all(xml, element("i", { v: text("../m[k = 'y']/v") }))).toEqual([{ v: "2" }]);
    const refusal = await failure(xml, element("i", { v: text("/r[i]/m/v") }));
    expect(refusal).toBeInstanceOf(TypeError);
    expect(refusal.message).toContain("undecided");
  });
});
