// An entity's text is scanned by the same code as the input, through a stack of frames rather than by recursion.

import type { XmlEvent } from "../common/event-types.ts";
import { Byte, encodeUtf8 } from "../decode/bytes.ts";
import { type Frame, Phase, Scan, type ScanState } from "./state.ts";
import { decodeToken, Flag, Kind, Slot } from "./tokens.ts";

/** https://www.w3.org/TR/xml/#NT-Reference in content, other than those that are read along with text. */
export function reference(s: ScanState, start: number): number {
  const next = s.tokenEnd.reference(s.bytes, start, s.end);
  if (next < 0) return Scan.Incomplete;
  if (next - start > s.maxWaiting) s.tooLong();
  s.tokenEnd.reset();
  const closed = s.bytes[next - 1] === Byte.Semicolon;
  const { name, char } = s.dtd.readReference(s.checkedText(start, closed ? next : next - 1), 0);
  const add = (kind: Kind, value: string | XmlEvent): number => {
    s.tokens.setValue(s.tokens.add(kind, 0, start, next), value);
    return next;
  };
  if (char) return add(Kind.Text, char);
  const entity = s.dtd.find(name as string);
  if (entity.text === undefined) return add(Kind.Entity, { type: "entity", name: entity.name });
  s.dtd.enter(entity);
  if (entity.plain) {
    s.dtd.active.pop();
    return entity.text ? add(Kind.Text, entity.text) : next;
  }
  s.frames.push({ bytes: s.bytes, start, resume: next, end: s.end, depth: s.elements.depth });
  entity.bytes ??= encodeUtf8(`${entity.text}\0`);
  s.bytes = entity.bytes;
  s.end = entity.bytes.length - 1;
  return 0;
}

/** Goes back to the text after the reference, at the end of an entity's. */
export function leaveEntity(s: ScanState): void {
  const frame = s.frames.at(-1) as Frame;
  if (s.pos < s.end || s.phase === Phase.Cdata || s.elements.depth !== frame.depth) {
    s.fail("invalid-entity", "Expected whole elements and markup, found the entity's end");
  }
  s.frames.pop();
  s.dtd.active.pop();
  s.bytes = frame.bytes;
  s.pos = frame.resume;
  s.end = frame.end;
}

/** Gives the tokens from `first` on, which were scanned from an entity's `bytes`, values and the reference's place. */
export function adoptTokens(s: ScanState, first: number, bytes: Uint8Array): void {
  const { tokens } = s;
  const { data } = tokens;
  for (let index = first; index < tokens.length; index += Slot.Size) {
    data[index] |= Flag.Implied;
    const head = data[index];
    const kind = head & Kind.Mask;
    if (kind !== Kind.Open && kind !== Kind.Close && !(head & Flag.Ready)) {
      tokens.setValue(index, decodeToken(bytes, head, data[index + Slot.Start], data[index + Slot.End]));
    }
    data[index + Slot.Start] = s.frames[0].start;
    data[index + Slot.End] = s.frames[0].resume;
  }
}
