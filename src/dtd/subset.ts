import { clip } from "../common/errors.ts";
import type { DoctypeEvent } from "../common/event-types.ts";
import { NCNAME, normalizeLineEnds } from "../common/grammar.ts";
import { Cursor } from "./cursor.ts";
import { type Declaring, externalId, markupDecl } from "./declarations.ts";
import type { Dtd, Entity } from "./dtd.ts";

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
  read(outer: Cursor): void {
    const cursors = [outer];
    for (;;) {
      const c = cursors.at(-1) as Cursor;
      c.space();
      if (c === outer && (this.external ? c.at === c.text.length : c.text[c.at] === "]")) break;
      if (c !== outer && c.at === c.text.length) {
        cursors.pop();
        this.dtd.active.pop();
      } else if (c.take("%")) {
        const entity = this.parameter(c.plainName());
        c.need(";");
        if (entity) cursors.push(new Cursor(entity.text as string, c.host));
      } else this.markup(c);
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
      const c = new Cursor(literal, dtd.host);
      c.at = found.index;
      if (isParameter) {
        if (!this.external) c.expected('no "%" in an entity value');
        c.at++;
        value += this.include(c.plainName(), (text) => this.entityValue(text)) ?? "";
        c.need(";");
      } else {
        const { length, name, char } = dtd.readReference(literal, c.at);
        value += name ? `&${name};` : char;
        c.at += length;
      }
      from = special.lastIndex = c.at;
    }
    return value + literal.slice(from);
  }

  private markup(c: Cursor): void {
    if (c.take("<!--")) {
      c.until("--");
      c.need(">", 'no "--" inside a comment');
    } else if (c.take("<?")) {
      const target = c.plainName();
      if (/^xml$/i.test(target) && !(this.external && c.at === "<?xml".length)) c.expected("no XML declaration");
      if (c.take("?>")) return;
      c.needSpace();
      c.until("?>");
    } else if (!this.external) markupDecl(c, this);
    else if (c.take("<![")) this.conditionalSect(c);
    else if (this.sections > 0 && c.take("]]>")) this.sections--;
    else {
      const start = c.at;
      while (c.take(/[^"'>]+|"[^"]*"|'[^']*'/y));
      c.need(">");
      const declaration = this.expand(c.text.slice(start, c.at));
      if (declaration !== undefined) markupDecl(new Cursor(declaration, c.host), this);
    }
  }

  /** https://www.w3.org/TR/xml/#NT-conditionalSect */
  private conditionalSect(c: Cursor): void {
    const keyword = this.expand(c.until("["))?.trim() ?? "IGNORE";
    if (keyword === "INCLUDE") this.sections++;
    else if (keyword !== "IGNORE") c.expected("a section marked INCLUDE or IGNORE");
    else for (let depth = 1; depth > 0; ) depth += c.until("]]>").split("<![").length - 2;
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

/** https://www.w3.org/TR/xml/#NT-doctypedecl. On a fault, the cursor is left at its place. */
export function doctypeDecl(c: Cursor, dtd: Dtd): DoctypeEvent {
  c.need("<!DOCTYPE");
  c.needSpace();
  const event: DoctypeEvent = { type: "doctype", name: c.qualifiedName() };
  if (c.space() && !"[>".includes(c.text[c.at])) {
    Object.assign(event, externalId(c));
    dtd.partial = true;
    c.space();
  }
  if (c.take("[")) {
    const start = c.at;
    new Subset(dtd, false).read(c);
    event.internalSubset = normalizeLineEnds(c.text.slice(start, c.at++));
    c.space();
  }
  c.need(">");
  return event;
}

/** Reads the text of the `dtd` option. */
export function extSubset(text: string, dtd: Dtd): void {
  const { partial } = dtd;
  new Subset(dtd, true).read(new Cursor(normalizeLineEnds(text.replace(/^\uFEFF/, "")), dtd.host));
  dtd.partial = partial;
}
