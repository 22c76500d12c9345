import type { BinaryContent } from "../events/node.ts";
import type { Fail } from "./fail.ts";
import type { Converter } from "./iterables.ts";
import { describe } from "./values.ts";

const BASE64 = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const HEX = "0123456789abcdef";
/** Bytes for one piece of text, so that a large array is not all converted at once. A multiple of three. */
const STEP = 12_288;

/** Turns chunks of bytes into base64 or hex text. */
export class Digits implements Converter {
  private readonly encoding: BinaryContent["encoding"];
  private readonly fail: Fail;
  /** Bits that a chunk left over, short of a whole digit, and their number. */
  private bits = 0;
  private count = 0;

  constructor(encoding: BinaryContent["encoding"], fail: Fail) {
    if (encoding !== "base64" && encoding !== "hex") {
      fail("invalid-value", `Expected "base64" or "hex", found ${describe(encoding)}`);
    }
    this.encoding = encoding;
    this.fail = fail;
  }

  *push(chunk: unknown): Iterable<string> {
    if (!(chunk instanceof Uint8Array)) this.fail("invalid-value", `Expected a Uint8Array, found ${describe(chunk)}`);
    for (let i = 0; i < chunk.length; i += STEP) yield this.convert(chunk.subarray(i, i + STEP));
  }

  *end(): Iterable<string> {
    if (this.count > 0) yield BASE64[(this.bits << (6 - this.count)) & 63] + (this.count === 2 ? "==" : "=");
  }

  private convert(bytes: Uint8Array): string {
    const [alphabet, width] = this.encoding === "hex" ? [HEX, 4] : [BASE64, 6];
    const digits = new Uint8Array(bytes.length * 2);
    let { bits, count } = this;
    let length = 0;
    for (let i = 0; i < bytes.length; i++) {
      bits = (bits << 8) | bytes[i];
      for (count += 8; count >= width; count -= width) {
        digits[length++] = alphabet.charCodeAt((bits >> (count - width)) & (alphabet.length - 1));
      }
    }
    this.bits = bits;
    this.count = count;
    return new TextDecoder().decode(digits.subarray(0, length));
  }
}
