// An element that values are being put into. It is a new one, or a copy of one that an edit holds.
import { declaredPrefix, XML_NAMESPACE, XMLNS_NAMESPACE, XSI_NAMESPACE } from "../common/grammar.ts";
import { setOwn } from "../common/objects.ts";
import { asMarkup } from "../events/mark.ts";
import type { XmlNode } from "../events/node.ts";
import { type NameParts, type Namespaces, needsParentNamespace, passes } from "../match/names.ts";
import type { NameTest } from "../path/syntax.ts";
import type { PlainStep } from "./fields.ts";

const NIL: NameTest = { source: "xsi:nil", localName: "nil", namespace: XSI_NAMESPACE };

/** Stands before a prefix, for the namespace that it will have in the place where the element is written. */
const UNDECLARED = "\0";

function joinName(prefix: string, localName: string): string {
  return prefix ? `${prefix}:${localName}` : localName;
}

export class Draft implements NameParts {
  readonly isAttribute = false;
  /** By name as written, `xmlns` ones included. */
  readonly attributes = new Map<string, string>();
  content: (string | Draft)[] = [];
  textChanged = false;
  /** For a copy: whether the element held anything, since `content` has only what fields may read. */
  hadContent = false;
  /** For a new element: the key of the step that it was made for. */
  madeFor: string | undefined = undefined;
  /** The prefix that a new child gets where its path has a bare name. */
  childPrefix = "";
  /** The namespace that its path asked for. */
  private wanted: string | undefined = undefined;

  constructor(
    public prefix: string,
    readonly localName: string,
    /** Above the record's own element, one draft with no name has the declarations that are in scope. */
    readonly parent: Draft | undefined,
    /** The `namespaces` option. */
    readonly bound: Namespaces,
  ) {}

  get namespace(): string {
    return this.lookup(this.prefix);
  }

  get children(): Draft[] {
    return this.content.filter((part) => typeof part !== "string");
  }

  /** With `own`, that of its child elements is left out. */
  text(own: boolean): string {
    let text = "";
    for (const part of this.content) text += typeof part === "string" ? part : own ? "" : part.text(false);
    return text;
  }

  /** Without `own`, the text takes the place of the child elements too. */
  setText(text: string, own: boolean): void {
    this.content = own ? this.children : [];
    if (text) this.content.unshift(text);
    this.textChanged = true;
  }

  /** The name, as written, of the first attribute that passes `test`. */
  findAttribute(test: NameTest): string | undefined {
    if (test.prefix === "") return this.attributes.has(test.source) ? test.source : undefined;
    for (const name of this.attributes.keys()) {
      const [localName, prefix = ""] = name.split(":").reverse();
      if (localName !== test.localName) continue;
      const namespace = declaredPrefix(name) !== undefined ? XMLNS_NAMESPACE : prefix && this.lookup(prefix);
      if (passes(test, { localName, prefix, namespace, isAttribute: true }, this.bound)) return name;
    }
    return undefined;
  }

  attribute(test: NameTest): string | undefined {
    return this.attributes.get(this.findAttribute(test) ?? "");
  }

  /** Changes or adds an attribute. Without a value, removes it. */
  setAttribute(test: NameTest, value: string | undefined): void {
    const name = this.findAttribute(test);
    if (value === undefined) this.attributes.delete(name ?? "");
    else this.attributes.set(name ?? joinName(this.prefixFor(test, true), test.localName as string), value);
  }

  /** Sets an attribute by its name as written, and declares its prefix if only the `namespaces` option has that. */
  setNamedAttribute(name: string, value: string): void {
    const prefix = name.slice(0, Math.max(name.indexOf(":"), 0));
    if (Object.hasOwn(this.bound, prefix) && prefix && !this.isDeclared(prefix))
      this.declare(prefix, this.bound[prefix]);
    this.attributes.set(name, value);
  }

  get isNil(): boolean {
    return this.attributes.size > 0 && /^\s*(true|1)\s*$/.test(this.attribute(NIL) ?? "");
  }

