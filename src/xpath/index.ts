import { quote } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import { type Capture, type Reader, Reads, type Site } from "../describe/definition.ts";
import { Failure, type Outcome, Several } from "../describe/outcome.ts";
import { parsePath } from "../path/syntax.ts";
import { Selector } from "../select/selector.ts";
import { Expression } from "./expression.ts";
import { reasonOf } from "./functions.ts";
import { RecordTree } from "./tree.ts";

/** What an XPath expression can refer to. */
export interface XPathOptions {
  /** Binds prefixes to URIs, ahead of the stream's `namespaces` and the document's own. `""` is for bare names. */
  namespaces?: Record<string, string>;
  /** The value of each `$name`. */
  variables?: Record<string, unknown>;
}

/** A record's tree hangs on its `open` event, which all its captures are given. A `WeakMap` would free it later. */
const TREE: unique symbol = Symbol("tree");

function lookUp(bindings: Readonly<Record<string, string>>, prefix: string): string | undefined {
  return Object.hasOwn(bindings, prefix) ? bindings[prefix] : undefined;
}

class Evaluation implements Capture {
  private tree: RecordTree | undefined;
  /** The first of a record's expressions builds the tree for all. */
  private builds = false;

  constructor(
    private readonly site: Site,
    private readonly expression: Expression,
    private readonly namespaces: Record<string, string>,
  ) {}

  event(event: XmlEvent & { [TREE]?: RecordTree }): void {
    if (!this.tree) {
      this.builds = !event[TREE];
      event[TREE] ??= new RecordTree(this.site);
      this.tree = event[TREE];
    }
    if (this.builds) this.tree.event(event);
  }

  end(): Outcome {
    const { root, prefixes } = this.tree as RecordTree;
    const resolve = (prefix: string): string | undefined =>
      lookUp(this.namespaces, prefix) ??
      (prefix ? (lookUp(this.site.bindings(), prefix) ?? prefixes.get(prefix)) : (root.namespaceURI ?? ""));
    try {
      return new Several(this.expression.evaluate(root, resolve));
    } catch (cause) {
      return new Failure("invalid-value", `The XPath failed: ${reasonOf(cause as Error)}`, { cause });
    }
  }
}

/**
 * A field that evaluates XPath 3.1 on the enclosing element, which is held in memory. It gives the first item's string
 * value, or with `.many()` each item's. Bare names are in that element's namespace. An expression that does not
 * compile is a `SyntaxError` at once.
 *
 * @example
 * ```ts
 * import { element, records } from "xmlsift";
 * import { xpath } from "xmlsift/xpath";
 *
 * const order = element("order", { total: xpath("sum(line ! (@count * @price))").number() });
 * const xml = '<order><line count="2" price="3"/><line count="1" price="4"/></order>';
 * console.log((await records(xml, order).first())?.total); // 10
 * ```
 */
export function xpath(expression: string, options: XPathOptions = {}): Selector<string> {
  if (typeof expression !== "string") throw new TypeError(`Expected an XPath expression, found ${typeof expression}`);
  const namespaces = { ...options.namespaces };
  for (const [prefix, uri] of Object.entries(namespaces)) {
    if (typeof uri !== "string") throw new TypeError(`Expected a URI for ${quote(prefix)}, found ${typeof uri}`);
  }
  const compiled = new Expression(expression, { ...options.variables }, (p) => lookUp(namespaces, p));
  const reader: Reader = { reads: Reads.Capture, capture: (site) => new Evaluation(site, compiled, namespaces) };
  // The source is what a message shows when nothing matched.
  const path = { ...parsePath(".", "element"), source: expression };
  return new Selector({ targets: [{ path, reader, ops: [] }], many: false, ops: [], optional: false });
}
