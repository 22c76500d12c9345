// The part of reading a start tag that needs strings: new names, namespaces, entities and the DTD's attribute lists.
import { clip, quote } from "../common/errors.ts";
import { bindingFault, declaredPrefix, isQName, normalizeLineEnds, XMLNS_NAMESPACE } from "../common/grammar.ts";
import { Byte } from "../decode/bytes.ts";
import { decodeEscaped } from "../decode/strings.ts";
import { type AttributeList, type AttributeValue, collapseSpaces } from "../dtd/dtd.ts";
import { hashByte, hashEnd, type Name, NO_NAMESPACE } from "./names.ts";
import type { ScanState } from "./state.ts";
import { decodeToken, Flag, Kind, Slot } from "./tokens.ts";

/**
 * Completes the start tag whose tokens begin at `open`, and brings its namespace declarations into force. False if
 * `s.refuse` has returned.
 */
export function resolveTag(s: ScanState, open: number, nameEnd: number): boolean {
  const { tokens, nameRanges } = s;
  const nameStart = tokens.data[open + Slot.Start] + 1;
  const element = qualifiedName(s, nameStart, nameEnd);
  const list = s.dtd.attributes.get(element);
  const written = tokens.data[open] >> Flag.CountShift;
  const indexOf = (ordinal: number): number => open + (ordinal + 1) * Slot.Size;
  const names: string[] = [];
  for (let n = 0; n < written; n++) {
    names.push(qualifiedName(s, nameRanges[2 * n], nameRanges[2 * n + 1]));
    if (!normalizeValue(s, indexOf(n), list?.definitions.get(names[n])?.tokenized ?? false)) return false;
  }
  if (list?.defaults.length) addDefaults(s, open, list, names);

  names.forEach((name, n) => {
    const prefix = declaredPrefix(name);
    if (prefix === undefined) return;
    s.blame = n < written ? nameRanges[2 * n] : -1;
    declare(s, prefix, indexOf(n));
    tokens.data[open] |= Flag.Declares;
  });

  s.blame = nameStart;
  const name = intern(s, element, false);
  if (!name) return false;
  tokens.data[open + Slot.Name] = name.id;
  // An element that the DTD has something to say about is kept out of the cache, so that it always comes this way.
  spell(s, name, nameStart, nameEnd, !list?.matters);

  const tag = ++s.tagCount;
  for (let n = 0; n < names.length; n++) {
    s.blame = n < written ? nameRanges[2 * n] : -1;
    const attribute = intern(s, names[n], true);
    if (!attribute) return false;
    if (attribute.expanded.lastTag === tag) {
      s.refuse("duplicate-attribute", `The attribute ${quote(names[n])} is repeated`);
      return false;
    }
    attribute.expanded.lastTag = tag;
    tokens.data[indexOf(n) + Slot.Name] = attribute.id;
    if (n < written && attribute.namespace !== XMLNS_NAMESPACE)
      spell(s, attribute, s.blame, nameRanges[2 * n + 1], true);
  }
  s.blame = -1;
  return true;
}

function qualifiedName(s: ScanState, start: number, end: number): string {
  const name = s.checkedText(start, end);
  if (!isQName(name)) s.fail("invalid-name", `Expected a name, with at most one prefix, found ${quote(name)}`, start);
  return name;
}

function attributeText(s: ScanState, index: number): string {
  const { data } = s.tokens;
  if (data[index] & Flag.Ready) return s.tokens.text(index);
  const head = data[index] | (s.frames.length > 0 ? Flag.Implied : 0);
  return decodeToken(s.bytes, head, data[index + Slot.Start], data[index + Slot.End]);
}

function setValue({ tokens }: ScanState, index: number, { value, entity }: AttributeValue): void {
  tokens.setValue(index, value);
  tokens.data[index] = entity ? tokens.data[index] | Flag.Unresolved : tokens.data[index] & ~Flag.Unresolved;
  if (entity) tokens.unresolved.set(index, entity);
}

/** https://www.w3.org/TR/xml/#AVNormalize, where it takes more than decoding does. False if the value is refused. */
function normalizeValue(s: ScanState, index: number, tokenized: boolean): boolean {
  const { data } = s.tokens;
  let result: AttributeValue;
  if (data[index] & Flag.Unresolved) {
    s.blame = data[index + Slot.Start];
    const literal = decodeEscaped(s.bytes, s.blame, data[index + Slot.End], 0);
    if (s.refusesValue?.(literal)) return false;
    let searched = s.blame;
    result = s.dtd.attributeValue(s.frames.length > 0 ? literal : normalizeLineEnds(literal), () => {
      s.blame = s.bytes.indexOf(Byte.Amp, searched);
      searched = s.blame + 1;
    });
  } else if (tokenized) result = { value: attributeText(s, index) };
  else return true;
  if (tokenized) result.value = collapseSpaces(result.value);
  setValue(s, index, result);
  return true;
}

function addDefaults(s: ScanState, open: number, list: AttributeList, names: string[]): void {
  const { tokens } = s;
  const written = new Set(names);
  const start = tokens.data[open + Slot.Start];
  for (const [name, fallback] of list.defaults) {
    if (written.has(name)) continue;
    if (names.push(name) > s.maxAttributes) s.tooManyAttributes();
    s.dtd.spend(name.length + fallback.value.length);
    setValue(s, tokens.add(Kind.Attribute | Flag.Implied, 0, start, start), fallback);
    tokens.data[open] += 1 << Flag.CountShift;
  }
}

function declare(s: ScanState, prefix: string, index: number): void {
  const uri = attributeText(s, index);
  // Every name in the namespace would be wrong in silence.
  if (s.tokens.data[index] & Flag.Unresolved) s.dtd.undeclared(s.tokens.unresolved.get(index) as string);
  const fault = bindingFault(prefix, uri);
  if (fault) s.fail("invalid-namespace", fault);
  s.elements.declare(prefix, uri);
}

function intern(s: ScanState, name: string, isAttribute: boolean): Name | undefined {
  const prefix = name.slice(0, Math.max(name.indexOf(":"), 0));
  let uri = s.elements.binding(prefix)?.uri;
  if (isAttribute && !prefix) uri = name === "xmlns" ? XMLNS_NAMESPACE : "";
  else if (prefix === "xmlns" && !isAttribute) s.fail("invalid-namespace", "An element cannot have the prefix xmlns");
  if (uri !== undefined) return s.elements.names.intern(name, uri, isAttribute);
  s.refuse("undeclared-prefix", `Expected an xmlns:${clip(prefix)} declaration for ${quote(name)}, found none`);
}

function spell(s: ScanState, name: Name, start: number, end: number, cache: boolean): void {
  const { bytes, elements } = s;
  if (name.spelling.length === 0) name.spelling = bytes.slice(start, end);
  if (!cache) return;
  let hash = 0;
  for (let at = start; at < end; at++) hash = hashByte(hash, bytes[at]);
  const binding = (name.prefix || !name.isAttribute) && elements.binding(name.prefix);
  elements.names.addToCache(name, hashEnd(hash, name.isAttribute), binding || NO_NAMESPACE);
}
