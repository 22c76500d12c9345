// Start and end tags that the strict parser has refused.
import { QuoteType } from "htmlparser2";
import { clip, quote } from "../common/errors.ts";
import { isQName, normalizeLineEnds } from "../common/grammar.ts";
import { BYTE_CLASS, Byte, ByteClass, skip } from "../decode/bytes.ts";
import { decodeEscaped } from "../decode/strings.ts";
import { collapseSpaces } from "../dtd/dtd.ts";
import { spellingEnd } from "../scan/names.ts";
import { startContent } from "../scan/prolog.ts";
import { Phase } from "../scan/state.ts";
import { close } from "../scan/tags.ts";
import { Flag } from "../scan/tokens.ts";
import { type Mended, mendCharacter, mendRange, soundLength } from "./characters.ts";
import { type Attribute, openElement } from "./elements.ts";
import { mendReference } from "./references.ts";
import type { Fault, LenientState } from "./state.ts";
import type { AttributeRanges, TagReader } from "./tag-reader.ts";

/** Opens the element for a tag that has been taken apart. False if its name is none that an element can have. */
export function mendStartTag(s: LenientState, start: number, tag: TagReader, fault: Fault): boolean {
  const name = mendRange(s, start + 1, start + tag.nameEnd, mendCharacter);
  if (!isElementName(name)) return false;
  if (tag.length > s.limits.tokenBytes) s.tooLong();
  if (tag.attributes.length > s.maxAttributes) s.tooManyAttributes();
  if (s.phase === Phase.Epilog && s.documents !== "multiple") {
    s.repair("outside-root", "Found another element after the root. It was read as one more root", start);
    s.phase = Phase.Prolog;
  }
  startContent(s);

  const attributes: Attribute[] = [];
  for (const ranges of tag.attributes) {
    const attribute = mendAttribute(s, start, ranges);
    if (attribute) attributes.push(attribute);
  }
  applyDtd(s, name, attributes, start);
  const end = start + tag.length;
  const open = openElement(s, { name, attributes, start, end }, (code, message, at) => s.repair(code, message, at));
  if (tag.selfClosing) {
    s.tokens.data[open] |= Flag.SelfClosing;
    close(s, Flag.SelfClosing | Flag.Implied, start, end);
  }
  if (!s.hasRepaired(fault.code)) s.repairFault(fault, "The tag was read as HTML would be");
  return true;
}

function isElementName(name: string): boolean {
  return isQName(name) && !name.startsWith("xmlns:");
}

function mendAttribute(s: LenientState, start: number, ranges: AttributeRanges): Attribute | undefined {
  const at = start + ranges.nameStart;
  const nameEnd = start + ranges.nameEnd;
  const name = mendRange(s, at, nameEnd, mendCharacter);
  const repair = (message: string, where: number): void =>
    s.repair("invalid-attribute", `The attribute ${quote(name)} ${message}`, where);
  if (!isQName(name)) {
    const code = skip(s.bytes, at, ByteClass.Name) === nameEnd ? "invalid-name" : "invalid-attribute";
    s.repair(code, `Expected an attribute's name, found ${quote(name)}. It was dropped`, at);
    return undefined;
  }
  const valueStart = start + ranges.valueStart;
  if (!(BYTE_CLASS[s.bytes[at - 1]] & ByteClass.Space)) repair("has no white space before it. It was kept", at);
  if (ranges.quote === QuoteType.NoValue) repair("has no value. It was given an empty one", valueStart);
  if (ranges.quote === QuoteType.Unquoted) repair("has no quotes. Its value was read up to a space", valueStart);
  const literal = mendRange(s, valueStart, start + ranges.valueEnd, mendInValue);
  if (literal.length < s.limits.tokenBytes && !/[&\t\n\r]/.test(literal))
    return { name, at, value: literal, entity: undefined };
  s.blame = valueStart;
  const { value, entity } = s.dtd.attributeValue(normalizeLineEnds(literal));
  s.blame = -1;
  return { name, at, value, entity };
}

