// Holds the path matcher against a real XPath engine, on random documents and paths.
import fontoxpath from "fontoxpath";
import { type Attr, type Element, type Node, parseXmlDocument } from "slimdom";
import { expect, test } from "vitest";
import { type AnySelector, attr, element, recordsSync, text } from "xmlsift";
import { cut, random } from "../support/chunks.ts";
import { sized } from "../support/size.ts";

/** A path as xmlsift reads it, and the XPath that means the same. */
type Both = [path: string, xpath: string];

const CASES = Number(process.env.XMLSIFT_CASES ?? sized(40, 250));
const namespaces = { b: "urn:p" };

class Generator {
  private ids = 0;
  readonly next: () => number;

  constructor(seed: number) {
    this.next = random(seed);
  }

  pick<T>(...items: T[]): T {
    return items[Math.floor(this.next() * items.length)];
  }

  element(depth = 0): string {
    const name = this.pick("", "", "", "p:", "q:") + this.pick("a", "a", "b");
    const id = this.ids++;
    const declared =
      depth === 0
        ? ' xmlns:p="urn:p" xmlns:q="urn:q"'
        : this.pick("", "", "", "", "", ' xmlns="urn:p"', ' xmlns=""', ' xmlns:q="urn:p"');
    const attributes = this.pick("", ' k="1"', ' k="2"', ' p:k="1"') + this.pick("", ` v="v${id}"`);
    const count = depth > 3 ? 0 : this.pick(depth === 0 ? 3 : 0, 1, 2, 3);
    const children = Array.from({ length: count }, () => this.element(depth + 1)).join("");
    return `<${name} id="${id}"${declared}${attributes}>${this.pick("", `t${id} `)}${children}</${name}>`;
  }

  nameTest(top: boolean): Both {
    const name = this.pick("a", "a", "b");
    const nearParent = "[not(contains(name(), ':')) or not(parent::*) or namespace-uri() = namespace-uri(..)]";
    const bare: Both = [name, `*:${name}${top ? "" : nearParent}`];
    const any: Both = ["*", "*"];
    const qualified = this.pick<Both>(
      [`*:${name}`, `*:${name}`],
      [`q:${name}`, `*[name() = 'q:${name}']`],
      [`b:${name}`, `Q{urn:p}${name}`],
      ["{urn:p}*", "*[namespace-uri() = 'urn:p']"],
      [`{}${name}`, `Q{}${name}`],
    );
    return this.pick(bare, bare, any, any, qualified);
  }

  predicates(): string {
    const one = (): string => this.pick("[@k]", "[@k='1']", "[@k!='1']", "[@*:k='1']", "[1]", "[1]", "[2]");
    return this.pick("", "", "", one(), one(), one() + one());
  }

  /** Steps that follow one of `starts`. */
  route(top: boolean, starts: Both[], ending: string): Both {
    let [path, xpath] = this.pick(...starts);
    for (let steps = this.pick(1, 1, 2, 2, 3); steps > 0; steps--) {
      const [name, xpathName] = this.nameTest(top);
      const after = this.predicates() + (steps > 1 ? this.pick("/", "/", "//") : ending);
      path += name + after;
      xpath += xpathName + after;
    }
    return [path, xpath];
  }

  path(top: boolean, starts: Both[], ending = ""): Both {
    const routes = Array.from({ length: this.pick(1, 1, 2) }, () => this.route(top, starts, ending));
    return [routes.map(([path]) => path).join("|"), routes.map(([, xpath]) => xpath).join("|")];
  }
}

const same = (...starts: string[]): Both[] => starts.map((start) => [start, start]);
const evaluate = <T = Element>(xpath: string, context: Node): T[] =>
  fontoxpath.evaluateXPathToNodes(xpath, context) as T[];
const idOf = (node: Element): number => Number(node.getAttribute("id"));
const id = attr("id").int();

/** Elements in the order of their end tags. */
function byEnd(nodes: Element[]): Element[] {
  return nodes.toSorted((a, b) => (a.contains(b) ? 1 : b.contains(a) ? -1 : idOf(a) - idOf(b)));
}

