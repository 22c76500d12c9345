import { NOWHERE, type Place, quote, XmlError } from "../common/errors.ts";
import type { DeclarationEvent, DoctypeEvent, OpenEvent, XmlEvent } from "../common/event-types.ts";
import { declaredPrefix, isBlank } from "../common/grammar.ts";
import type { XmlNode } from "../events/node.ts";
import type { ByteBuffer } from "./buffer.ts";
import { Context, Escaper, Mark, type Repertoire } from "./escaper.ts";
import type { Fail } from "./fail.ts";
import { mendCharacters } from "./invalid-characters.ts";
import { Layout } from "./layout.ts";
import { commentMarkup, declarationMarkup, doctypeMarkup, instructionMarkup } from "./markup.ts";
import { checkName, type Name } from "./names.ts";
import { checkOptions, type WriteOptions } from "./options.ts";
import { type Resolve, Scope } from "./scope.ts";
import { StartTag } from "./start-tag.ts";
import { describe, valueText } from "./values.ts";
import { hasOwnText, Prolog, parse, parseContent } from "./verify.ts";

/** How far the top level of the output has come. */
const enum Reached {
  Nothing,
  Prolog,
  AfterDoctype,
  AfterRoot,
}

/** Where the output goes: the document that a fragment is written into, and the encoding that it will have. */
export interface Surroundings {
  resolve?: Resolve;
  repertoire?: Repertoire;
  /** What a declaration calls the final encoding. Default UTF-8. */
  encodingName?: string;
  /** Where in the surrounding document the content goes, for errors. */
  place?: () => Place;
  /** Whether the surrounding document's DTD may give `xmlns` attributes by default. */
  defaultsNamespaces?: boolean;
  /** Whether the document is one of several back to back, so that another root may follow. */
  manyRoots?: boolean;
}

const NONE = -1;
const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });

/**
 * The writer's synchronous core: calls in, well-formed UTF-8 out. Give it events, call `end()`, and collect the output
 * with `take()` or `takeText()` at any time. After a call has thrown, `abort()` releases all that came before it.
 */
export class Serializer {
  readonly fail: Fail = (code, reason) => {
    const place = this.surroundings.place?.() ?? NOWHERE;
    const path = place.path + this.names.map((name) => `/${name.text}`).join("");
    throw new XmlError(code, reason, { ...place, path: path || "/" });
  };
  readonly layout: Layout | undefined;
  private readonly options: WriteOptions;
  private readonly surroundings: Surroundings;
  private readonly out: Escaper;
  private readonly scope: Scope;
  private readonly tag: StartTag;
  private readonly prolog = new Prolog(this.fail);
  private readonly textContext: Context;
  private readonly names: Name[] = [];
  private reached = Reached.Nothing;
  /** Whether the last start tag lacks its `>`, since it may yet become `/>`. */
  private tagIsOpen = false;
  /** The position of the construct being written, to go back to if it proves bad. */
  private unfinished = NONE;
  private ended = false;
  /** What the layout held back at the last `take()`. */
  private held = 0;

  constructor(options: WriteOptions = {}, surroundings: Surroundings = {}) {
    checkOptions(options);
    this.options = options;
    this.surroundings = surroundings;
    this.out = new Escaper(this.fail, surroundings.repertoire);
    this.scope = new Scope(surroundings.resolve);
    this.tag = new StartTag(this.out, this.scope, this.fail);
    this.tag.keepsDeclarations = surroundings.defaultsNamespaces ?? false;
    this.textContext = options.escapeNewlines ? Context.OneLineText : Context.Text;
    const { indent, newline = "\n", fragment = false } = options;
    this.layout = indent ? new Layout(this.out, indent, newline, fragment) : undefined;
    if (options.bom) this.out.string("\uFEFF", Context.Markup);
  }

  /** How many elements are open. */
  get depth(): number {
    return this.names.length;
  }

  get hasRoot(): boolean {
    return this.reached === Reached.AfterRoot;
  }

  /** About how many bytes have been written since the last `take()`. */
  get size(): number {
    return this.out.length - this.held;
  }

  event(event: XmlEvent): void {
    if (event.type === "open") this.openEvent(event);
    else if (event.type === "close") this.closeNamed(event.name);
    else if (event.type === "text") this.text(valueText(event.text, this.fail));
    else if (event.type === "cdata") this.cdata(this.mend(valueText(event.text, this.fail)));
    else if (event.type === "comment") this.markup(commentMarkup(this.literal(event.text), this.fail));
    else if (event.type === "instruction") {
      this.markup(instructionMarkup(event.target, this.literal(event.text ?? ""), this.fail));
    } else if (event.type === "entity") this.entity(event.name);
    else if (event.type === "declaration") this.declaration(event);
    else if (event.type === "doctype") this.doctype(event);
    else this.fail("invalid-value", `Expected text, a node or an event, found ${describe(event)}. See fromObject()`);
  }

