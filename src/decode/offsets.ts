import { Byte } from "./bytes.ts";

/** How many bytes of input a character usually has: one of ASCII, and any other. */
export type Widths = [ascii: number, other: number];

/** For each byte of UTF-8, how many bytes of input it stands for. A character's first byte stands for all of them. */
function weightsFor(widths: Widths | undefined): Uint8Array {
  const weights = new Uint8Array(256);
  return widths ? weights.fill(widths[0], 0, Byte.NonAscii).fill(widths[1], 0xc0) : weights.fill(1);
}

/**
 * Finds the input's offset for an index in a window that holds transcoded text. Nothing is stored for a character of
 * the usual width. An offset is counted when it is asked for, from the nearest place whose offset is known.
 */
export class Offsets {
  private weights = weightsFor(undefined);
  /** By index, what a character of an unusual width adds to its weight. It grows when one is met. */
  private corrections = new Int8Array(0);
  /** The last index asked for, and its offset. */
  private index = 0;

  /** `start` is the offset of the window's first byte, and `end` of the place after its last. */
  constructor(
    private start: number,
    public end: number,
    private offset = start,
  ) {}

  /** The offset of `index` in a window of `length` bytes. */
  find(bytes: Uint8Array, length: number, index: number): number {
    const distance = Math.abs(index - this.index);
    if (index < distance) this.moveTo(0, this.start);
    else if (length - index < distance) this.moveTo(length, this.end);
    const from = this.index;
    this.moveTo(index, this.offset + this.count(bytes, from, index) - this.count(bytes, index, from));
    return this.offset;
  }

  /** Notes that `byte`, at `index`, starts a character of `width` bytes. True if that is the usual width. */
  note(index: number, byte: number, width: number): boolean {
    const correction = width - this.weights[byte];
    if (correction !== 0) this.correct(index, correction);
    return correction === 0;
  }

  /** The window now ends at `length`, and what follows has other widths; undefined ones are those of UTF-8. */
  restart(bytes: Uint8Array, length: number, offset: number, widths: Widths | undefined): void {
    const before = this.weights;
    this.weights = weightsFor(widths);
    this.corrections.fill(0, length);
    for (let at = 0; at < length; at++) this.note(at, bytes[at], before[bytes[at]]);
    this.moveTo(length, offset);
    this.end = offset;
  }

  /** The window has dropped its first `count` of `length` bytes, and now starts at `offset`. */
  drop(count: number, length: number, offset: number): void {
    const { corrections } = this;
    const kept = Math.max(0, Math.min(length, corrections.length) - count);
    if (corrections.length > 0) corrections.copyWithin(0, count, count + kept).fill(0, kept, length);
    this.start = offset;
    this.moveTo(0, offset);
  }

  private moveTo(index: number, offset: number): void {
    this.index = index;
    this.offset = offset;
  }

  private correct(index: number, correction: number): void {
    if (index >= this.corrections.length) {
      const grown = new Int8Array(2 * index + 64);
      grown.set(this.corrections);
      this.corrections = grown;
    }
    this.corrections[index] += correction;
  }

  private count(bytes: Uint8Array, from: number, to: number): number {
    const { weights, corrections } = this;
    let count = 0;
    for (let at = from; at < to; at++) count += weights[bytes[at]];
    for (let at = from, end = Math.min(to, corrections.length); at < end; at++) count += corrections[at];
    return count;
  }
}
