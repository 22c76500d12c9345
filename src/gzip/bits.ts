import { XmlError } from "../common/errors.ts";

const CAPACITY = 65_536;
/** A symbol is decoded before it is known to have all arrived, so reads may go this far past the end. */
const OVERRUN = 16;

/** Work that yields whenever it needs more input, or more room for its output. */
export type Steps<T = void> = Generator<void, T>;

/** The packed bytes at hand, read lowest bit first: https://www.rfc-editor.org/rfc/rfc1951#section-3.1.1 */
export class Bits {
  readonly bytes: Uint8Array = new Uint8Array(CAPACITY + OVERRUN);
  readonly view: DataView = new DataView(this.bytes.buffer);
  /** The place that has been read to, and the end, counted in bits. */
  at = 0;
  end = 0;
  /** Bytes of the input before `bytes[0]`. */
  private dropped = 0;

  /** Copies in as much of `chunk` as there is room for, and returns the rest. */
  append(chunk: Uint8Array): Uint8Array {
    const used = this.at >> 3;
    const kept = (this.end >> 3) - used;
    const piece = chunk.subarray(0, CAPACITY - kept);
    this.bytes.copyWithin(0, used, used + kept).set(piece, kept);
    this.dropped += used;
    this.at &= 7;
    this.end = 8 * (kept + piece.length);
    return chunk.subarray(piece.length);
  }

  get available(): number {
    return this.end - this.at;
  }

  /** The next 25 bits. Those that are not available may be anything. */
  peek(): number {
    return this.view.getInt32(this.at >> 3, true) >> (this.at & 7);
  }

  /** Takes a number of up to 24 bits, once they have come. */
  *read(count: number): Steps<number> {
    while (this.available < count) yield;
    const value = this.peek() & ((1 << count) - 1);
    this.at += count;
    return value;
  }

  skipToByte(): void {
    this.at = (this.at + 7) & ~7;
  }

  damaged(what: string): never {
    const offset = this.dropped + (this.at >> 3);
    throw new XmlError("invalid-gzip", `The gzip data is damaged near byte ${offset}: ${what}`);
  }
}
