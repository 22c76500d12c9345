// Finds how a schema declares an element, by following the element's ancestors through the schema's types.
// https://www.w3.org/TR/xmlschema-1/#cElement_Declarations
import type { Ancestor } from "../describe/definition.ts";
import { childrenOf, type SchemaNode } from "./documents.ts";

/** A global element, type or group. One that `redefine` gives refers, by its own name, to the one that it replaces. */
interface Definition {
  node: SchemaNode;
  replaces?: Definition;
}

/** The expanded name that an attribute such as `type` or `ref` holds. */
function reference({ tree, scope, document }: SchemaNode, attribute: string): string | undefined {
  const value = tree.attributes[attribute];
  if (value === undefined) return undefined;
  const [name, prefix] = value.trim().split(":").reverse();
  const namespace = scope[prefix ? `xmlns:${prefix}` : "xmlns"];
  return `{${namespace || (document.isChameleon ? document.namespace : "")}}${name}`;
}

function localName({ tree, document }: SchemaNode): string {
  const form = tree.attributes.form ?? document.root.attributes.elementFormDefault;
  return `{${form?.trim() === "qualified" ? document.namespace : ""}}${tree.attributes.name.trim()}`;
}

function areAlike(one: Ancestor[], other: Ancestor[]): boolean {
  return (
    one.length === other.length && one.every(({ name, type }, n) => name === other[n].name && type === other[n].type)
  );
}

export class Declarations {
  /** By kind and expanded name, as in `group {uri}name`. */
  private readonly globals = new Map<string, Definition>();
  /** For each complex type that has been needed: the elements that it declares locally, by expanded name. */
  private readonly locals = new Map<SchemaNode, Map<string, SchemaNode>>();
  /** The ancestors that were last followed, and the type that they led to. Most records have those of the one before. */
  private last: { ancestors: Ancestor[]; type?: Definition } = { ancestors: [] };

  /** `roots` are the `schema` elements, each after those of the documents that it refers to. */
  constructor(roots: SchemaNode[]) {
    for (const child of roots.flatMap(childrenOf)) {
      for (const node of child.kind === "redefine" ? childrenOf(child) : [child]) {
        const key = `${node.kind} {${node.document.namespace}}${node.tree.attributes.name?.trim()}`;
        this.globals.set(key, { node, replaces: this.globals.get(key) });
      }
    }
  }

  isGlobal(name: string): boolean {
    return this.globals.has(`element ${name}`);
  }

  /**
   * The declaration of an element in its parent's type, if it is a local one. Any other element is looked for among
   * the global ones, which serves for references, substitution groups, wildcards, and envelopes that the schema lacks.
   */
  findLocal(ancestors: Ancestor[], name: string): SchemaNode | undefined {
    if (!areAlike(ancestors, this.last.ancestors)) this.last = { ancestors, type: this.innermostType(ancestors) };
    return this.localIn(this.last.type, name);
  }

  private innermostType(ancestors: Ancestor[]): Definition | undefined {
    let type: Definition | undefined;
    for (const ancestor of ancestors) {
      const element = this.localIn(type, ancestor.name) ?? this.global("element", ancestor.name)?.node;
      type = ancestor.type ? this.global("complexType", ancestor.type) : this.typeOf(element);
    }
    return type;
  }

  private global(kind: string, name: string | undefined): Definition | undefined {
    return this.globals.get(`${kind} ${name}`);
  }

  private typeOf(element: SchemaNode | undefined): Definition | undefined {
    if (!element) return undefined;
    const own = childrenOf(element).find(({ kind }) => kind === "complexType" || kind === "simpleType");
    if (own) return { node: own };
    const named = reference(element, "type");
    if (named) return this.global("complexType", named);
    return this.typeOf(this.global("element", reference(element, "substitutionGroup"))?.node);
  }

  private localIn(type: Definition | undefined, name: string): SchemaNode | undefined {
    if (!type) return undefined;
    let locals = this.locals.get(type.node);
    if (!locals) {
      locals = new Map();
      this.gather(type.node, type, locals);
      this.locals.set(type.node, locals);
    }
    return locals.get(name);
  }

  /** Adds the local elements in a part of `owner`. A restriction states its whole content, so its base adds none. */
  private gather(node: SchemaNode, owner: Definition, locals: Map<string, SchemaNode>): void {
    const { kind, tree } = node;
    if (Number(tree.attributes.maxOccurs) === 0) return;
    if (kind === "element") {
      if (tree.attributes.name && !locals.has(localName(node))) locals.set(localName(node), node);
      return;
    }
    let used: Definition | undefined;
    if (kind === "extension") used = this.global("complexType", reference(node, "base"));
    else if (kind === "group") used = this.global("group", reference(node, "ref"));
    for (let newer = used; newer; newer = newer.replaces) if (newer === owner) used = owner.replaces;
    if (used) this.gather(used.node, used, locals);
    for (const child of childrenOf(node)) this.gather(child, owner, locals);
  }
}