  /** Writes a node's start tag. */
  open({ name, namespace, attributes = {} }: XmlNode): void {
    const element = this.beginElement(name);
    for (const key of Object.keys(attributes)) {
      const value: unknown = attributes[key];
      if (value !== undefined && value !== null) this.tag.attribute(key, this.attributeValue(key, value));
    }
    this.finishElement(element, namespace);
    if (this.layout && attributes["xml:space"] === "preserve") this.layout.keep();
  }

  /** Ends the innermost element. */
  close(): void {
    const { out, names } = this;
    const { selfClosing } = this.options;
    this.layout?.close();
    if (this.tagIsOpen && selfClosing !== "never") {
      out.ascii(selfClosing === "spaced" ? " />" : "/>");
      this.tagIsOpen = false;
    } else {
      this.finishTag();
      out.name(Mark.LessThanSlash, names[names.length - 1], Mark.GreaterThan);
    }
    names.pop();
    this.scope.leave(names.length);
  }

  text(given: string): void {
    const text = this.mend(given);
    if (text === "") return;
    const outside = this.isOutsideRoot();
    if (outside && !isBlank(text)) this.failOutsideRoot(`the text ${quote(text)}`);
    this.begin();
    if (outside && this.layout) return;
    this.layout?.text(text);
    this.write(text, outside ? Context.Markup : this.textContext);
  }

