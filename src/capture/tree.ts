import type { OpenEvent, XmlEvent } from "../common/event-types.ts";
import { declaredPrefix } from "../common/grammar.ts";
import { setOwn } from "../common/objects.ts";
import { type Capture, Reads, type Site } from "../describe/definition.ts";
import { asMarkup } from "../events/mark.ts";
import type { XmlTree } from "../events/node.ts";
import type { Selector } from "../select/selector.ts";
import { selectorFor } from "../select/selectors.ts";
import { Scope } from "../write/scope.ts";
import { standingAlone } from "./declarations.ts";
import { sizeOf } from "./size.ts";

const NODE_BYTES = 96;
const TEXT_BYTES = 16;

/**
 * Makes plain objects that take only the room they need. In V8 an object literal has room for four properties: too
 * much where there are no attributes, and too little for a node with its mark.
 */
function plainObjects(): new () => object {
  function Plain(): void {}
  Plain.prototype = Object.prototype;
  return Plain as never;
}

const Node = /* @__PURE__ */ plainObjects();
const NoAttributes = /* @__PURE__ */ plainObjects();

class TreeBuilder implements Capture {
  private root: XmlTree | undefined;
  private readonly stack: XmlTree[] = [];
  private readonly scope = new Scope();

  constructor(private readonly site: Site) {}

  event(given: XmlEvent): void {
    const { site, stack } = this;
    const event = given.type === "open" && !this.root ? standingAlone(given, site.namespaces()) : given;
    site.hold(sizeOf(event, NODE_BYTES));
    if (event.type === "open") this.open(event);
    else if (event.type === "close") {
      // An array that has grown has room for many more.
      const node = stack.pop() as XmlTree;
      if (node.children.length > 0) node.children = node.children.slice();
      this.scope.leave(stack.length);
    } else this.content(event, stack[stack.length - 1].children);
  }

  end(): XmlTree | undefined {
    return this.root;
  }

  private open({ name, namespace, attributes }: OpenEvent): void {
    const { stack, scope } = this;
    const node = asMarkup(new Node() as XmlTree);
    node.name = name;
    node.namespace = namespace;
    node.attributes = (attributes.length > 0 ? {} : new NoAttributes()) as XmlTree["attributes"];
    node.children = [];
    for (const { name, value } of attributes) {
      setOwn(node.attributes, name, value);
      const prefix = declaredPrefix(name);
      if (prefix !== undefined) scope.bind(prefix, value, stack.length);
    }
    // A node has no other place for an attribute's namespace, and mended or hand-made events may lack the declaration.
    for (const { prefix, namespace } of attributes) {
      if (!prefix || !namespace || prefix === "xmlns" || scope.lookup(prefix) === namespace) continue;
      node.attributes[`xmlns:${prefix}`] = namespace;
      scope.bind(prefix, namespace, stack.length);
    }
    stack.at(-1)?.children.push(node);
    stack.push(node);
    this.root ??= node;
  }

  /** Neighbouring parts are joined, so that neither the chunks nor the pieces of a long section show. */
  private content(event: XmlEvent, children: XmlTree["children"]): void {
    const last = children.at(-1);
    if (event.type === "text") {
      if (typeof last === "string") children[children.length - 1] = last + event.text;
      else if (event.text) {
        this.site.hold(TEXT_BYTES);
        children.push(event.text);
      }
    } else if (event.type === "cdata") {
      if (typeof last === "object" && "type" in last && last.type === "cdata") last.text += event.text;
      else {
        this.site.hold(NODE_BYTES);
        children.push(asMarkup({ type: "cdata" as const, text: event.text }));
      }
    } else if (event.type === "comment") children.push(asMarkup({ type: event.type, text: event.text }));
    else if (event.type === "instruction")
      children.push(asMarkup({ type: event.type, target: event.target, text: event.text }));
  }
}

/**
 * An element with all that is in it, as plain objects that the writer takes. The namespace declarations in scope are
 * among its attributes, so it can be written anywhere.
 *
 * @example
 * ```ts
 * import { node, records, stringify, tree } from "xmlsift";
 *
 * const items = await records('<feed xmlns:p="urn:p"><p:item id="1">A</p:item></feed>', tree("item")).toArray();
 * console.log(items[0].namespace, items[0].attributes.id); // urn:p 1
 * console.log(stringify(node("kept", {}, items))); // <kept><p:item xmlns:p="urn:p" id="1">A</p:item></kept>
 * ```
 */
export function tree(path = "."): Selector<XmlTree> {
  return selectorFor(path, { reads: Reads.Capture, capture: (site) => new TreeBuilder(site), replays: true });
}
