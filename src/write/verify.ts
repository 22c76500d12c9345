// XML text that is written as it is given is first put to the parser, which alone knows the grammar.
import { XmlSyntaxError } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import { isNcName } from "../common/grammar.ts";
import { EventBuilder } from "../events/from-tokens.ts";
import type { ParseOptions } from "../scan/options.ts";
import { Scanner } from "../scan/scanner.ts";
import type { Fail } from "./fail.ts";
import type { Converter } from "./iterables.ts";
import type { Scope } from "./scope.ts";
import { describe } from "./values.ts";

const MOST_REMEMBERED = 4096;

/** Turns the chunks of a document into its events. */
export class DocumentReader implements Converter {
  private readonly scanner: Scanner;
  private readonly builder = new EventBuilder();

  constructor(options: ParseOptions = {}) {
    this.scanner = new Scanner(options);
  }

  *push(chunk: unknown): Iterable<XmlEvent[]> {
    if (typeof chunk !== "string" && !(chunk instanceof Uint8Array)) {
      throw new TypeError(`Expected more bytes of a document, found ${describe(chunk)}`);
    }
    this.scanner.push(chunk);
    yield* this.batches();
  }

  *end(): Iterable<XmlEvent[]> {
    this.scanner.finish();
    yield* this.batches();
  }

  private *batches(): Iterable<XmlEvent[]> {
    const { scanner, builder } = this;
    while (scanner.step()) {
      builder.consume(scanner.tokens);
      yield builder.out.splice(0);
    }
  }
}

/** The events of `xml`. A fault in it is reported as one in `what`. */
export function parse(xml: string, what: string, fail: Fail): XmlEvent[] {
  const reader = new DocumentReader({ limits: { depth: Infinity, attributes: Infinity, tokenBytes: Infinity } });
  try {
    return [...reader.push(xml), ...reader.end()].flat();
  } catch (error) {
    if (!(error instanceof XmlSyntaxError)) throw error;
    // The parser's advice is about options that a writer does not have.
    return fail(
      error.code,
      `In ${what}: ${error.reason.replace(/\. (The option parser|Pass the DTD|If more is).*/, "")}`,
    );
  }
}

/** The events of `xml` as the content of an element in `scope`. Its top-level elements have a depth of 1. */
export function parseContent(xml: string, scope: Scope, fail: Fail): XmlEvent[] {
  let declarations = "";
  for (const prefix of new Set(["", ...(xml.match(/(?<=[< \t\r\n])[^< \t\r\n:]+(?=:)/g) ?? [])])) {
    const value = scope.lookup(prefix)?.replace(/[&<"\t\r\n]/g, (character) => `&#${character.charCodeAt(0)};`);
    if (value) declarations += ` xmlns${prefix && ":"}${prefix}="${value}"`;
  }
  return parse(`<raw${declarations}>${xml}</raw>`, "raw()", fail).slice(1, -1);
}

/** Whether content has text outside its elements. */
export function hasOwnText(events: XmlEvent[]): boolean {
  let depth = 0;
  return events.some(({ type }) => {
    if (type === "open" || type === "close") depth += type === "open" ? 1 : -1;
    return depth === 0 && (type === "text" || type === "cdata");
  });
}

/** The declaration and DOCTYPE that have been written, which decide what entities may be referred to. */
export class Prolog {
  declaration = "";
  private doctype = "";
  private readonly allowed = new Set<string>();
  private readonly fail: Fail;

  constructor(fail: Fail) {
    this.fail = fail;
  }

  setDoctype(markup: string): void {
    parse(`${this.declaration}${markup}<_/>`, "the DOCTYPE", this.fail);
    this.doctype = markup;
  }

  checkReference(name: string, inAttribute: boolean): void {
    const probe = inAttribute ? `<_ _="&${name};"/>` : `<_>&${name};</_>`;
    if (this.allowed.has(probe)) return;
    const refuse = (): never => {
      const reason = `The output has no DTD that lets it refer to the entity ${describe(name)}`;
      return this.fail("unresolved-entity", `${reason}. Give it to the parser with the dtd or entities option`);
    };
    if (typeof name !== "string" || !isNcName(name)) refuse();
    parse(this.declaration + this.doctype + probe, "a reference", refuse);
    if (this.allowed.size === MOST_REMEMBERED) this.allowed.clear();
    this.allowed.add(probe);
  }
}