  /** Call before the element is given content. */
  clearNil(): void {
    if (this.isNil) this.setAttribute(NIL, undefined);
  }

  /** Whether a step of a field's path leads from the parent to this element. */
  matches({ test, attributes }: PlainStep): boolean {
    if (!passes(test, this, this.bound)) return false;
    if (needsParentNamespace(test, this) && this.namespace !== this.parent?.namespace) return false;
    return attributes.every(([name, value]) => this.attribute(name) === value);
  }

  /** Makes a child that `step` matches, as the last one or else `before` another. */
  addChild({ test, attributes, key }: PlainStep, before?: Draft): Draft {
    const child = new Draft("", test.localName as string, this, this.bound);
    child.madeFor = key;
    child.wanted = child.namespaceFor(test);
    if (child.wanted !== undefined || test.prefix) child.prefix = child.prefixFor(test, false);
    else child.prefix = child.childPrefix = this.childPrefix;
    for (const [name, value] of attributes) child.setAttribute(name, value);
    this.clearNil();
    if (before) this.content.splice(this.content.indexOf(before), 0, child);
    else this.content.push(child);
    return child;
  }

  /** A copy of a new element, with all that is in it, as if the document had it under `parent`. */
  copy(parent: Draft): Draft {
    const copy = new Draft(this.prefix, this.localName, parent, this.bound);
    for (const [name, value] of this.attributes) copy.attributes.set(name, value);
    copy.childPrefix = this.childPrefix;
    copy.content = this.content.map((part) => (typeof part === "string" ? part : part.copy(copy)));
    return copy;
  }

  toNode(): XmlNode {
    const attributes: Record<string, string> = {};
    for (const [name, value] of this.attributes) setOwn(attributes, name, value);
    const children = this.content.map((part) => (typeof part === "string" ? part : part.toNode()));
    return asMarkup({ name: joinName(this.prefix, this.localName), namespace: this.wanted, attributes, children });
  }

  private lookup(prefix: string): string {
    const name = prefix ? `xmlns:${prefix}` : "xmlns";
    for (let element: Draft | undefined = this; element; element = element.parent) {
      const namespace = element.attributes.get(name);
      if (namespace !== undefined) return namespace;
    }
    return prefix === "xml" ? XML_NAMESPACE : UNDECLARED + prefix;
  }

  private isDeclared(prefix: string): boolean {
    return !this.lookup(prefix).startsWith(UNDECLARED);
  }

  /** The namespace that `test` insists on, if there is one. */
  private namespaceFor({ prefix, namespace }: NameTest): string | undefined {
    return prefix && Object.hasOwn(this.bound, prefix) ? this.bound[prefix] : namespace;
  }

  /** The prefix with which this new element, or a new attribute, passes `test`. It is declared here if need be. */
  private prefixFor(test: NameTest, isAttribute: boolean): string {
    const namespace = this.namespaceFor(test);
    if (namespace === undefined) return test.prefix ?? "";
    if (isAttribute && namespace === "") return "";
    const candidates = [test.prefix || "xml"];
    for (let element: Draft | undefined = this; element; element = element.parent) {
      for (const name of element.attributes.keys()) candidates.push(declaredPrefix(name) ?? "xml");
    }
    const inScope = candidates.find((prefix) => (prefix || !isAttribute) && this.lookup(prefix) === namespace);
    if (inScope !== undefined) return inScope;
    let prefix = test.prefix || Object.keys(this.bound).find((key) => this.bound[key] === namespace);
    if (!isAttribute && (!test.prefix || namespace === "")) {
      this.attributes.set("xmlns", namespace);
      return "";
    }
    for (let n = 1; !prefix || this.isDeclared(prefix); n++) prefix = `ns${n}`;
    this.declare(prefix, namespace);
    return prefix;
  }

  /** Declares a prefix that is not in use. It goes on the outermost new element, so that one declaration serves all. */
  private declare(prefix: string, namespace: string): void {
    let outermost: Draft = this;
    while (outermost.parent?.madeFor !== undefined) outermost = outermost.parent;
    outermost.attributes.set(`xmlns:${prefix}`, namespace);
  }
}
