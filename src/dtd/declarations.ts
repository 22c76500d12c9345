// The four kinds of markup declaration. Each function starts after its keyword and white space, and stops before ">".
import { NAME_CHAR } from "../common/grammar.ts";
import type { Cursor } from "./cursor.ts";
import { type AttributeList, type AttributeValue, collapseSpaces, type Dtd } from "./dtd.ts";

const NMTOKEN = new RegExp(`[:${NAME_CHAR}]+`, "y");
const PUBLIC_ID = /^[ \r\na-zA-Z\d\-'()+,./:=?;!*#@$_%]*$/;
const OCCURRENCE = /[?*+]/y;

/** What a declaration is read into. */
export interface Declaring {
  readonly dtd: Dtd;
  /** False after a parameter entity that was not read, since it may have declared the same names first. */
  readonly applies: boolean;
  /** The replacement text for an entity's literal value. */
  entityValue(literal: string): string;
}

/** https://www.w3.org/TR/xml/#NT-ExternalID. A notation may have the public id alone. */
export function externalId(c: Cursor, inNotation = false): { publicId?: string; systemId?: string } {
  const keyword = c.need(/SYSTEM|PUBLIC/y, "SYSTEM or PUBLIC");
  c.needSpace();
  const first = c.literal();
  if (keyword === "SYSTEM") return { systemId: first };
  if (!PUBLIC_ID.test(first)) c.host.fail("invalid-doctype", "A public id holds a character that it may not");
  const spaced = c.space();
  if (inNotation && !c.atLiteral) return { publicId: first };
  if (!spaced) c.expected("white space and a system id");
  return { publicId: first, systemId: c.literal() };
}

/** The rest of `( item | item )`, after its first item. Returns whether there were more. */
function alternatives(c: Cursor, item: () => unknown): boolean {
  let more = false;
  for (c.space(); c.take("|"); c.space()) {
    c.space();
    item();
    more = true;
  }
  c.need(")");
  return more;
}

/** https://www.w3.org/TR/xml/#NT-children, after the first "(". Groups nest without recursion. */
function children(c: Cursor): void {
  const separators = [""];
  while (separators.length > 0) {
    c.space();
    if (c.take("(")) {
      separators.push("");
      continue;
    }
    c.qualifiedName();
    for (c.take(OCCURRENCE); separators.length > 0; c.take(OCCURRENCE)) {
      c.space();
      const separator = separators.pop();
      if (c.take(")")) continue;
      separators.push(c.need(separator || /[|,]/y, `")" or "${separator || ","}"`));
      break;
    }
  }
}

/** https://www.w3.org/TR/xml/#NT-elementdecl */
function elementDecl(c: Cursor): void {
  c.qualifiedName();
  c.needSpace();
  if (c.need(/EMPTY|ANY|\(/y, 'EMPTY, ANY or "("') !== "(") return;
  c.space();
  if (!c.take("#PCDATA")) children(c);
  else if (alternatives(c, () => c.qualifiedName())) c.need("*");
  else c.take("*");
}

/** https://www.w3.org/TR/xml/#NT-AttType. Returns whether the type is other than CDATA. */
function attType(c: Cursor): boolean {
  const keyword = c.take(/CDATA|ID(REFS?)?|ENTIT(Y|IES)|NMTOKENS?|NOTATION/y);
  if (keyword && keyword !== "NOTATION") return keyword !== "CDATA";
  const item = (): string => (keyword ? c.plainName() : c.need(NMTOKEN, "a name"));
  if (keyword) c.needSpace();
  c.need("(", "an attribute type");
  c.space();
  item();
  alternatives(c, item);
  return true;
}

/** https://www.w3.org/TR/xml/#NT-AttlistDecl */
function attlistDecl(c: Cursor, { dtd, applies }: Declaring): void {
  const element = c.qualifiedName();
  while (c.space() && c.text[c.at] !== ">") {
    const name = c.qualifiedName();
    c.needSpace();
    const tokenized = attType(c);
    c.needSpace();
    let fallback: AttributeValue | undefined;
    if (!c.take(/#REQUIRED|#IMPLIED/y)) {
      if (c.take("#FIXED")) c.needSpace();
      fallback = dtd.attributeValue(c.literal());
      if (tokenized) fallback.value = collapseSpaces(fallback.value);
    }
    const list: AttributeList = dtd.attributes.get(element) ?? { definitions: new Map(), defaults: [], matters: false };
    if (!applies || list.definitions.has(name)) continue;
    dtd.attributes.set(element, list);
    list.definitions.set(name, { tokenized, fallback });
    if (fallback) list.defaults.push([name, fallback]);
    list.matters ||= tokenized || fallback !== undefined;
  }
}

/** https://www.w3.org/TR/xml/#NT-EntityDecl */
function entityDecl(c: Cursor, into: Declaring): void {
  const isParameter = c.take("%") !== undefined;
  if (isParameter) c.needSpace();
  const name = c.plainName();
  c.needSpace();
  let text: string | undefined;
  let unparsed = false;
  if (c.atLiteral) text = into.entityValue(c.literal());
  else {
    externalId(c);
    if (c.space() && !isParameter && c.take("NDATA")) {
      c.needSpace();
      c.plainName();
      unparsed = true;
    }
  }
  const table = isParameter ? into.dtd.parameter : into.dtd.general;
  if (into.applies && !table.has(name)) table.set(name, { name, text, unparsed, plain: !/[<&]|]]>/.test(text ?? "") });
}

/** https://www.w3.org/TR/xml/#NT-NotationDecl */
function notationDecl(c: Cursor): void {
  c.plainName();
  c.needSpace();
  externalId(c, true);
}

/** https://www.w3.org/TR/xml/#NT-markupdecl, from its "<!" to its ">". */
export function markupDecl(c: Cursor, into: Declaring): void {
  const keyword = c.need(/<!(ELEMENT|ATTLIST|ENTITY|NOTATION)/y, "a declaration");
  c.needSpace();
  if (keyword === "<!ELEMENT") elementDecl(c);
  else if (keyword === "<!ATTLIST") attlistDecl(c, into);
  else if (keyword === "<!ENTITY") entityDecl(c, into);
  else notationDecl(c);
  c.space();
  c.need(">");
}
