import { sizeOf } from "../capture/size.ts";
import type { OpenEvent, XmlEvent, XmlName } from "../common/event-types.ts";
import { XMLNS_NAMESPACE } from "../common/grammar.ts";
import type { Site } from "../describe/definition.ts";
import { NodeType, PathNode, UNNAMED } from "./nodes.ts";

const NODE_BYTES = 256;

/** Builds a document whose root is one record. As in XPath's data model, CDATA is part of the text around it. */
export class RecordTree {
  /** What each prefix means: at the record's start tag, or else where the record first uses it. */
  readonly prefixes: Map<string, string>;
  private readonly document = new PathNode(NodeType.Document, null, "");
  private parent = this.document;
  private text = "";

  constructor(private readonly site: Site) {
    this.prefixes = site.namespaces();
  }

  get root(): PathNode {
    return this.document.children[0];
  }

  event(event: XmlEvent): void {
    this.site.hold(sizeOf(event, NODE_BYTES));
    if (event.type === "text" || event.type === "cdata") {
      this.text += event.text;
      return;
    }
    const { parent } = this;
    if (this.text !== "") new PathNode(NodeType.Text, parent, this.text);
    this.text = "";
    if (event.type === "open") this.parent = this.element(event);
    else if (event.type === "close") this.parent = parent.parent as PathNode;
    else if (event.type === "comment") new PathNode(NodeType.Comment, parent, event.text);
    else if (event.type === "instruction") {
      new PathNode(NodeType.Instruction, parent, event.text, { ...UNNAMED, name: event.target });
    }
  }

  private element(event: OpenEvent): PathNode {
    const element = new PathNode(NodeType.Element, this.parent, "", event);
    this.note(event);
    for (const attribute of event.attributes) {
      if (attribute.namespace === XMLNS_NAMESPACE) continue;
      new PathNode(NodeType.Attribute, element, attribute.value, attribute);
      this.note(attribute);
    }
    return element;
  }

  private note({ prefix, namespace }: XmlName): void {
    if (prefix !== "" && !this.prefixes.has(prefix)) this.prefixes.set(prefix, namespace);
  }
}