  /** Writes XML text as it is, once it has been checked. */
  raw(given: string): void {
    const xml = this.mend(given);
    const events = parseContent(xml, this.scope, this.fail);
    if (events.length === 0) return;
    if (!this.out.canEncode(xml)) {
      for (const event of events) this.event(event);
      return;
    }
    if (this.isOutsideRoot()) {
      const root = events.find((event) => event.type === "open");
      parse(root ? ` ${xml}` : ` ${xml}<_/>`, "raw()", this.fail);
      this.begin();
      if (root) this.beginRoot(root.name);
    } else this.begin();
    if (this.layout && hasOwnText(events)) this.layout.keep();
    // The output so far may end with "]]", and the next text may start with a line feed. Neither may join with the XML.
    this.markup(xml.replace(/^(\]?)>/, "$1&gt;").replace(/\r$/, "\n"));
  }

  /** Notes that a root element starts here. */
  beginRoot(name: string): void {
    if (this.hasRoot && !this.surroundings.manyRoots) this.failOutsideRoot(`a second root, <${name}>,`);
    this.reached = Reached.AfterRoot;
  }

  checkClosed(): void {
    if (this.depth > 0) this.fail("unexpected-end", `The content ended with <${this.names.at(-1)?.text}> still open`);
  }

  /** Checks that the output is complete. */
  end(): void {
    this.checkClosed();
    if (this.options.fragment) this.begin();
    else if (!this.hasRoot) {
      this.fail("empty-input", "A document needs a root element. The fragment option allows any content");
    }
    this.ended = true;
  }

  /** Stops after an error: drops the construct that failed, and lets `take()` have all before it. */
  abort(): void {
    if (this.unfinished !== NONE) this.out.length = this.unfinished;
    this.unfinished = NONE;
    this.finishTag();
    this.ended = true;
  }

  /** Removes the output so far, but for what `indent` has yet to decide on. */
  take(): Uint8Array<ArrayBuffer> {
    return this.settle().take();
  }

  /** `take()` without a copy. The bytes are valid until the next call. */
  borrow(): Uint8Array {
    const ready = this.settle();
    const bytes = ready.bytes.subarray(0, ready.length);
    ready.drop(ready.length);
    return bytes;
  }

  /** `take()`, as a string. */
  takeText(): string {
    return decoder.decode(this.borrow());
  }

  private mend(text: string): string {
    return mendCharacters(text, this.options.invalidCharacters);
  }

  /** A namespace is a name, and is never mended: it would then be another one. */
  private attributeValue(name: string, value: unknown): string {
    const text = valueText(value, this.fail);
    return this.options.invalidCharacters && declaredPrefix(name) === undefined ? this.mend(text) : text;
  }

  /** The text of a comment or an instruction, where no reference can stand for U+FFFD if the encoding lacks it. */
  private literal(value: unknown): string {
    const replacement = this.surroundings.repertoire ? "?" : undefined;
    return mendCharacters(valueText(value, this.fail), this.options.invalidCharacters, replacement);
  }

  private settle(): ByteBuffer {
    if (!this.layout) return this.out;
    const ready = this.layout.settle(this.ended);
    this.held = this.out.length;
    return ready;
  }

  private openEvent({ name, namespace, attributes = [], selfClosing }: OpenEvent): void {
    const element = this.beginElement(name);
    const seen = attributes.length > 1 ? new Set<string>() : undefined;
    let preserves = false;
    for (const { name, value, namespace, entity } of attributes) {
      if (seen?.has(name)) this.fail("duplicate-attribute", `The attribute ${quote(name)} is repeated`);
      seen?.add(name);
      if (entity !== undefined) this.prolog.checkReference(entity, true);
      this.tag.attribute(name, this.attributeValue(name, value), namespace, entity);
      preserves ||= name === "xml:space" && value === "preserve";
    }
    this.finishElement(element, namespace);
    if (preserves) this.layout?.keep();
    if (selfClosing === false && !this.options.selfClosing) this.finishTag();
  }

  private beginElement(text: string): Name {
    this.begin();
    const name = checkName(text, this.fail);
    if (this.isOutsideRoot()) this.beginRoot(text);
    this.layout?.child();
    this.unfinished = this.out.length;
    this.tag.begin(name, this.depth);
    return name;
  }

  private finishElement(name: Name, namespace: string | undefined): void {
    this.tag.finish(name, namespace ?? undefined);
    this.names.push(name);
    this.layout?.open();
    this.tagIsOpen = true;
    this.unfinished = NONE;
  }

  private closeNamed(name: string): void {
    const open = this.names.at(-1)?.text;
    if (open === undefined || open !== name) {
      this.fail("mismatched-tag", `Expected ${open ? `the close of <${open}>` : "no close event"}, found </${name}>`);
    }
    this.close();
  }

  private cdata(text: string): void {
    this.beginCharacters("a CDATA section");
    this.write(`<![CDATA[${text.replaceAll("]]>", "]]]]><![CDATA[>")}]]>`, Context.Cdata);
  }

  private entity(name: string): void {
    this.prolog.checkReference(name, false);
    this.beginCharacters(`the reference &${name};`);
    this.write(`&${name};`, Context.Markup);
  }

  private declaration(event: DeclarationEvent): void {
    if (this.options.declaration === false) return;
    if (this.reached !== Reached.Nothing) this.fail("misplaced-declaration", "An XML declaration must come first");
    this.reached = Reached.Prolog;
    // The declaration names the encoding that is written, and not the one that was read.
    const isNamed = this.options.declaration || event.encoding !== undefined;
    const encoding = isNamed ? (this.surroundings.encodingName ?? "UTF-8") : undefined;
    const markup = declarationMarkup({ ...event, encoding }, this.fail);
    this.prolog.declaration = markup;
    this.markup(markup);
  }

  private doctype(event: DoctypeEvent): void {
    if (this.reached > Reached.Prolog || this.options.fragment) {
      this.fail("invalid-doctype", "A DOCTYPE can come only once, before the root element of a document");
    }
    const markup = doctypeMarkup(event, this.fail);
    this.begin();
    this.prolog.setDoctype(markup);
    this.markup(markup);
    this.reached = Reached.AfterDoctype;
    this.tag.keepsDeclarations = markup.includes("xmlns");
  }

  private markup(markup: string): void {
    this.begin();
    this.layout?.child();
    this.write(markup, Context.Markup);
  }

  private write(text: string, context: Context): void {
    this.unfinished = this.out.length;
    this.out.string(text, context);
    this.unfinished = NONE;
  }

  private beginCharacters(what: string): void {
    if (this.isOutsideRoot()) this.failOutsideRoot(what);
    this.begin();
    this.layout?.keep();
  }

  /** Writes what must come before any further content. */
  private begin(): void {
    if (this.reached !== Reached.Nothing) this.finishTag();
    else if (this.options.declaration) this.declaration({ type: "declaration", version: "1.0" });
    else this.reached = Reached.Prolog;
  }

  private finishTag(): void {
    if (this.tagIsOpen) this.out.byte(Mark.GreaterThan);
    this.tagIsOpen = false;
  }

  private isOutsideRoot(): boolean {
    return this.names.length === 0 && !this.options.fragment;
  }

  private failOutsideRoot(what: string): never {
    this.fail("outside-root", `Found ${what} outside the root element. The fragment option allows any content`);
  }
}
