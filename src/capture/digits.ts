import { quote } from "../common/errors.ts";
import { Failure } from "../describe/outcome.ts";
import type { ByteBuffer } from "../write/buffer.ts";

/** How bytes are spelt as text. */
export type BinaryEncoding = "base64" | "hex";

/** What a character is, where it is no digit. */
const enum Other {
  Space = 64,
  Pad = 65,
  Bad = 66,
}

const enum Bits {
  Hex = 4,
  Base64 = 6,
  Byte = 8,
}

const ASCII = 0x80;

function digitTable(pad: string, ...alphabets: string[]): Uint8Array {
  const table = new Uint8Array(ASCII).fill(Other.Bad);
  for (const space of " \t\r\n") table[space.charCodeAt(0)] = Other.Space;
  if (pad) table[pad.charCodeAt(0)] = Other.Pad;
  for (const digits of alphabets) for (let n = 0; n < digits.length; n++) table[digits.charCodeAt(n)] = n;
  return table;
}

const BASE64 = /* @__PURE__ */ digitTable("=", "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/");
const HEX = /* @__PURE__ */ digitTable("", "0123456789abcdef", "0123456789ABCDEF");

/** Reads base64 or hex that comes in parts. White space may be anywhere, and base64's padding may be left out. */
export class DigitReader {
  private readonly table: Uint8Array;
  private readonly width: Bits;
  /** Bits that are short of a whole byte, and their number. */
  private bits = 0;
  private count = 0;
  private pads = 0;
  /** The characters in earlier parts. */
  private before = 0;
  private failure: Failure | undefined;

  constructor(private readonly encoding: BinaryEncoding) {
    this.table = encoding === "hex" ? HEX : BASE64;
    this.width = encoding === "hex" ? Bits.Hex : Bits.Base64;
  }

  /** Adds the bytes of `text` to `out`, up to the first fault. */
  read(text: string, out: ByteBuffer): void {
    if (this.failure) return;
    const { table, width } = this;
    const bytes = out.reserve(Math.floor((this.count + text.length * width) / Bits.Byte));
    let { bits, count, pads } = this;
    let { length } = out;
    let at = 0;
    for (; at < text.length; at++) {
      const code = text.charCodeAt(at);
      const digit = code < ASCII ? table[code] : Other.Bad;
      if (digit < Other.Space && pads === 0) {
        bits = (bits << width) | digit;
        count += width;
        if (count >= Bits.Byte) {
          count -= Bits.Byte;
          bytes[length++] = bits >> count;
        }
      } else if (digit === Other.Pad && pads < padsFor(count)) pads++;
      else if (digit !== Other.Space) break;
    }
    out.length = length;
    this.bits = bits;
    this.count = count;
    this.pads = pads;
    if (at < text.length) {
      const found = quote(String.fromCodePoint(text.codePointAt(at) as number));
      this.failure = this.expected(`${found} at character ${this.before + at + 1}`);
    }
    this.before += text.length;
  }

  /** Why the text as a whole is bad, if it is. */
  end(): Failure | undefined {
    const isCut = this.count >= this.width || (this.pads > 0 && this.pads < padsFor(this.count));
    return this.failure ?? (isCut ? this.expected("the end") : undefined);
  }

  private expected(found: string): Failure {
    const afterPadding = this.pads < padsFor(this.count) ? '"="' : "the end after the padding";
    const wanted = this.pads > 0 ? afterPadding : `a ${this.encoding} digit`;
    return new Failure("invalid-value", `Expected ${wanted}, found ${found} of the value`);
  }
}

/** How many `=` follow base64 that leaves `count` bits over. None can follow a lone digit. */
function padsFor(count: number): number {
  return count < Bits.Base64 ? count >> 1 : 0;
}
