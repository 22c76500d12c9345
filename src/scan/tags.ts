import { clip } from "../common/errors.ts";
import { BYTE_CLASS, Byte, ByteClass, skip, wideCharLength } from "../decode/bytes.ts";
import { Reference, readReference } from "../decode/references.ts";
import { hashByte, hashEnd, spellingEnd } from "./names.ts";
import { resolveTag } from "./resolve.ts";
import { Phase, Scan, type ScanState } from "./state.ts";
import { Flag, Kind, Slot } from "./tokens.ts";

/** In a token's name slot while a tag is being read: the name was not in the cache. */
const UNKNOWN = -1;

/**
 * https://www.w3.org/TR/xml/#NT-STag and EmptyElemTag. A tag whose names have all been seen before, and whose values
 * hold no entity, is finished here without making a string. Any other goes on to `resolveTag`.
 */
export function startTag(s: ScanState, start: number): number {
  const { bytes, tokens, elements } = s;
  const classes = BYTE_CLASS;
  let at = start + 1;
  let hash = 0;
  let byte = bytes[at];
  for (; classes[byte] & ByteClass.Name; byte = bytes[++at]) hash = hashByte(hash, byte);
  if (at === start + 1) return s.unexpected("invalid-name", 'a name after "<" (a plain one is written &lt;)', at);
  const nameEnd = at;
  const name = elements.names.find(bytes, start + 1, at, hashEnd(hash, false));
  const open = tokens.add(Kind.Open, name === undefined ? UNKNOWN : name.id, start, 0);
  let ordinary = name !== undefined;
  let count = 0;
  s.tagCount++;

  while (byte !== Byte.Gt) {
    const spaceStart = at;
    while (classes[byte] & ByteClass.Space) byte = bytes[++at];
    if (byte === Byte.Gt) break;
    if (byte === Byte.Slash) {
      if (bytes[++at] !== Byte.Gt) return s.unexpected("invalid-markup", '">" after "/"', at);
      tokens.data[open] |= Flag.SelfClosing;
      break;
    }
    if (at === spaceStart || !(classes[byte] & ByteClass.Name)) {
      return s.unexpected("invalid-attribute", at === spaceStart ? 'white space or ">"' : 'an attribute or ">"', at);
    }
    if (count >= s.maxAttributes) tooManyAttributes(s, at);
    at = attribute(s, at, count++);
    if (at === Scan.Incomplete) return at;
    const index = tokens.length - Slot.Size;
    if (tokens.data[index + Slot.Name] === UNKNOWN || tokens.data[index] & Flag.Unresolved) ordinary = false;
    byte = bytes[at];
  }

  const next = at + 1;
  if (next - start > s.limits.tokenBytes) s.tooLong();
  if (elements.depth >= s.limits.depth) s.tooDeep();
  tokens.data[open] |= count << Flag.CountShift;
  tokens.data[open + Slot.End] = next;
  if (!ordinary && !resolveTag(s, open, nameEnd)) return Scan.Incomplete;
  elements.push(tokens.data[open + Slot.Name]);
  if (tokens.data[open] & Flag.SelfClosing) close(s, Flag.SelfClosing, start, next);
  return next;
}

function tooManyAttributes(s: ScanState, at: number): never {
  return at - s.pos >= s.maxWaiting ? s.tooLong() : s.tooManyAttributes();
}

/** https://www.w3.org/TR/xml/#NT-Attribute, the `ordinal`th of its tag. */
function attribute(s: ScanState, start: number, ordinal: number): number {
  const { bytes } = s;
  const classes = BYTE_CLASS;
  let at = start;
  let hash = 0;
  for (let byte = bytes[at]; classes[byte] & ByteClass.Name; byte = bytes[++at]) hash = hashByte(hash, byte);
  s.nameRanges[2 * ordinal] = start;
  s.nameRanges[2 * ordinal + 1] = at;
  const name = s.elements.names.find(bytes, start, at, hashEnd(hash, true));
  let id = UNKNOWN;
  if (name !== undefined && name.expanded.lastTag !== s.tagCount) {
    name.expanded.lastTag = s.tagCount;
    id = name.id;
  }

  if (bytes[at] !== Byte.Equals) {
    at = skip(bytes, at, ByteClass.Space);
    if (bytes[at] !== Byte.Equals) return s.unexpected("invalid-attribute", '"=" after the attribute name', at);
  }
  at = skip(bytes, at + 1, ByteClass.Space);
  const quote = bytes[at];
  if (quote !== Byte.Quote && quote !== Byte.Apos) return s.unexpected("invalid-attribute", "a value in quotes", at);

  const valueStart = ++at;
  let head: number = Kind.Attribute;
  for (;;) {
    let byte = bytes[at];
    while (classes[byte] & ByteClass.Value) byte = bytes[++at];
    if (byte === quote) break;
    let length = 1;
    if (byte >= Byte.NonAscii) {
      length = wideCharLength(bytes, at);
      if (length === 0) return s.badCharacter(at);
      head |= Flag.NonAscii;
    } else if (byte === Byte.Amp) {
      head |= readReference(bytes, at) & Reference.LengthMask ? Flag.Escaped : Flag.Unresolved;
    } else if (classes[byte] & ByteClass.Space) head |= Flag.Escaped;
    else if (byte !== Byte.Quote && byte !== Byte.Apos) {
      return s.unexpected("invalid-attribute", 'the closing quote (a plain "<" is written &lt;)', at);
    }
    at += length;
  }
  s.tokens.add(head, id, valueStart, at);
  return at + 1;
}

/** https://www.w3.org/TR/xml/#NT-ETag */
export function endTag(s: ScanState, start: number): number {
  const { bytes, elements, frames } = s;
  const mayClose = elements.depth > (frames.length === 0 ? 0 : frames[frames.length - 1].depth);
  let at = mayClose ? spellingEnd(elements.top, bytes, start + 2) : -1;
  if (at < 0 || bytes[at] !== Byte.Gt) {
    const nameEnd = skip(bytes, start + 2, ByteClass.Name);
    const matches = at === nameEnd;
    if (nameEnd === start + 2) return s.unexpected("invalid-name", 'a name after "</"', nameEnd);
    at = skip(bytes, nameEnd, ByteClass.Space);
    if (bytes[at] !== Byte.Gt) return s.unexpected("invalid-markup", '">"', at);
    if (!matches && at - start < s.limits.tokenBytes) {
      const expected = mayClose ? `</${clip(elements.top.name)}>` : "no end tag here";
      s.fail("mismatched-tag", `Expected ${expected}, found </${clip(s.checkedText(start + 2, nameEnd))}>`);
    }
  }
  if (at - start >= s.limits.tokenBytes) s.tooLong();
  close(s, 0, start, at + 1);
  return at + 1;
}

/** Closes the innermost element, with an end tag's token for the given bytes. */
export function close(s: ScanState, flags: number, start: number, end: number): void {
  const { elements } = s;
  s.tokens.add(Kind.Close | flags, elements.ids[elements.depth - 1], start, end);
  elements.pop();
  if (elements.depth === 0 && s.documents !== "fragment") s.phase = s.documents === "first" ? Phase.Done : Phase.Epilog;
}
