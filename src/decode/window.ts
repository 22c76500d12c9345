import type { Position } from "../common/errors.ts";
import { MIB } from "../common/limits.ts";
import { countable, countInKernel, forgetLoaded } from "../kernel/ranges.ts";
import { Byte } from "./bytes.ts";
import type { Offsets } from "./offsets.ts";

/** A byte repeated through a 32-bit word, so that four bytes are counted at a time. */
const enum Word {
  Ones = 0x01010101,
  Low = 0x7f7f7f7f,
  Lf = 0x0a0a0a0a,
  Cr = 0x0d0d0d0d,
}

/** The lowest bit of each byte of `word` that is zero. */
function zeroBytes(word: number): number {
  return ~(((word & Word.Low) + Word.Low) | 0 | word | Word.Low) >>> 7;
}

function sumBytes(word: number): number {
  return Math.imul(word, Word.Ones) >>> 24;
}

/**
 * The part of the input that is being scanned, as UTF-8, and the position of each byte in it.
 * Lines are counted only when a position is asked for and when bytes are dropped, so that scanning never does it.
 */
export class ByteWindow {
  /** `bytes[end]` is always NUL. */
  bytes: Uint8Array = new Uint8Array(1);
  end = 0;
  /** UTF-8 bytes dropped before `bytes[0]`. */
  dropped = 0;
  view: DataView = new DataView(this.bytes.buffer);
  /** Undefined until some of the input has been transcoded. */
  protected offsets: Offsets | undefined;
  /** The position of `bytes[0]`. */
  protected origin: Position = { line: 1, column: 1, offset: 0 };
  /** The last byte dropped was a CR, so an LF at the start of the window is no new line. */
  protected afterCr = false;
  /** The last position asked for. The next is nearly always further on, so counting goes on from here. */
  protected known: Position = this.origin;
  protected knownIndex = 0;

  locate(index: number): Position {
    if (index < this.knownIndex) this.retreat(index);
    const { bytes, knownIndex: from } = this;
    let { line, column } = this.known;
    const breaks = this.countBreaks(from, index);
    let lineStart = from < index && bytes[from] === Byte.Lf ? from + 1 : from;
    if (breaks > 0) {
      lineStart = index;
      while (bytes[lineStart - 1] !== Byte.Lf && bytes[lineStart - 1] !== Byte.Cr) lineStart--;
      line += breaks;
      column = 1;
    }
    column += this.countCharacters(lineStart, index);
    this.knownIndex = index;
    this.known = { line, column, offset: this.offsetAt(index) };
    return this.known;
  }

  /** The `offset` alone, which for UTF-8 input takes no counting. */
  offsetAt(index: number): number {
    return this.offsets ? this.offsets.find(this.bytes, this.end, index) : this.origin.offset + index;
  }

  /** Forgets the first `count` bytes. */
  drop(count: number): void {
    if (count === 0) return;
    this.origin = this.locate(count);
    this.knownIndex = 0;
    this.afterCr = this.bytes[count - 1] === Byte.Cr;
    forgetLoaded(this.bytes);
    this.bytes.copyWithin(0, count, this.end + 1);
    this.offsets?.drop(count, this.end, this.origin.offset);
    this.dropped += count;
    this.end -= count;
  }

  /** Forgets the bytes from `index` on. */
  protected truncate(index: number): void {
    forgetLoaded(this.bytes);
    this.end = index;
    this.bytes[index] = 0;
  }

  /** Makes room for `extra` more bytes, and gives back what a huge token took once it has passed. */
  protected reserve(extra: number): void {
    const needed = this.end + extra + 1;
    const capacity = this.bytes.length;
    if (needed <= capacity && (capacity <= MIB || needed * 4 > capacity)) return;
    const resized = new Uint8Array(needed + this.end + 64);
    resized.set(this.bytes.subarray(0, this.end));
    this.bytes = resized;
    this.view = new DataView(this.bytes.buffer);
  }

  /** Counts each CR, and each LF that does not follow one. */
  protected countBreaks(from: number, to: number): number {
    const { bytes, view } = this;
    let afterCr = (from > 0 ? bytes[from - 1] === Byte.Cr : this.afterCr) ? 1 : 0;
    let at = from + countable(to - from);
    let count = countInKernel("countBreaks", bytes, from, at, afterCr);
    if (at > from) afterCr = bytes[at - 1] === Byte.Cr ? 1 : 0;
    for (; at + 4 <= to; at += 4) {
      const word = view.getInt32(at, true);
      const cr = zeroBytes(word ^ Word.Cr);
      count += sumBytes(cr | (zeroBytes(word ^ Word.Lf) & ~((cr << 8) | afterCr)));
      afterCr = cr >>> 24;
    }
    for (; at < to; at++) {
      if (bytes[at] === Byte.Cr || (bytes[at] === Byte.Lf && !afterCr)) count++;
      afterCr = bytes[at] === Byte.Cr ? 1 : 0;
    }
    return count;
  }

  /** Takes the known position back to `index` or before it. A short way back costs little, however full the window. */
  private retreat(index: number): void {
    const { bytes, known, knownIndex } = this;
    const isBreak = (at: number): boolean => bytes[at] === Byte.Lf || bytes[at] === Byte.Cr;
    // The start is nearer.
    let to = index < knownIndex - index ? 0 : index;
    const sameLine = to > 0 && !isBreak(to) && this.countBreaks(to, knownIndex) === 0;
    if (!sameLine) while (to > 0 && !isBreak(to - 1)) to--;
    this.knownIndex = to;
    if (to === 0) this.known = this.origin;
    else {
      const line = known.line - this.countBreaks(to, knownIndex);
      const column = sameLine ? known.column - this.countCharacters(to, knownIndex) : 1;
      this.known = { line, column, offset: this.offsetAt(to) };
    }
  }

  /** Counts the bytes that are not of the form 10xxxxxx. */
  private countCharacters(from: number, to: number): number {
    const { bytes, view } = this;
    let at = from + countable(to - from);
    let count = countInKernel("countCharacters", bytes, from, at) + to - at;
    for (; at + 4 <= to; at += 4) {
      const word = view.getInt32(at, true);
      count -= sumBytes((word >>> 7) & ~(word >>> 6) & Word.Ones);
    }
    for (; at < to; at++) if ((bytes[at] & 0xc0) === 0x80) count--;
    return count;
  }
}
