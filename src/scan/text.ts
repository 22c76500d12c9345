// Text and CDATA are passed on as far as they have arrived and are sound, so they may be of any length.
import { BYTE_CLASS, Byte, ByteClass, wideCharLength } from "../decode/bytes.ts";
import { Reference, readReference } from "../decode/references.ts";
import { Phase, Scan, type ScanState } from "./state.ts";
import { Flag, Kind, Slot } from "./tokens.ts";

/** Whether the "]" at `at` starts "]]>", or may do so once more bytes have come. */
function mayCloseCdata(s: ScanState, at: number): boolean {
  const { bytes, end } = s;
  if (bytes[at + 1] !== Byte.CloseBracket) return at + 1 === end && !s.final;
  return bytes[at + 2] === Byte.Gt || (at + 2 === end && !s.final);
}

/** Adds a token for the characters from `start` up to the next markup, entity or fault, and returns that index. */
function characters(s: ScanState, start: number, kind: Kind.Text | Kind.Cdata): number {
  const { bytes } = s;
  const classes = BYTE_CLASS;
  const plain = kind === Kind.Text ? ByteClass.Text : ByteClass.Cdata;
  let head: number = kind;
  let at = start;
  for (;;) {
    let byte = bytes[at];
    while (classes[byte] & plain) byte = bytes[++at];
    if (byte === Byte.Lt) break;
    let length = 0;
    let flag = Flag.Escaped;
    if (byte >= Byte.NonAscii) {
      length = wideCharLength(bytes, at);
      flag = Flag.NonAscii;
    } else if (byte === Byte.Amp) length = readReference(bytes, at) & Reference.LengthMask;
    // A CR at the end waits, in case an LF follows it.
    else if (byte === Byte.Cr) length = at + 1 < s.end || s.final ? 1 : 0;
    else if (byte === Byte.CloseBracket && !mayCloseCdata(s, at)) {
      at++;
      continue;
    }
    if (length === 0) break;
    head |= flag;
    at += length;
  }
  if (at > start || kind === Kind.Cdata) s.tokens.add(head, 0, start, at);
  return at;
}

/** https://www.w3.org/TR/xml/#NT-CharData. Returns `start` at a reference to an entity. */
export function charData(s: ScanState, start: number): number {
  const next = characters(s, start, Kind.Text);
  const byte = s.bytes[start];
  if (next > start || byte === Byte.Amp) return next;
  if (byte === Byte.CloseBracket && start + 2 < s.end) {
    s.fail("invalid-markup", 'Text cannot hold "]]>". Its ">" is written &gt;');
  }
  return waitOrFail(s, start);
}

/** https://www.w3.org/TR/xml/#NT-CData, from the section's first character or from where the last part ended. */
export function cData(s: ScanState, start: number): number {
  const { bytes, tokens } = s;
  const next = characters(s, start, Kind.Cdata);
  if (bytes[next] === Byte.CloseBracket && next + 2 < s.end) {
    s.phase = Phase.Content;
    return next + "]]>".length;
  }
  if (next === start && s.phase === Phase.Cdata) {
    tokens.length -= Slot.Size;
    return waitOrFail(s, start);
  }
  tokens.data[tokens.length - Slot.Size] |= Flag.More;
  s.phase = Phase.Cdata;
  return next;
}

/** Handles a byte at which text cannot go on: a CR or "]" waits for more input, and any other is a bad character. */
function waitOrFail(s: ScanState, at: number): Scan.Incomplete {
  const byte = s.bytes[at];
  return byte === Byte.Cr || byte === Byte.CloseBracket ? Scan.Incomplete : s.badCharacter(at);
}
