// What a sequence of bytes means in each encoding other than UTF-8. Most answers come from the platform's decoder.
import { Byte } from "./bytes.ts";

/** Stands in place of a code point, for bytes that are not valid in the encoding. */
export const INVALID = -1;

/** The one encoding whose bytes depend on the escape sequence before them. */
export const SHIFTING = "iso-2022-jp";

/** Bytes 0x80 to 0x9F of windows-1252, which Node 20's `TextDecoder` gets wrong. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

/** The code point for a byte of windows-1252. */
export function windows1252(byte: number): number {
  return WINDOWS_1252.charCodeAt(byte - Byte.NonAscii) || byte;
}

/** Whether an encoding has ASCII in one byte, and most other characters in two. */
export function isMultiByte(encoding: string): boolean {
  return /^(shift_jis|euc-|gb|big5)/.test(encoding);
}

/** The decoder that last finished a character. Making one costs more than asking it. */
let idle: TextDecoder | undefined;

function askPlatform(encoding: string, bytes: number[]): string | undefined {
  const decoder = idle?.encoding === encoding ? idle : new TextDecoder(encoding, { fatal: true });
  idle = undefined;
  try {
    const text = decoder.decode(Uint8Array.from(bytes), { stream: true });
    if (text && encoding !== SHIFTING) idle = decoder;
    return text;
  } catch {
    return undefined;
  }
}

let extraHangul: string[] | undefined;

/** The syllables that cp949 adds to EUC-KR, which Node 20 misreads. They are those that EUC-KR lacks, in order. */
function unifiedHangul([lead, trail]: number[]): string | undefined {
  if (trail === undefined) return "";
  if (!extraHangul) {
    const standard = Array.from({ length: 25 * 94 }, (_, n) => [0xb0 + Math.floor(n / 94), 0xa1 + (n % 94)]);
    const known = new Set(askPlatform("euc-kr", standard.flat()));
    extraHangul = Array.from({ length: 11172 }, (_, n) => String.fromCharCode(0xac00 + n)).filter((c) => !known.has(c));
  }
  const letter = (trail | 0x20) - Byte.A;
  if (trail === 0xff || (trail <= 0x80 && (letter < 0 || letter >= 26))) return undefined;
  const column = trail > 0x80 ? trail - 0x81 + 52 : letter + (trail >= Byte.A ? 26 : 0);
  return extraHangul[column + (lead < 0xa1 ? (lead - 0x81) * 178 : 32 * 178 + (lead - 0xa1) * 84)];
}

function utf16(bytes: number[], highByte: 0 | 1): string | undefined {
  if (bytes.length % 2 === 1) return "";
  const unit = (at: number): string => String.fromCharCode((bytes[at + highByte] << 8) | bytes[at + 1 - highByte]);
  if (bytes.length === 2 && (bytes[highByte] & 0xfc) === 0xd8) return "";
  const text = bytes.length === 2 ? unit(0) : unit(0) + unit(2);
  return /\p{Cs}/u.test(text) ? undefined : text;
}

/**
 * The text of one character's bytes, `""` if they are only its start, or undefined if they are invalid. Each shorter
 * start of `bytes` must have given `""`.
 */
export function decodeSequence(encoding: string, bytes: number[]): string | undefined {
  const [lead, trail] = bytes;
  if (encoding.startsWith("utf-16")) return utf16(bytes, encoding === "utf-16le" ? 1 : 0);
  if (encoding === "iso-8859-1" || (lead < Byte.NonAscii && encoding !== SHIFTING)) return String.fromCharCode(lead);
  if (encoding === "us-ascii") return undefined;
  if (encoding === "windows-1252") return String.fromCharCode(windows1252(lead));
  if (encoding === "euc-kr") {
    if (lead > 0x80 && (lead < 0xa1 || trail < 0xa1)) return unifiedHangul(bytes);
    // KS X 1001 gained these signs in 1998 and 2002, and Node's table is older.
    if (lead === 0xa2 && trail >= 0xe6 && trail <= 0xe8) return "€®㉾"[trail - 0xe6];
  }
  const text = askPlatform(encoding === "gbk" ? "gb18030" : encoding, bytes);
  // Node 20 reads the Hong Kong extension as private-use characters, which would be wrong in silence.
  return encoding === "big5" && /[\uE000-\uF8FF]/.test(text ?? "") ? undefined : text;
}

/** The code point that the parser reads from `bytes`, or `INVALID` if they are not exactly one character. */
export function decodeCharacter(encoding: string, bytes: number[]): number {
  let text: string | undefined = "";
  let length = 0;
  while (text === "" && length < bytes.length) text = decodeSequence(encoding, bytes.slice(0, ++length));
  return text && length === bytes.length && [...text].length === 1 ? (text.codePointAt(0) as number) : INVALID;
}
