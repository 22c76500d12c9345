import { createTranscoder, INVALID } from "../decode/transcoders.ts";
import { ByteBuffer } from "./buffer.ts";
import type { Fail, Repertoire } from "./output.ts";
import { failUnplaced } from "./values.ts";

/** Writes in the encoding of a document that is being changed. */
export interface Encoder {
  /** Undefined where the encoding has all of Unicode. */
  readonly repertoire?: Repertoire;
  /** The bytes of one ASCII character. */
  readonly width: 1 | 2;
  /** Converts UTF-8 whose characters are all in the repertoire. */
  encode(utf8: Uint8Array): Uint8Array;
  /** The code unit at `at`. Only those of ASCII are sure to be characters. */
  unitAt(bytes: Uint8Array, at: number): number;
}

const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { ignoreBOM: true });
const byteAt = (bytes: Uint8Array, at: number): number => bytes[at];

/** An encoder for a name from `resolveEncoding`, with its byte order settled. */
export function createEncoder(encoding: string, fail: Fail = failUnplaced): Encoder {
  if (encoding === "utf-8") return { width: 1, encode: (utf8) => utf8, unitAt: byteAt };
  if (encoding.startsWith("utf-16")) return utf16(encoding === "utf-16le");
  if (encoding === "iso-2022-jp") {
    const reason = "A document in iso-2022-jp cannot be changed in place, since its bytes depend on those before them";
    fail("unsupported-encoding", `${reason}. XmlParseStream and XmlWriteStream convert it to UTF-8`);
  }
  return legacy(encoding);
}

function utf16(littleEndian: boolean): Encoder {
  return {
    width: 2,
    encode(utf8) {
      const text = decoder.decode(utf8);
      const view = new DataView(new ArrayBuffer(text.length * 2));
      for (let i = 0; i < text.length; i++) view.setUint16(i * 2, text.charCodeAt(i), littleEndian);
      return new Uint8Array(view.buffer);
    },
    unitAt: (bytes, at) => (littleEndian ? bytes[at] | (bytes[at + 1] << 8) : (bytes[at] << 8) | bytes[at + 1]),
  };
}

function legacy(encoding: string): Encoder {
  let candidates: Map<number, number[]> | undefined;
  const checked = new Map<number, number[] | undefined>();
  /** A sequence is used only if the parser, which corrects the platform's decoder in places, reads it back. */
  const bytesFor = (code: number): number[] | undefined => {
    if (!checked.has(code)) {
      candidates ??= invert(encoding);
      const bytes = candidates.get(code);
      checked.set(code, bytes && readBack(encoding, bytes) === code ? bytes : undefined);
    }
    return checked.get(code);
  };
  const result = new ByteBuffer();
  return {
    repertoire: { name: encoding, has: (code) => code < 0x80 || bytesFor(code) !== undefined },
    width: 1,
    encode(utf8) {
      if (utf8.every((byte) => byte < 0x80)) return utf8;
      for (const character of decoder.decode(utf8)) {
        const code = character.codePointAt(0) as number;
        if (code < 0x80) result.byte(code);
        else for (const byte of bytesFor(code) as number[]) result.byte(byte);
      }
      return result.take();
    },
    unitAt: byteAt,
  };
}

function readBack(encoding: string, bytes: number[]): number {
  const codes: number[] = [];
  const transcoder = createTranscoder(encoding, (code) => codes.push(code));
  for (const byte of bytes) transcoder?.write(byte);
  return codes.length === 1 && !transcoder?.pending() ? codes[0] : INVALID;
}

/** The platform encodes only UTF-8, so the way to a character is found by decoding every one and two bytes. */
function invert(encoding: string): Map<number, number[]> {
  const sequences = new Map<number, number[]>();
  const note = (code: number, bytes: number[]): void => {
    if (!sequences.has(code)) sequences.set(code, bytes);
  };
  for (let byte = 0x80; byte <= 0xff; byte++) note(readBack(encoding, [byte]), [byte]);
  if (!/^(shift_jis|euc-|gb|big5)/.test(encoding)) return sequences;
  const platform = new TextDecoder(encoding);
  for (let lead = 0x81; lead < 0xff; lead++) {
    for (let trail = 0x40; trail < 0xff; trail++) {
      const text = platform.decode(Uint8Array.of(lead, trail));
      // Decoders disagree on the private-use area, so a character reference is safer there.
      if (/^[^\uE000-\uF8FF\uFFFD]$/.test(text)) note(text.charCodeAt(0), [lead, trail]);
    }
  }
  return sequences;
}
