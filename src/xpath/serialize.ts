// XPath's serialize(), which is rare enough to make a DOM for.
import { Document, type Node, serializeToWellFormedString } from "slimdom";
import { NodeType, type PathNode } from "./nodes.ts";

function copy(node: PathNode, document: Document): Node {
  const { nodeType, nodeName, namespaceURI, data } = node;
  if (nodeType === NodeType.Document) return copy(node.children[0], document);
  if (nodeType === NodeType.Text) return document.createTextNode(data);
  if (nodeType === NodeType.Comment) return document.createComment(data);
  if (nodeType === NodeType.Instruction) return document.createProcessingInstruction(nodeName, data);
  if (nodeType === NodeType.Attribute) return document.createAttributeNS(namespaceURI, nodeName);
  const element = document.createElementNS(namespaceURI, nodeName);
  for (const { namespaceURI, nodeName, data } of node.attributes) element.setAttributeNS(namespaceURI, nodeName, data);
  for (const child of node.children) element.appendChild(copy(child, document));
  return element;
}

export function serialize(node: PathNode): string {
  return serializeToWellFormedString(copy(node, new Document()));
}