/** Runs seeded cases. Each gives a selector, what it must emit, and how many matches that stands for. */
function check(make: (generator: Generator, document: Node) => [string, AnySelector, unknown[], number]): void {
  let withMatches = 0;
  for (let seed = 0; seed < CASES; seed++) {
    const generator = new Generator(seed);
    const xml = generator.element();
    const [path, selector, expected, matches] = make(generator, parseXmlDocument(xml));
    for (const source of [xml, cut(xml, () => generator.pick(1, 5, 40))]) {
      expect([...recordsSync(source, selector, { namespaces })], `seed ${seed}: ${path} on ${xml}`).toEqual(expected);
    }
    if (matches > 0) withMatches++;
  }
  expect(withMatches).toBeGreaterThan(CASES / 4);
}

test("at the top", () => {
  check((generator, document) => {
    const [path, xpath] = generator.path(true, [["", "//"], ["", "//"], ...same("/", "//", ".//")]);
    const nodes = byEnd(evaluate(xpath, document));
    const expected = nodes.map((node) => ({ id: idOf(node), text: node.textContent }));
    return [path, element(path, { id, text: text() }), expected, nodes.length];
  });
});

test("in the fields and callbacks of nested records", () => {
  check((generator, document) => {
    const [path, xpath] = generator.path(false, same("", "", "./", ".//"));
    const [attributes, attributesXpath] = generator.path(false, same("", ".//"), generator.pick("/@v", "//@v"));
    const record = element("*", {
      ids: element(path, { id }).many(),
      texts: text(path).many(),
      first: text(path).optional(),
      values: attr(attributes).many(),
      value: attr(attributes).optional(),
      handled: element(".", (node) => {
        const ids: string[] = [];
        node.element(path, (match) => match.attr("id", (value) => ids.push(value)));
        return ids;
      }),
    });
    const expected = byEnd(evaluate("//*", document)).map((context) => {
      const nodes = evaluate(xpath, context);
      const texts = nodes.map((node) => node.textContent);
      const values = evaluate<Attr>(attributesXpath, context).map(({ value }) => value);
      const ids = nodes.map((node) => ({ id: idOf(node) }));
      return { ids, texts, first: texts[0], values, value: values[0], handled: nodes.map(idOf).map(String) };
    });
    return [`${path} and ${attributes}`, record, expected, expected.flatMap(({ ids }) => ids).length];
  });
});

/** What a union gives, where each route that looks back finds only what `hadBeenRead` when the record opened. */
function lookBack(generator: Generator, ending: string, hadBeenRead: (node: Node, record: Element) => boolean) {
  const starts = same("../", "../", "../../", "../../../", "..//", "/*/", "/", "./");
  const routes = Array.from({ length: generator.pick(1, 2, 3) }, () => generator.route(false, starts, ending));
  const find = (record: Element): Node[] => {
    const found = routes.flatMap(([, xpath]) =>
      evaluate<Node>(xpath, record).filter((node) => xpath.startsWith("./") || hadBeenRead(node, record)),
    );
    return evaluate<Node>(`//*${ending}`, record).filter((node) => found.includes(node));
  };
  return [routes.map(([path]) => path).join("|"), find] as const;
}

test("looking back, which finds the elements that have ended", () => {
  check((generator, document) => {
    const hasEnded = (node: Node, record: Element) => idOf(node as Element) < idOf(record) && !node.contains(record);
    const [path, find] = lookBack(generator, "", hasEnded);
    const fields = { texts: text(path).many(), first: text(path).optional(), ids: element(path, { id }).many() };
    const expected = byEnd(evaluate("//*", document)).map((record) => {
      const nodes = find(record) as Element[];
      const texts = nodes.map((node) => node.textContent);
      return { texts, first: texts[0], ids: nodes.map((node) => ({ id: idOf(node) })) };
    });
    return [path, element("*", fields), expected, expected.flatMap(({ texts }) => texts).length];
  });
});

test("looking back, which finds the attributes of the elements that have begun", () => {
  check((generator, document) => {
    const hasBegun = (node: Node, record: Element) => idOf((node as Attr).ownerElement as Element) <= idOf(record);
    const [path, find] = lookBack(generator, "/@v", hasBegun);
    const expected = byEnd(evaluate("//*", document)).map((record) => {
      const values = find(record).map((node) => (node as Attr).value);
      return { values, first: values[0] };
    });
    const record = element("*", { values: attr(path).many(), first: attr(path).optional() });
    return [path, record, expected, expected.flatMap(({ values }) => values).length];
  });
});
