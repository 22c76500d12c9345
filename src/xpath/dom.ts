import { Document, type Element } from "slimdom";
import { sizeOf } from "../capture/size.ts";
import type { OpenEvent, XmlAttribute, XmlEvent } from "../common/event-types.ts";
import { XMLNS_NAMESPACE } from "../common/grammar.ts";
import type { Site } from "../select/definition.ts";
import { Failure } from "../select/outcome.ts";

const NODE_BYTES = 256;

type Named = OpenEvent | XmlAttribute;

/** HTML has names such as `@click` that the DOM's methods refuse. Such a node is made under another name first. */
function renamed<T extends object>(node: T, { prefix, localName, namespace }: Named): T {
  return Object.assign(node, { prefix: prefix || null, localName, namespaceURI: namespace || null });
}

function createElement(document: Document, event: OpenEvent): Element {
  try {
    return document.createElementNS(event.namespace || null, event.name);
  } catch {
    return Object.assign(renamed(document.createElementNS(null, "_"), event), { tagName: event.name });
  }
}

function addAttribute(document: Document, element: Element, attribute: XmlAttribute): void {
  const { name, namespace, value } = attribute;
  try {
    element.setAttributeNS(namespace || null, name, value);
  } catch {
    const node = renamed(document.createAttributeNS(null, "_"), attribute);
    element.setAttributeNodeNS(Object.assign(node, { name, value }));
  }
}

/** Builds a document whose root is one record. As in XPath's data model, CDATA is part of the text around it. */
export class RecordDom {
  root: Element | undefined;
  failure: Failure | undefined;
  /** What each prefix means: at the record's start tag, or else where the record first uses it. */
  readonly prefixes: Map<string, string>;
  private readonly document = new Document();
  private readonly stack: Element[] = [];
  private text = "";

  constructor(private readonly site: Site) {
    this.prefixes = site.namespaces();
  }

  event(event: XmlEvent): void {
    if (this.failure) return;
    this.site.hold(sizeOf(event, NODE_BYTES));
    if (event.type === "text" || event.type === "cdata") {
      this.text += event.text;
      return;
    }
    try {
      this.markup(event);
    } catch (cause) {
      // Mended input, and events that a caller has made, can hold instructions that XML cannot.
      const reason = `XPath cannot be used on this element. ${(cause as Error).message}`;
      this.failure = new Failure("invalid-value", reason, { cause, position: this.site.here() });
    }
  }

  private markup(event: XmlEvent): void {
    const { document, stack } = this;
    const parent = stack[stack.length - 1];
    if (this.text !== "") parent.appendChild(document.createTextNode(this.text));
    this.text = "";
    if (event.type === "open") stack.push(this.element(event));
    else if (event.type === "close") {
      // An element joins its parent last, since each insertion looks through all the ancestors that there are.
      stack.pop();
      if (stack.length > 0) stack[stack.length - 1].appendChild(parent);
      else this.root = document.appendChild(parent);
    } else if (event.type === "comment") parent.appendChild(document.createComment(event.text));
    else if (event.type === "instruction") {
      parent.appendChild(document.createProcessingInstruction(event.target, event.text));
    }
  }

  private element(event: OpenEvent): Element {
    const element = createElement(this.document, event);
    this.note(event);
    for (const attribute of event.attributes) {
      if (attribute.namespace === XMLNS_NAMESPACE) continue;
      addAttribute(this.document, element, attribute);
      this.note(attribute);
    }
    return element;
  }

  private note({ prefix, namespace }: Named): void {
    if (prefix !== "" && !this.prefixes.has(prefix)) this.prefixes.set(prefix, namespace);
  }
}