/** Gives what a well-formed value would have at `at`. */
function mendInValue(s: LenientState, at: number): Mended | undefined {
  if (s.bytes[at] === Byte.Lt) {
    s.repair("invalid-attribute", 'An attribute value cannot hold "<". It was kept as text', at);
    return { text: "&lt;", next: at + 1 };
  }
  if (s.bytes[at] !== Byte.Amp) return mendCharacter(s, at, s.keepControls);
  const mended = mendReference(s, at);
  return mended && /[&<\t\n\r]/.test(mended.text)
    ? { text: `&#${mended.text.charCodeAt(0)};`, next: mended.next }
    : mended;
}

/** Normalises values by their declared types, and adds the defaults. */
function applyDtd(s: LenientState, element: string, attributes: Attribute[], at: number): void {
  const list = s.dtd.attributes.get(element);
  if (!list) return;
  for (const attribute of attributes) {
    if (list.definitions.get(attribute.name)?.tokenized) attribute.value = collapseSpaces(attribute.value);
  }
  const written = new Set(attributes.map(({ name }) => name));
  for (const [name, fallback] of list.defaults) {
    if (written.has(name)) continue;
    s.dtd.spend(name.length + fallback.value.length);
    attributes.push({ name, at, ...fallback });
  }
}

/** Closes what the end tag from `start` to `end` names, with all that is open inside it. False if it has no name. */
export function mendEndTag(s: LenientState, start: number, end: number, fault: Fault): boolean {
  const { bytes } = s;
  const nameStart = skip(bytes, start + "</".length, ByteClass.Space);
  const name = mendRange(s, nameStart, skip(bytes, nameStart, ByteClass.Name), mendCharacter);
  if (!isElementName(name)) return false;
  if (end - start > s.limits.tokenBytes) s.tooLong();
  if (fault.code !== "mismatched-tag" && !s.hasRepaired(fault.code)) {
    s.repairFault(fault, "The rest of the end tag was dropped");
  }
  closeByName(s, name, start, end);
  return true;
}

/**
 * Mends an end tag whose only fault is that it names another element than the innermost, and returns the index after
 * it. These come by the thousand, so they are looked for before the strict parser has thrown at each.
 */
export function mendMismatch(s: LenientState, start: number): number | undefined {
  const { bytes, elements } = s;
  const nameStart = start + "</".length;
  const nameEnd = skip(bytes, nameStart, ByteClass.Name);
  if (bytes[nameEnd] !== Byte.Gt || elements.depth === 0 || nameEnd - start >= s.limits.tokenBytes) return undefined;
  if (spellingEnd(elements.top, bytes, nameStart) === nameEnd) return undefined;
  for (let at = nameStart; at < nameEnd; at += soundLength(bytes, at))
    if (soundLength(bytes, at) === 0) return undefined;
  const name = decodeEscaped(bytes, nameStart, nameEnd, 0);
  if (!isElementName(name)) return undefined;
  closeByName(s, name, start, nameEnd + 1);
  return nameEnd + 1;
}

function closeByName(s: LenientState, name: string, start: number, end: number): void {
  const { elements } = s;
  const repair = (message: string): void => s.repair("mismatched-tag", message, start);
  let depth = elements.depth;
  while (depth > 0 && elements.names.list[elements.ids[depth - 1]].name !== name) depth--;
  if (depth === 0) {
    if (elements.depth === 0 || elements.top.name.toLowerCase() !== name.toLowerCase()) {
      repair(`Found </${clip(name)}>, which closes no open element. It was dropped`);
      return;
    }
    repair(`Expected </${clip(elements.top.name)}>, found </${clip(name)}>. It was read as that`);
    depth = elements.depth;
  }
  while (elements.depth > depth) {
    repair(`Expected </${clip(elements.top.name)}>, found </${clip(name)}>. The missing end tag was added`);
    close(s, Flag.Implied, start, start);
  }
  close(s, 0, start, end);
}
