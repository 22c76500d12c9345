// A read-only tree with just what XPath needs. A DOM checks every name and insertion, which the parser has done already.
import type { IDomFacade } from "fontoxpath";
import type { XmlName } from "../common/event-types.ts";

/** The DOM's numbers. */
export const enum NodeType {
  Element = 1,
  Attribute = 2,
  Text = 3,
  Instruction = 7,
  Comment = 8,
  Document = 9,
}

const NONE: PathNode[] = [];

/** A node of any type. fontoxpath reads the type and the names under the DOM's own keys, and the rest by `FACADE`. */
export class PathNode {
  readonly nodeName: string;
  readonly localName: string;
  readonly prefix: string | null;
  readonly namespaceURI: string | null;
  /** The node's place among its parent's children, or -1 for an attribute or a document. */
  readonly index: number;
  children = NONE;
  attributes = NONE;

  /** Makes the node the last child or attribute of its parent. */
  constructor(
    readonly nodeType: NodeType,
    readonly parent: PathNode | null,
    readonly data: string,
    { name, localName, prefix, namespace }: XmlName = UNNAMED,
  ) {
    this.nodeName = name;
    this.localName = localName;
    this.prefix = prefix || null;
    this.namespaceURI = namespace || null;
    this.index = parent && nodeType !== NodeType.Attribute ? parent.children.length : -1;
    if (!parent) return;
    if (nodeType === NodeType.Attribute) parent.attributes = added(parent.attributes, this);
    else parent.children = added(parent.children, this);
  }

  get name(): string {
    return this.nodeName;
  }

  get target(): string {
    return this.nodeName;
  }
}

export const UNNAMED: XmlName = { name: "", localName: "", prefix: "", namespace: "" };

function added(nodes: PathNode[], node: PathNode): PathNode[] {
  if (nodes === NONE) return [node];
  nodes.push(node);
  return nodes;
}

type Bucket = string | null | undefined;

/** A bucket is a hint: nodes outside it may be left out. Only those that spare a visit to text are heeded. */
function nearest(nodes: PathNode[], from: number, step: number, bucket: Bucket): PathNode | null {
  const skipsText = bucket === "type-1" || bucket === "type-1-or-type-2" || bucket?.startsWith("name-");
  for (let at = from; at >= 0 && at < nodes.length; at += step) {
    if (!skipsText || nodes[at].nodeType === NodeType.Element) return nodes[at];
  }
  return null;
}

function sibling({ parent, index }: PathNode, step: number, bucket: Bucket): PathNode | null {
  return parent && index >= 0 ? nearest(parent.children, index + step, step, bucket) : null;
}

export const FACADE = {
  getAllAttributes: (node: PathNode) => node.attributes.slice(),
  getAttribute: (node: PathNode, name: string) =>
    node.attributes.find(({ nodeName }) => nodeName === name)?.data ?? null,
  getChildNodes: (node: PathNode) => node.children.slice(),
  getData: (node: PathNode) => node.data,
  getFirstChild: ({ children }: PathNode, bucket: Bucket) => nearest(children, 0, 1, bucket),
  getLastChild: ({ children }: PathNode, bucket: Bucket) => nearest(children, children.length - 1, -1, bucket),
  getNextSibling: (node: PathNode, bucket: Bucket) => sibling(node, 1, bucket),
  getPreviousSibling: (node: PathNode, bucket: Bucket) => sibling(node, -1, bucket),
  getParentNode: (node: PathNode) => node.parent,
} as unknown as IDomFacade;
