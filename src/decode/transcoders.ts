import { Byte } from "./bytes.ts";

/** Given to `put` in place of a code point, for bytes that are not valid in the encoding. */
export const INVALID = -1;

/** Takes the input a byte at a time, so that it can be cut anywhere and each character's offset is known. */
export interface Transcoder {
  write(byte: number): void;
  /** Whether a character has been started and not finished. */
  pending(): boolean;
}

type Put = (code: number) => void;

/** Bytes 0x80 to 0x9F of windows-1252, which Node 20's `TextDecoder` gets wrong. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8DŽ\x8F\x90‘’“”•–—˜™š›œ\x9DžŸ";

/** The code point for a byte of windows-1252. */
export function windows1252(byte: number): number {
  return WINDOWS_1252.charCodeAt(byte - Byte.NonAscii) || byte;
}

function singleByte(map: (byte: number) => number, put: Put): Transcoder {
  return { write: (byte) => put(map(byte)), pending: () => false };
}

function utf16(littleEndian: boolean, put: Put): Transcoder {
  let firstByte = -1;
  let high = 0;
  return {
    write(byte) {
      if (firstByte < 0) {
        firstByte = byte;
        return;
      }
      const unit = littleEndian ? firstByte | (byte << 8) : byte | (firstByte << 8);
      const isLow = (unit & 0xfc00) === 0xdc00;
      firstByte = -1;
      if (high) {
        put(isLow ? 0x10000 + ((high & 0x3ff) << 10) + (unit & 0x3ff) : INVALID);
        high = 0;
        if (isLow) return;
      }
      if ((unit & 0xfc00) === 0xd800) high = unit;
      else put(isLow ? INVALID : unit);
    },
    pending: () => firstByte >= 0 || high !== 0,
  };
}

/** What the platform makes of `bytes`: text, `""` if they are only the start of a character, or undefined. */
function probe(encoding: string, bytes: number[]): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(Uint8Array.from(bytes), { stream: true });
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
    const known = new Set(probe("euc-kr", standard.flat()));
    extraHangul = Array.from({ length: 11172 }, (_, n) => String.fromCharCode(0xac00 + n)).filter((c) => !known.has(c));
  }
  const letter = (trail | 0x20) - Byte.A;
  if (trail === 0xff || (trail <= 0x80 && (letter < 0 || letter >= 26))) return undefined;
  const column = trail > 0x80 ? trail - 0x81 + 52 : letter + (trail >= Byte.A ? 26 : 0);
  return extraHangul[column + (lead < 0xa1 ? (lead - 0x81) * 178 : 32 * 178 + (lead - 0xa1) * 84)];
}

function decodeSequence(encoding: string, bytes: number[]): string | undefined {
  const [lead, trail] = bytes;
  if (encoding === "euc-kr" && lead > 0x80 && (lead < 0xa1 || trail < 0xa1)) return unifiedHangul(bytes);
  const text = probe(encoding === "gbk" ? "gb18030" : encoding, bytes);
  // Node 20 reads the Hong Kong extension as private-use characters, which would be wrong in silence.
  return encoding === "big5" && /[\uE000-\uF8FF]/.test(text ?? "") ? undefined : text;
}

/** The bytes of a character so far, and what each next byte has been found to give. */
interface Sequence {
  bytes: number[];
  next: (Sequence | number[] | undefined)[];
}

/** Any encoding of the platform's `TextDecoder`, which is asked once about each distinct character. */
function platform(encoding: string, put: Put): Transcoder {
  const shifts = encoding === "iso-2022-jp";
  const shiftStates = new Map<string, Sequence>();
  let start: Sequence = { bytes: [], next: [] };
  let sequence = start;
  let shift: number[] | undefined;
  const learn = (byte: number): Sequence | number[] => {
    const bytes = [...sequence.bytes, byte];
    const text = decodeSequence(encoding, bytes);
    if (text === "" && bytes.length < 6) return { bytes, next: [] };
    return text ? Array.from(text, (char) => char.codePointAt(0) as number) : [INVALID];
  };
  return {
    write(byte) {
      if (sequence === start && !shifts && byte < Byte.NonAscii) return put(byte);
      if (shift || (shifts && sequence === start && byte === Byte.Escape)) {
        shift = [...(shift ?? []), byte];
        if (shift.length < 3) return;
        if (probe(encoding, shift) !== "") put(INVALID);
        start = shiftStates.get(shift.join()) ?? { bytes: shift, next: [] };
        shiftStates.set(shift.join(), start);
        sequence = start;
        shift = undefined;
        return;
      }
      sequence.next[byte] ??= learn(byte);
      const next = sequence.next[byte];
      sequence = Array.isArray(next) ? start : next;
      if (Array.isArray(next)) for (const code of next) put(code);
    },
    pending: () => sequence !== start || shift !== undefined,
  };
}

/** A transcoder for a name from `resolveEncoding`, with its byte order settled. UTF-8 needs none. */
export function createTranscoder(encoding: string, put: Put): Transcoder | undefined {
  if (encoding === "utf-8") return undefined;
  if (encoding.startsWith("utf-16")) return utf16(encoding === "utf-16le", put);
  if (encoding === "iso-8859-1") return singleByte((byte) => byte, put);
  if (encoding === "us-ascii") return singleByte((byte) => (byte < Byte.NonAscii ? byte : INVALID), put);
  return encoding === "windows-1252" ? singleByte(windows1252, put) : platform(encoding, put);
}
