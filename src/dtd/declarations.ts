// The four kinds of markup declaration. Each function starts after its keyword and white space, and stops before ">".
import { NAME_CHAR } from "../common/grammar.ts";
import { type AttributeList, type AttributeValue, collapseSpaces, type Dtd } from "./dtd.ts";
import type { DtdReader } from "./reader.ts";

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
export function externalId(reader: DtdReader, inNotation = false): { publicId?: string; systemId?: string } {
  const keyword = reader.need(/SYSTEM|PUBLIC/y, "SYSTEM or PUBLIC");
  reader.needSpace();
  const first = reader.literal();
  if (keyword === "SYSTEM") return { systemId: first };
  if (!PUBLIC_ID.test(first)) reader.host.fail("invalid-doctype", "A public id holds a character that it may not");
  const spaced = reader.space();
  if (inNotation && !reader.atLiteral) return { publicId: first };
  if (!spaced) reader.expected("white space and a system id");
  return { publicId: first, systemId: reader.literal() };
}

/** The rest of `( item | item )`, after its first item. Returns whether there were more. */
function alternatives(reader: DtdReader, item: () => unknown): boolean {
  let more = false;
  for (reader.space(); reader.take("|"); reader.space()) {
    reader.space();
    item();
    more = true;
  }
  reader.need(")");
  return more;
}

/** https://www.w3.org/TR/xml/#NT-children, after the first "(". Groups nest without recursion. */
function children(reader: DtdReader): void {
  const separators = [""];
  while (separators.length > 0) {
    reader.space();
    if (reader.take("(")) {
      separators.push("");
      continue;
    }
    reader.qualifiedName();
    for (reader.take(OCCURRENCE); separators.length > 0; reader.take(OCCURRENCE)) {
      reader.space();
      const separator = separators.pop();
      if (reader.take(")")) continue;
      separators.push(reader.need(separator || /[|,]/y, `")" or "${separator || ","}"`));
      break;
    }
  }
}

/** https://www.w3.org/TR/xml/#NT-elementdecl */
function elementDecl(reader: DtdReader): void {
  reader.qualifiedName();
  reader.needSpace();
  if (reader.need(/EMPTY|ANY|\(/y, 'EMPTY, ANY or "("') !== "(") return;
  reader.space();
  if (!reader.take("#PCDATA")) children(reader);
  else if (alternatives(reader, () => reader.qualifiedName())) reader.need("*");
  else reader.take("*");
}

/** https://www.w3.org/TR/xml/#NT-AttType. Returns whether the type is other than CDATA. */
function attType(reader: DtdReader): boolean {
  const keyword = reader.take(/CDATA|ID(REFS?)?|ENTIT(Y|IES)|NMTOKENS?|NOTATION/y);
  if (keyword && keyword !== "NOTATION") return keyword !== "CDATA";
  const item = (): string => (keyword ? reader.plainName() : reader.need(NMTOKEN, "a name"));
  if (keyword) reader.needSpace();
  reader.need("(", "an attribute type");
  reader.space();
  item();
  alternatives(reader, item);
  return true;
}

/** https://www.w3.org/TR/xml/#NT-AttlistDecl */
function attlistDecl(reader: DtdReader, { dtd, applies }: Declaring): void {
  const element = reader.qualifiedName();
  while (reader.space() && reader.text[reader.at] !== ">") {
    const name = reader.qualifiedName();
    reader.needSpace();
    const tokenized = attType(reader);
    reader.needSpace();
    let fallback: AttributeValue | undefined;
    if (!reader.take(/#REQUIRED|#IMPLIED/y)) {
      if (reader.take("#FIXED")) reader.needSpace();
      fallback = dtd.attributeValue(reader.literal());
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
function entityDecl(reader: DtdReader, into: Declaring): void {
  const isParameter = reader.take("%") !== undefined;
  if (isParameter) reader.needSpace();
  const name = reader.plainName();
  reader.needSpace();
  let text: string | undefined;
  let unparsed = false;
  if (reader.atLiteral) text = into.entityValue(reader.literal());
  else {
    externalId(reader);
    if (reader.space() && !isParameter && reader.take("NDATA")) {
      reader.needSpace();
      reader.plainName();
      unparsed = true;
    }
  }
  const table = isParameter ? into.dtd.parameter : into.dtd.general;
  if (into.applies && !table.has(name)) table.set(name, { name, text, unparsed, plain: !/[<&]|]]>/.test(text ?? "") });
}

/** https://www.w3.org/TR/xml/#NT-NotationDecl */
function notationDecl(reader: DtdReader): void {
  reader.plainName();
  reader.needSpace();
  externalId(reader, true);
}

/** https://www.w3.org/TR/xml/#NT-markupdecl, from its "<!" to its ">". */
export function markupDecl(reader: DtdReader, into: Declaring): void {
  const keyword = reader.need(/<!(ELEMENT|ATTLIST|ENTITY|NOTATION)/y, "a declaration");
  reader.needSpace();
  if (keyword === "<!ELEMENT") elementDecl(reader);
  else if (keyword === "<!ATTLIST") attlistDecl(reader, into);
  else if (keyword === "<!ENTITY") entityDecl(reader, into);
  else notationDecl(reader);
  reader.space();
  reader.need(">");
}
