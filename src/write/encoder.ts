import { decodeCharacter, isMultiByte } from "../decode/charsets.ts";
import { type Charset, charsetOf } from "./charsets.ts";
import type { Repertoire } from "./escaper.ts";
import { type Fail, failUnplaced } from "./fail.ts";

/** Turns the UTF-8 that the writer makes into the encoding of a document. */
export interface Encoder {
  /** The characters that the encoding has, or undefined where it has all of Unicode. */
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

/**
 * An encoder for a name from `resolveEncoding`, with its byte order settled. `label` is the name as the document has
 * it.
 */
export function createEncoder(encoding: string, label: string = encoding, fail: Fail = failUnplaced): Encoder {
  if (encoding === "utf-8") return { width: 1, encode: (utf8) => utf8, unitAt: byteAt };
  if (encoding.startsWith("utf-16")) return utf16(encoding === "utf-16le");
  if (encoding === "iso-2022-jp") {
    const reason = "A document in iso-2022-jp cannot be changed in place, since its bytes depend on those before them";
    fail("unsupported-encoding", `${reason}. XmlParseStream and XmlWriteStream convert it to UTF-8`);
  }
  return legacy(encoding, charsetOf(encoding, label));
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

function legacy(encoding: string, charset: Charset): Encoder {
  let sequences: Uint16Array | undefined;
  const sequenceFor = (code: number): number => {
    sequences ??= sequenceTable(encoding, charset);
    return code < sequences.length ? sequences[code] : 0;
  };
  return {
    repertoire: { name: charset.name, disputed: charset.disputed, has: (code) => sequenceFor(code) !== 0 },
    width: 1,
    encode(utf8) {
      const text = decoder.decode(utf8);
      if (text.length === utf8.length) return utf8;
      // Beyond ASCII, a character takes at least two bytes in UTF-8 and at most two here.
      const bytes = new Uint8Array(utf8.length);
      let length = 0;
      for (let i = 0; i < text.length; i++) {
        const code = text.charCodeAt(i);
        const sequence = code < 0x80 ? code : sequenceFor(code);
        if (sequence > 0xff) bytes[length++] = sequence >> 8;
        bytes[length++] = sequence;
      }
      return bytes.slice(0, length);
    },
    unitAt: byteAt,
  };
}

/** The tables of sequences, by the name of their charset. Making one takes some tens of milliseconds. */
const tables = /* @__PURE__ */ new Map<string, Uint16Array>();

/**
 * For each code unit, its one or two bytes as a number, or 0. The platform encodes only UTF-8, so they are found by
 * decoding every sequence. Single bytes go to the parser's own decoder, which corrects the platform's in places.
 */
function sequenceTable(encoding: string, charset: Charset): Uint16Array {
  const known = tables.get(charset.name);
  if (known) return known;
  const table = new Uint16Array(0x10000);
  const note = (sequence: number, code: number): void => {
    // The platform fills a charset's holes with controls and private-use characters, which other readers refuse.
    const isFiller = (code < 0xa0 && !encoding.startsWith("iso-")) || (code >= 0xe000 && code <= 0xf8ff);
    if (code >= 0x80 && code < 0xfffd && !isFiller && charset.has(sequence)) table[code] ||= sequence;
  };
  for (let byte = 0x80; byte <= 0xff; byte++) note(byte, decodeCharacter(encoding, [byte]));
  const platform = isMultiByte(encoding) ? new TextDecoder(encoding) : undefined;
  for (let lead = 0x81; platform && lead < 0xff; lead++) {
    for (let trail = 0x40; trail < 0xff; trail++) {
      const text = platform.decode(Uint8Array.of(lead, trail));
      if (text.length === 1) note((lead << 8) | trail, text.charCodeAt(0));
    }
  }
  tables.set(charset.name, table);
  return table;
}
