// The bytes of the rows that one batch gives. Values come into it straight from the input's bytes.
import { Byte } from "../../decode/bytes.ts";
import { Escape, RowArea } from "../../kernel/rows-layout.ts";
import { Slot, type Tokens } from "../../scan/tokens.ts";
import { type Copier, createCopier } from "./copier.ts";

/** The most that escaping makes of one byte: a control character becomes `\u0001`. */
const MOST_GROWTH = 6;
/** The copier and `literal` write whole vectors and words, so they may go this far past their text. */
const SLACK = 32;

/** Text that many rows have, such as a key. It is kept as words, since those are written four bytes at a time. */
export class Literal {
  readonly length: number;
  readonly words: Int32Array;

  constructor(text: string) {
    const bytes = Buffer.from(`${text}\0\0\0`);
    this.length = bytes.length - 3;
    this.words = Int32Array.from({ length: bytes.length >> 2 }, (_, n) => bytes.readInt32LE(4 * n));
  }
}

export class RowBuffer {
  bytes: Buffer;
  /** The index in `bytes` after the last that has been written. */
  end: number = RowArea.Output;
  private view: DataView;
  private limit = 0;
  /** The array that the copier has a part of, that part's range, and what turns an index in it into an address. */
  private loaded: Uint8Array | undefined;
  private loadedStart = 0;
  private loadedEnd = 0;
  private bias = 0;

  constructor(private readonly copier: Copier = createCopier()) {
    this.bytes = copier.grow(RowArea.Output);
    this.view = new DataView(this.bytes.buffer);
  }

  /** Gives the copier the part of the input that a batch's values lie in. */
  load(tokens: Tokens): void {
    const last = tokens.furthest();
    if (last < 0) this.loadRange(tokens.source.bytes, 0, 0);
    else this.loadRange(tokens.source.bytes, tokens.data[Slot.Start], tokens.data[last + Slot.End]);
  }

  loadRange(source: Uint8Array, start: number, end: number): void {
    this.loaded = source;
    this.loadedStart = start;
    this.loadedEnd = Math.min(end, source.length, start + RowArea.InputBytes);
    this.bias = RowArea.Input - start;
    this.bytes.set(source.subarray(start, this.loadedEnd), RowArea.Input);
  }

  byte(byte: number): void {
    if (this.end >= this.limit) this.grow(1);
    this.bytes[this.end++] = byte;
  }

  literal({ words, length }: Literal): void {
    if (this.end + length > this.limit) this.grow(length);
    const { view, end } = this;
    for (let n = 0; n < words.length; n++) view.setInt32(end + 4 * n, words[n], true);
    this.end = end + length;
  }

  text(text: string): void {
    if (this.end + 3 * text.length > this.limit) this.grow(3 * text.length);
    this.end += this.bytes.write(text, this.end);
  }

  /** Appends a range of checked UTF-8. `mode` has the bits of `Replace` and `Escape`. */
  copy(source: Uint8Array, start: number, end: number, mode: number): void {
    const room = MOST_GROWTH * (end - start);
    if (source === this.loaded && start >= this.loadedStart && end <= this.loadedEnd) {
      if (this.end + room > this.limit) this.grow(room);
      this.end = this.copier.copy(start + this.bias, end + this.bias, this.end, mode);
    } else {
      const from = this.spare(end - start);
      this.bytes.set(source.subarray(start, end), from);
      this.end = this.copier.copy(from, from + end - start, this.end, mode);
    }
  }

  /** Removes the white space around what was written from `start`. */
  trim(start: number): void {
    const { bytes } = this;
    while (this.end > start && bytes[this.end - 1] <= Byte.Space) this.end--;
    let first = start;
    while (first < this.end && bytes[first] <= Byte.Space) first++;
    if (first === start) return;
    bytes.copyWithin(start, first, this.end);
    this.end -= first - start;
  }

  /** Puts one byte before what was written from `start`. */
  insert(start: number, byte: number): void {
    this.byte(0);
    this.bytes.copyWithin(start + 1, start, this.end - 1);
    this.bytes[start] = byte;
  }

  /** Quotes what was written from `start`, if it could not be one cell of CSV otherwise. */
  quoteCell(start: number, delimiter: number): void {
    const length = this.end - start;
    if (!this.copier.needsQuotes(start, this.end, delimiter)) return;
    const from = this.spare(length);
    this.bytes.copyWithin(from, start, this.end);
    this.bytes[start] = Byte.Quote;
    this.end = this.copier.copy(from, from + length, start + 1, Escape.Csv);
    this.byte(Byte.Quote);
  }

  /** Removes all that has been written, and gives it in a buffer of its own. */
  take(): Uint8Array {
    const taken = Buffer.allocUnsafeSlow(this.end - RowArea.Output);
    this.bytes.copy(taken, 0, RowArea.Output, this.end);
    this.end = RowArea.Output;
    return taken;
  }

  /** The address of room for `length` bytes, far enough on that a copy of them to `end` cannot catch up with them. */
  private spare(length: number): number {
    const gap = MOST_GROWTH * length + SLACK;
    if (this.end + gap + length > this.limit) this.grow(gap + length);
    return this.end + gap;
  }

  private grow(extra: number): void {
    this.bytes = this.copier.grow(Math.ceil(1.25 * (this.end + extra)));
    this.view = new DataView(this.bytes.buffer);
    this.limit = this.bytes.length - SLACK;
  }
}

let shared: RowBuffer | undefined;

/** This thread's buffer. Stages can share it, since each takes its rows out before its batch ends. */
export function rowBuffer(): RowBuffer {
  shared ??= new RowBuffer();
  return shared;
}
