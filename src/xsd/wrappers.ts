// libxml2 starts validation only from a global element. So each local declaration is copied into a global wrapper of
// its own, and a record is validated inside that wrapper's tags.
import type { XmlTree } from "../events/node.ts";
import { stringify } from "../write/write.ts";
import { childrenOf, type SchemaNode } from "./documents.ts";

const MARK = ".xmlsift-";
const CONSTRAINTS = ["key", "keyref", "unique"];

type Tags = [start: string, end: string];

function descendants(node: SchemaNode): SchemaNode[] {
  return childrenOf(node).flatMap((child) => [child, ...descendants(child)]);
}

/** Copies a part of a declaration. IDs and the names of keys must be unique, so it drops those and marks these. */
function copy(node: SchemaNode, keys: Set<string>, mark: string): XmlTree {
  const { id: _, ...attributes } = node.tree.attributes;
  if (CONSTRAINTS.includes(node.kind)) {
    attributes.name = attributes.name.trim() + mark;
    const referred = attributes.refer?.trim();
    if (referred && keys.has(referred.slice(referred.indexOf(":") + 1))) attributes.refer = referred + mark;
  }
  return { ...node.tree, attributes, children: childrenOf(node).map((child) => copy(child, keys, mark)) };
}

function wrapperFor(local: SchemaNode, name: string, mark: string): XmlTree {
  const constraints = descendants(local).filter(({ kind }) => CONSTRAINTS.includes(kind));
  const copied = copy(local, new Set(constraints.map(({ tree }) => tree.attributes.name.trim())), mark);
  const { minOccurs: _least, maxOccurs: _most, ...attributes } = copied.attributes;
  const around = (kind: string, child: XmlTree, attributes = {}): XmlTree => ({
    ...copied,
    name: copied.name.replace(/element$/, kind),
    attributes,
    children: [child],
  });
  return around("element", around("complexType", around("sequence", { ...copied, attributes })), {
    ...local.scope,
    name,
  });
}

/** Takes the marks off the names of keys in one of libxml2's messages. */
export function withoutMarks(message: string): string {
  return message.replace(/\.xmlsift-\d+(?=')/g, "");
}

export class Wrappers {
  /** For each local declaration, the name of its wrapper. */
  private readonly names = new Map<XmlTree, string>();
  private readonly writtenTags = new Map<SchemaNode, Tags>();
  /** For each document's root, the text of the document with its wrappers. */
  readonly texts = new Map<XmlTree, string>();

  constructor(roots: SchemaNode[]) {
    for (const root of roots) {
      if (this.texts.has(root.tree)) continue;
      const children = [...root.tree.children];
      for (const node of childrenOf(root).flatMap(descendants)) {
        const { name, maxOccurs } = node.tree.attributes;
        if (node.kind !== "element" || !name || Number(maxOccurs) === 0) continue;
        const mark = MARK + this.names.size;
        this.names.set(node.tree, `record${mark}`);
        children.push(wrapperFor(node, `record${mark}`, mark));
      }
      this.texts.set(root.tree, stringify({ ...root.tree, children }));
    }
  }

  /** The start and end tags to put around a record that `local` declares. */
  tags(local: SchemaNode): Tags {
    let tags = this.writtenTags.get(local);
    if (!tags) {
      const { namespace } = local.document;
      const name = (namespace && "xmlsift:") + this.names.get(local.tree);
      const empty = stringify({ name, namespace, attributes: {}, children: [] });
      tags = [empty.replace(/\/>$/, ">"), `</${name}>`];
      this.writtenTags.set(local, tags);
    }
    return tags;
  }
}
