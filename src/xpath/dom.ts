import { Document, type Element } from "slimdom";
import { sizeOf } from "../capture/size.ts";
import type { OpenEvent, XmlEvent } from "../common/event-types.ts";
import { XMLNS_NAMESPACE } from "../common/grammar.ts";
import type { Site } from "../select/definition.ts";
import { Failure } from "../select/outcome.ts";

const NODE_BYTES = 256;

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
      // HTML, and events that a caller has made, can hold names that XML cannot.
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

  private element({ name, prefix, namespace, attributes }: OpenEvent): Element {
    const element = this.document.createElementNS(namespace || null, name);
    this.note(prefix, namespace);
    for (const { name, prefix, namespace, value } of attributes) {
      if (namespace === XMLNS_NAMESPACE) continue;
      element.setAttributeNS(namespace || null, name, value);
      this.note(prefix, namespace);
    }
    return element;
  }

  private note(prefix: string, namespace: string): void {
    if (prefix !== "" && !this.prefixes.has(prefix)) this.prefixes.set(prefix, namespace);
  }
}
