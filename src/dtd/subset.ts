import { clip } from "../common/errors.ts";
import type { DoctypeEvent } from "../common/event-types.ts";
import { NCNAME, normalizeLineEnds } from "../common/grammar.ts";
import { type Declaring, externalId, markupDecl } from "./declarations.ts";
import type { Dtd, Entity } from "./dtd.ts";
import { DtdReader } from "./reader.ts";

const LITERAL_OR_REFERENCE = new RegExp(`"[^"]*"|'[^']*'|%(${NCNAME});`, "g");

/** Reads a list of declarations, with the parameter entities among them, into a `Dtd`. */
class Subset implements Declaring {
  applies = true;
  /** INCLUDE sections that are open. */
  private sections = 0;

  constructor(
    readonly dtd: Dtd,
    /** An external subset may have conditional sections, and parameter entities inside declarations. */
    private readonly external: boolean,
  ) {}

  /** https://www.w3.org/TR/xml/#NT-intSubset, up to its "]", or https://www.w3.org/TR/xml/#NT-extSubset */
  read(outer: DtdReader): void {
    const readers = [outer];
    for (;;) {
      const reader = readers.at(-1) as DtdReader;
      reader.space();
      if (reader === outer && (this.external ? reader.at === reader.text.length : reader.text[reader.at] === "]"))
        break;
      if (reader !== outer && reader.at === reader.text.length) {
        readers.pop();
        this.dtd.active.pop();
      } else if (reader.take("%")) {
        const entity = this.parameter(reader.plainName());
        reader.need(";");
        if (entity) readers.push(new DtdReader(entity.text as string, reader.host));
      } else this.markup(reader);
    }
    if (this.sections > 0) outer.expected('"]]>"');
  }

  entityValue(literal: string): string {
    const { dtd } = this;
    const special = /[&%]/g;
    let value = "";
    let from = 0;
    for (let found = special.exec(literal); found; found = special.exec(literal)) {
      value += literal.slice(from, found.index);
      const isParameter = found[0] === "%";
      const reader = new DtdReader(literal, dtd.host);
      reader.at = found.index;
      if (isParameter) {
        if (!this.external) reader.expected('no "%" in an entity value');
        reader.at++;
        value += this.include(reader.plainName(), (text) => this.entityValue(text)) ?? "";
        reader.need(";");
      } else {
        const { length, name, char } = dtd.readReference(literal, reader.at);
        value += name ? `&${name};` : char;
        reader.at += length;
      }
      from = special.lastIndex = reader.at;
    }
    return value + literal.slice(from);
  }

  private markup(reader: DtdReader): void {
    if (reader.take("<!--")) {
      reader.until("--");
      reader.need(">", 'no "--" inside a comment');
    } else if (reader.take("<?")) {
      const target = reader.plainName();
      if (/^xml$/i.test(target) && !(this.external && reader.at === "<?xml".length))
        reader.expected("no XML declaration");
      if (reader.take("?>")) return;
      reader.needSpace();
      reader.until("?>");
    } else if (!this.external) markupDecl(reader, this);
    else if (reader.take("<![")) this.conditionalSect(reader);
    else if (this.sections > 0 && reader.take("]]>")) this.sections--;
    else {
      const start = reader.at;
      while (reader.take(/[^"'>]+|"[^"]*"|'[^']*'/y));
      reader.need(">");
      const declaration = this.expand(reader.text.slice(start, reader.at));
      if (declaration !== undefined) markupDecl(new DtdReader(declaration, reader.host), this);
    }
  }

  /** https://www.w3.org/TR/xml/#NT-conditionalSect */
  private conditionalSect(reader: DtdReader): void {
    const keyword = this.expand(reader.until("["))?.trim() ?? "IGNORE";
    if (keyword === "INCLUDE") this.sections++;
    else if (keyword !== "IGNORE") reader.expected("a section marked INCLUDE or IGNORE");
    else for (let depth = 1; depth > 0; ) depth += reader.until("]]>").split("<![").length - 2;
  }

  /** Replaces the parameter entities outside literals. Undefined if one of them is not at hand. */
  private expand(text: string): string | undefined {
    let whole = true;
    const expanded = text.replace(LITERAL_OR_REFERENCE, (match, name?: string) => {
      const included = name ? this.include(name, (inner) => this.expand(inner)) : match;
      whole &&= included !== undefined;
      return name ? ` ${included} ` : match;
    });
    return whole ? expanded : undefined;
  }

  private include(name: string, read: (text: string) => string | undefined): string | undefined {
    const entity = this.parameter(name);
    if (!entity) return undefined;
    const result = read(entity.text as string);
    this.dtd.active.pop();
    return result;
  }

  /** Enters a parameter entity, if its text is at hand: https://www.w3.org/TR/xml/#proc-types */
  private parameter(name: string): Entity | undefined {
    const { dtd } = this;
    const entity = dtd.parameter.get(name);
    dtd.partial = true;
    if (entity?.text !== undefined) {
      dtd.enter(entity);
      return entity;
    }
    if (!entity && dtd.standalone) dtd.host.fail("undeclared-entity", `The entity %${clip(name)}; is not declared`);
    // The caller supplied an external subset in order to have its declarations used.
    this.applies &&= dtd.standalone || this.external;
    return undefined;
  }
}

/** https://www.w3.org/TR/xml/#NT-doctypedecl. On a fault, the reader is left at its place. */
export function doctypeDecl(reader: DtdReader, dtd: Dtd): DoctypeEvent {
  reader.need("<!DOCTYPE");
  reader.needSpace();
  const event: DoctypeEvent = { type: "doctype", name: reader.qualifiedName() };
  if (reader.space() && !"[>".includes(reader.text[reader.at])) {
    Object.assign(event, externalId(reader));
    dtd.partial = true;
    reader.space();
  }
  if (reader.take("[")) {
    const start = reader.at;
    new Subset(dtd, false).read(reader);
    event.internalSubset = normalizeLineEnds(reader.text.slice(start, reader.at++));
    reader.space();
  }
  reader.need(">");
  return event;
}

/** Reads the text of the `dtd` option. */
export function extSubset(text: string, dtd: Dtd): void {
  const { partial } = dtd;
  new Subset(dtd, true).read(new DtdReader(normalizeLineEnds(text.replace(/^\uFEFF/, "")), dtd.host));
  dtd.partial = partial;
}
