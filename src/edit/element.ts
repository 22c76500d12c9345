import { quote } from "../common/errors.ts";
import { bindingFault, declaredPrefix } from "../common/grammar.ts";
import type { XmlContent, XmlValue } from "../events/node.ts";
import type { Fail } from "../write/fail.ts";
import { checkName } from "../write/names.ts";
import { valueText } from "../write/values.ts";
import { type Attribute, Insertions, Offset, type Tag, withItem } from "./tag.ts";

/**
 * What a rule's handler is given. Names are as written, with their prefixes, and a string is always text. The methods
 * that change it return it, and work until the handler has returned, or its promise has settled.
 */
export interface EditedElement {
  readonly name: string;
  /** An attribute's value, after the edits so far. */
  attr(name: string): string | undefined;
  /** Changes an attribute in its place and its own quotes, or adds one after the others. */
  setAttr(name: string, value: XmlValue): this;
  removeAttr(name: string): this;
  rename(name: string): this;
  /** Inserts content just before the start tag. */
  before(...content: XmlContent[]): this;
  /** Inserts content just after the end tag. */
  after(...content: XmlContent[]): this;
  /** Inserts content before the first child. */
  prepend(...content: XmlContent[]): this;
  /** Inserts content after the last child. */
  append(...content: XmlContent[]): this;
  /** Puts text in place of all the children. */
  setText(text: XmlValue): this;
  /** Puts content in place of the element. What `before` and `after` insert stays. */
  replace(...content: XmlContent[]): this;
  /** Leaves out the element with all that is in it. The white space around it stays. */
  remove(): this;
}

/** What `update` takes for a record of type `T`: any of its fields but lists, and the same for a record inside it. */
export type Changes<T> = T extends readonly unknown[]
  ? never
  : T extends XmlValue | null
    ? T
    : { [K in keyof T]?: [Changes<T[K] & {}>] extends [never] ? never : Changes<T[K]> | undefined };

/** What the handler of a rule with a selector is given. */
export interface EditedRecord<T> extends EditedElement {
  /**
   * Changes fields of the record where they stand, adds those that are absent, and removes those set to `undefined`.
   * Every other byte stays.
   */
  update(changes: Changes<T>): this;
}

/** Carries out `update` for an element. */
export interface Updates {
  update(tag: Tag, changes: unknown): void;
}

/** Notes a handler's wishes on a `Tag`. */
export class Element implements EditedElement {
  readonly #tag: Tag;
  readonly #updates: Updates | undefined;
  readonly #fail: Fail = (code, reason) => this.#tag.fail(code, reason);

  constructor(tag: Tag, updates?: Updates) {
    this.#tag = tag;
    this.#updates = updates;
  }

  get name(): string {
    return this.#tag.name;
  }

  attr(name: string): string | undefined {
    const attribute = find(this.#tag, name);
    if (attribute?.entity !== undefined) {
      const reason = `The attribute ${quote(name)} needs the entity ${quote(attribute.entity)}`;
      this.#fail("unresolved-entity", `${reason}. Give it with the dtd or entities option`);
    }
    return attribute?.value;
  }

  setAttr(name: string, value: XmlValue): this {
    const tag = this.#editable();
    const text = valueText(value, this.#fail);
    const attribute = find(tag, name) ?? add(tag, name, checkName(name, this.#fail).prefix);
    const isSame = attribute.value === text && attribute.entity === undefined && attribute.start !== Offset.None;
    if (!isSame) change(tag, attribute, text);
    return this;
  }

  removeAttr(name: string): this {
    const tag = this.#editable();
    const attribute = find(tag, name);
    if (attribute?.value !== undefined) change(tag, attribute, undefined);
    return this;
  }

  rename(name: string): this {
    const tag = this.#editable();
    tag.prefix = checkName(name, this.#fail).prefix;
    tag.name = name;
    tag.retagged = true;
    // The DTD gives its defaults to the old name only, and what is inside may rely on those that declare namespaces.
    for (const attribute of tag.attributes) {
      attribute.changed ||= attribute.start === Offset.None && declaredPrefix(attribute.name) !== undefined;
    }
    return this;
  }

  before(...content: XmlContent[]): this {
    const insertions = this.#insertions();
    insertions.before = withItem(insertions.before, content);
    return this;
  }

  after(...content: XmlContent[]): this {
    const insertions = this.#insertions();
    insertions.after = withItem(insertions.after, content, "unshift");
    return this;
  }

  prepend(...content: XmlContent[]): this {
    const insertions = this.#insertions();
    if (content.some(isSomething)) insertions.first = withItem(insertions.first, content, "unshift");
    return this;
  }

  append(...content: XmlContent[]): this {
    const insertions = this.#insertions();
    if (content.some(isSomething)) insertions.last = withItem(insertions.last, content);
    return this;
  }

  setText(text: XmlValue): this {
    const value = valueText(text, this.#fail);
    const insertions = this.#insertions();
    insertions.emptied = true;
    insertions.first = value ? [value] : [];
    insertions.last = [];
    return this;
  }

  replace(...content: XmlContent[]): this {
    this.#insertions().replacement = content;
    return this;
  }

  remove(): this {
    return this.replace();
  }

  update(changes: unknown): this {
    this.#updates?.update(this.#editable(), changes);
    return this;
  }

  #editable(): Tag {
    const tag = this.#tag;
    if (!tag.pending) {
      throw new TypeError(`<${tag.name}> cannot be changed after its handler has ended. Await the handler's own work`);
    }
    if (tag.implied) {
      tag.fail("invalid-entity", `<${tag.name}> comes from an entity, so the document has no tag of it to change`);
    }
    return tag;
  }

  #insertions(): Insertions {
    const tag = this.#editable();
    tag.insertions ??= new Insertions();
    return tag.insertions;
  }
}

function isSomething(content: XmlContent): boolean {
  return content !== undefined && content !== null && content !== "";
}

function find({ attributes }: Tag, name: string): Attribute | undefined {
  for (const attribute of attributes) if (attribute.name === name) return attribute;
  return undefined;
}

function add(tag: Tag, name: string, prefix: string): Attribute {
  const attribute: Attribute = {
    name,
    prefix,
    value: undefined,
    entity: undefined,
    changed: false,
    start: Offset.None,
    valueStart: Offset.None,
    valueEnd: Offset.None,
    singleQuoted: false,
  };
  tag.attributes = withItem(tag.attributes, attribute);
  return attribute;
}

function change(tag: Tag, attribute: Attribute, value: string | undefined): void {
  const prefix = declaredPrefix(attribute.name);
  const fault = prefix !== undefined && value !== undefined && bindingFault(prefix, value);
  if (fault) tag.fail("invalid-namespace", fault);
  attribute.value = value;
  attribute.entity = undefined;
  attribute.changed = true;
  tag.retagged = true;
  if (prefix === undefined) return;
  // A prefix that is new here cannot be in use inside.
  tag.rebinds ||= prefix !== "" && tag.lookup(prefix) !== undefined;
  tag.readBindings();
}
