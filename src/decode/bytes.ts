import { Byte } from "../common/constants.ts";
import { isChar } from "../common/grammar.ts";

export { Byte };

/** The bits of `BYTE_CLASS`. */
export const enum ByteClass {
  /** Stands for itself in text. */
  Text = 1,
  /** Stands for itself in an attribute value. */
  Value = 2,
  /** Stands for itself in CDATA. */
  Cdata = 4,
  /** May be part of a name. The name as a whole is checked when it is first seen. */
  Name = 8,
  Space = 16,
}

/** NUL is in no class, so the one after a window's end stops every loop without a bounds check. */
export const BYTE_CLASS: Uint8Array = Uint8Array.from({ length: 256 }, (_, byte) => {
  if (byte >= Byte.NonAscii) return ByteClass.Name;
  if (!isChar(byte)) return 0;
  const char = String.fromCharCode(byte);
  return (
    ("<&]\r".includes(char) ? 0 : ByteClass.Text) |
    ("<&\"'\t\n\r".includes(char) ? 0 : ByteClass.Value) |
    ("]\r".includes(char) ? 0 : ByteClass.Cdata) |
    (/[\w:.-]/.test(char) ? ByteClass.Name : 0) |
    (byte <= Byte.Space ? ByteClass.Space : 0)
  );
});

/** The index of the first byte from `at` that is not in `byteClass`. */
export function skip(bytes: Uint8Array, at: number, byteClass: ByteClass): number {
  const classes = BYTE_CLASS;
  while (classes[bytes[at]] & byteClass) at++;
  return at;
}

/** How many bytes the UTF-8 sequence that starts with `lead` has. */
export function sequenceLength(lead: number): number {
  return lead < 0xc2 || lead > 0xf4 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
}

/** The length of the multi-byte character at `at`, or 0 if it is cut off, malformed or not allowed in XML. */
export function wideCharLength(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  const second = bytes[at + 1];
  if ((second & 0xc0) !== 0x80) return 0;
  if (lead < 0xe0) return lead >= 0xc2 ? 2 : 0;
  const third = bytes[at + 2];
  if ((third & 0xc0) !== 0x80) return 0;
  if (lead < 0xf0) {
    const code = ((lead & 0x0f) << 12) | ((second & 0x3f) << 6) | (third & 0x3f);
    return code >= 0x800 && (code < 0xd800 || (code >= 0xe000 && code <= 0xfffd)) ? 3 : 0;
  }
  const plane = ((lead & 0x0f) << 2) | ((second & 0x30) >> 4);
  return plane >= 1 && plane <= 16 && (bytes[at + 3] & 0xc0) === 0x80 ? 4 : 0;
}

/** Writes a code point as UTF-8, and returns the index after it. */
export function writeCodePoint(bytes: Uint8Array, at: number, code: number): number {
  if (code < Byte.NonAscii) {
    bytes[at] = code;
    return at + 1;
  }
  const trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  bytes[at++] = (0xff80 >> trailing) | (code >> (6 * trailing));
  for (let shift = 6 * (trailing - 1); shift >= 0; shift -= 6) bytes[at++] = 0x80 | ((code >> shift) & 0x3f);
  return at;
}

const ENCODER = new TextEncoder();

/** `text` as UTF-8. */
export function encodeUtf8(text: string): Uint8Array {
  return ENCODER.encode(text);
}

/** UTF-8 for `text`, with an invalid byte for each lone surrogate, where `TextEncoder` would put U+FFFD in silence. */
export function encodeStrictly(text: string): Uint8Array {
  const bytes = encodeUtf8(text);
  // The built-in test is far quicker than the pattern, but older browsers lack it.
  const isWellFormed = (text as { isWellFormed?(): boolean }).isWellFormed?.() ?? !/\p{Cs}/u.test(text);
  if (isWellFormed) return bytes;
  let at = 0;
  for (const char of text) {
    const code = char.codePointAt(0) as number;
    if ((code & ~0x7ff) === 0xd800) bytes[at++] = Byte.Invalid;
    else at = writeCodePoint(bytes, at, code);
  }
  return bytes.subarray(0, at);
}

/** A new array with the bytes of both. */
export function concatBytes(first: Uint8Array, second: Uint8Array): Uint8Array {
  const joined = new Uint8Array(first.length + second.length);
  joined.set(first);
  joined.set(second, first.length);
  return joined;
}
