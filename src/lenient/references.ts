// Ampersands that start no reference, and references to characters that XML forbids or that were not meant.
import { clip } from "../common/errors.ts";
import { isChar, isNcName } from "../common/grammar.ts";
import { Byte, ByteClass, skip } from "../decode/bytes.ts";
import { windows1252 } from "../decode/charsets.ts";
import { decodeUtf8 } from "../decode/strings.ts";
import { type Mended, soundLength } from "./characters.ts";
import type { LenientState } from "./state.ts";
import { meansWindows1252 } from "./windows-references.ts";

const NUMBER = /^#(?:x[\da-f]+|\d+)$/i;
/** A reference to half of a surrogate pair has this length in both bases. */
const HALF_LENGTH = "&#xDC00;".length;

/** The code that `#…` stands for; NaN for any other text. */
function codeOf(body: string): number {
  return NUMBER.test(body) ? Number(body.replace("#", "0")) : Number.NaN;
}

function isHalf(code: number, first: 0xd800 | 0xdc00): boolean {
  return code >= first && code < first + 0x400;
}

function ahead({ bytes, end }: LenientState, at: number): string {
  return decodeUtf8(bytes, at, Math.min(end, at + HALF_LENGTH));
}

/** Whether the reference from `start` to `next` is the first half of a pair whose second may be yet to come. */
export function awaitsOtherHalf(s: LenientState, start: number, next: number): boolean {
  if (s.final || s.end >= next + HALF_LENGTH || s.bytes[next - 1] !== Byte.Semicolon) return false;
  return isHalf(codeOf(decodeUtf8(s.bytes, start + 1, next - 1)), 0xd800) && /^(&(#\w*)?)?$/.test(ahead(s, next));
}

/** Gives the characters for the "&" at `at`, unless it starts a reference that the strict parser can read. */
export function mendReference(s: LenientState, at: number): Mended | undefined {
  const { bytes } = s;
  const stop = skip(bytes, at + (bytes[at + 1] === Byte.Hash ? 2 : 1), ByteClass.Name);
  const body = bytes[stop] === Byte.Semicolon ? decodeUtf8(bytes, at + 1, stop) : "";
  const code = codeOf(body);
  const next = stop + 1;
  if (Number.isNaN(code)) {
    if (isNcName(body) && (!body.includes("\uFFFD") || isWellEncoded(bytes, at, stop))) return undefined;
    s.repair("invalid-reference", 'Found an "&" that starts no reference. It was kept as text', at);
    return { text: "&", next: at + 1 };
  }
  if (meansWindows1252(code)) {
    const text = String.fromCharCode(windows1252(code));
    s.repair("invalid-character", `&${clip(body)}; is a control. It was read as windows-1252, "${text}"`, at);
    return { text, next };
  }
  if (code < Byte.Space && !isChar(code) && s.keepControls) {
    s.repair("invalid-character", `&${clip(body)}; is not a character that XML allows. It was kept`, at);
    return { text: String.fromCharCode(code), next };
  }
  if (isChar(code)) {
    if (!body.startsWith("#X")) return undefined;
    s.repair("invalid-reference", `&${clip(body)}; has a capital X. It was read as a small one`, at);
    return { text: String.fromCodePoint(code), next };
  }
  const low = isHalf(code, 0xd800) ? codeOf(/^&(.{6});$/.exec(ahead(s, next))?.[1] ?? "") : 0;
  const paired = isHalf(low, 0xdc00);
  const action = paired ? "It was joined with the other half of its pair" : "It was dropped";
  s.repair("invalid-character", `&${clip(body)}; is not a character that XML allows. ${action}`, at);
  return paired ? { text: String.fromCharCode(code, low), next: next + HALF_LENGTH } : { text: "", next };
}

function isWellEncoded(bytes: Uint8Array, start: number, end: number): boolean {
  let at = start;
  while (at < end && soundLength(bytes, at) > 0) at += soundLength(bytes, at);
  return at >= end;
}
