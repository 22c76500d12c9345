// Reads the documents of a schema that libxml2 has compiled, and so has found sound, as trees.
import { tree as treeSelector } from "../capture/tree.ts";
import { declaredPrefix } from "../common/grammar.ts";
import type { XmlTree } from "../events/node.ts";
import { recordsSync } from "../select/records.ts";

const XSD_NAMESPACE = "http://www.w3.org/2001/XMLSchema";

/** Stands for the main document's folder. It is deep, so that locations which start with `../` stay distinct. */
const FOLDER = /* @__PURE__ */ "file:///".padEnd(72, "_/");

/** One of a schema's documents, as it is used. */
export interface SchemaDocument {
  root: XmlTree;
  /** The namespace of what the document defines. */
  namespace: string;
  /** Whether the document names no target namespace, and so takes that of the one that includes it. */
  isChameleon: boolean;
}

/** An element of a schema document. */
export interface SchemaNode {
  /** The element's local name, such as `complexType`. */
  kind: string;
  tree: XmlTree;
  /** The namespace declarations in scope, as attributes. */
  scope: Record<string, string>;
  document: SchemaDocument;
  children?: SchemaNode[];
}

/** One spelling for all the ways to write a location. */
export function resolveLocation(location: string, base = FOLDER): string {
  return URL.canParse(location, base) ? new URL(location, base).href : location;
}

export function parseTree(xml: string): XmlTree {
  return Array.from(recordsSync(xml, treeSelector("/*")))[0];
}

function nodeOf(tree: XmlTree, outer: SchemaNode["scope"], document: SchemaDocument): SchemaNode {
  const declared = Object.entries(tree.attributes).filter(([name]) => declaredPrefix(name) !== undefined);
  const scope = declared.length > 0 ? { ...outer, ...Object.fromEntries(declared) } : outer;
  return { kind: tree.name.slice(tree.name.indexOf(":") + 1), tree, scope, document };
}

/** A node's child elements, other than annotations. */
export function childrenOf(node: SchemaNode): SchemaNode[] {
  node.children ??= node.tree.children
    .filter((child): child is XmlTree => (child as XmlTree).namespace === XSD_NAMESPACE)
    .map((child) => nodeOf(child, node.scope, node.document))
    .filter(({ kind }) => kind !== "annotation");
  return node.children;
}

/**
 * The `schema` element of the document at `main` and of all that it leads to, each after those that it refers to.
 * Locations are resolved ones.
 */
export function followReferences(main: string, read: (location: string) => XmlTree | undefined): SchemaNode[] {
  const roots: SchemaNode[] = [];
  const seen = new Set<string>();
  const visit = (location: string, includer: string): void => {
    const root = read(location);
    if (root?.namespace !== XSD_NAMESPACE) return;
    const target = root.attributes.targetNamespace?.trim();
    const namespace = target ?? includer;
    if (seen.has(`${namespace} ${location}`)) return;
    seen.add(`${namespace} ${location}`);
    const node = nodeOf(root, {}, { root, namespace, isChameleon: target === undefined });
    for (const { kind, tree } of childrenOf(node)) {
      const { schemaLocation } = tree.attributes;
      if (schemaLocation) visit(resolveLocation(schemaLocation, location), kind === "import" ? "" : namespace);
    }
    roots.push(node);
  };
  visit(main, "");
  return roots;
}
