import { Form, TableEntry } from "../kernel/layout.ts";
import { followTableInKernel, loadStep, shareEntry } from "../kernel/transcoding.ts";
import { Byte, writeCodePoint } from "./bytes.ts";
import { type CharacterTable, followTable, type Target, tableFor } from "./character-table.ts";
import { decodeSequence, INVALID, SHIFTING } from "./charsets.ts";
import type { Offsets, Widths } from "./offsets.ts";

/** After a shorter run than this, the next one is unlikely to pay for a call into the kernel. */
const SHORT_RUN = 48;
/** Bounds the tree of sequences, which invalid input could otherwise make huge. */
const MOST_SEQUENCES = 50_000;
/** A character's width includes the escape sequences before it, and must fit a correction in `Offsets`. */
const MOST_ESCAPE_BYTES = 120;

/** Some bytes from a character's start, and what they were found to mean. */
interface Sequence {
  readonly bytes: number[];
  /** Undefined while the character is unfinished. */
  readonly codes?: number[];
  readonly next: (Sequence | undefined)[];
}

/**
 * Turns an encoding other than UTF-8 into UTF-8, from input that may be cut anywhere. Runs of known characters go
 * through the encoding's table. A character that is new, cut in two, invalid or of an unusual width is read byte by byte.
 */
export class Transcoder {
  readonly widths: Widths;
  /** False once an invalid sequence, U+FFFE or U+FFFF has been written. Until then, the UTF-8 needs no check. */
  isSound = true;
  /** ISO-2022-JP has none. */
  private readonly table: CharacterTable | undefined;
  /** The start of a character: in ISO-2022-JP, one for each escape sequence. */
  private start: Sequence = { bytes: [], next: [] };
  private readonly starts = new Map<string, Sequence>();
  private sequence = this.start;
  private sequences = 0;
  /** The escape sequence being read, and the bytes of whole ones since the last character. */
  private escape: number[] | undefined;
  private escapeBytes = 0;

  constructor(
    private readonly encoding: string,
    private readonly target: Target,
    private readonly offsets: Offsets,
  ) {
    this.table = encoding === SHIFTING ? undefined : tableFor(encoding);
    const form = this.table?.form ?? Form.MultiByte;
    this.widths = form === Form.MultiByte ? [1, 2] : form === Form.SingleByte ? [1, 1] : [2, 2];
  }

  /** Appends a step of input to the target. `read` is how much input there has been, with this step. */
  write(step: Uint8Array, read: number): void {
    const { table, target } = this;
    const { length } = step;
    const source = new DataView(step.buffer, step.byteOffset, length);
    const kernel = table && loadStep(table.entries, step, read);
    let run = SHORT_RUN;
    for (let at = 0; at < length; ) {
      if (table && this.sequence === this.start) {
        const from = at;
        if (!kernel) at = followTable(table, source, at, length, target);
        else if (run < SHORT_RUN) at = followTable(table, source, at, Math.min(length, at + 2 * SHORT_RUN), target);
        else at = followTableInKernel(kernel, table.form, at, length, target);
        run = at - from;
      }
      if (at < length) this.readByte(step[at++]);
    }
    this.offsets.end = read - this.unfinished() - this.escapeBytes;
  }

  /** Marks a character that the end of the input cut off as invalid. */
  finish(read: number): void {
    if (this.unfinished() === 0) return;
    this.put(INVALID, this.unfinished());
    this.offsets.end = read;
  }

  private unfinished(): number {
    return this.escape?.length ?? this.sequence.bytes.length - this.start.bytes.length;
  }

  private readByte(byte: number): void {
    const { sequence, start } = this;
    if (!this.table && (this.escape || (byte === Byte.Escape && sequence === start))) {
      this.readEscape(byte);
      return;
    }
    const next = sequence.next[byte] ?? this.decodeNew(byte);
    const { bytes, codes } = next;
    this.sequence = codes ? start : next;
    if (!codes) return;
    const width = bytes.length - start.bytes.length;
    if (codes[0] === INVALID) {
      this.putInvalid(bytes, width);
      return;
    }
    const index = this.target.end;
    const isUsual = this.put(codes[0], width);
    if (codes.length > 1) this.put(codes[1], 0);
    else if (isUsual && codes[0] < 0xfffe && width === this.widths[1]) this.addToTable(bytes, index);
  }

  /** Decodes the current sequence with one more byte, which has not followed it before, and stores the result. */
  private decodeNew(byte: number): Sequence {
    if (++this.sequences % MOST_SEQUENCES === 0) this.start.next.length = 0;
    const bytes = [...this.sequence.bytes, byte];
    const text = decodeSequence(this.encoding, bytes);
    let codes: number[] | undefined;
    if (text) codes = Array.from(text, (char) => char.codePointAt(0) as number);
    else if (text === undefined || bytes.length === 6) codes = [INVALID];
    const sequence = { bytes, codes, next: [] };
    this.sequence.next[byte] = sequence;
    return sequence;
  }

  /** Enters the character that has just been written at `index`. */
  private addToTable([first, second = 0]: number[], index: number): void {
    if (!this.table) return;
    const { view, end } = this.target;
    const key = first | (second << 8);
    this.table.entries[key] = (view.getInt32(index, true) & 0xffffff) | ((end - index) << TableEntry.LengthShift);
    shareEntry(this.table.entries, key);
  }

  /** A bad sequence may have been ended by a sound character, such as a "<". That one is read again. */
  private putInvalid(bytes: number[], width: number): void {
    const unit = this.widths[0];
    const endsSoundly = unit === 2 || (this.table && (bytes.at(-1) as number) < Byte.NonAscii);
    const again = width > unit && endsSoundly ? unit : 0;
    this.put(INVALID, width - again);
    for (const byte of bytes.slice(bytes.length - again)) this.readByte(byte);
  }

  private readEscape(byte: number): void {
    const bytes = [...(this.escape ?? []), byte];
    this.escape = bytes.length < 3 ? bytes : undefined;
    if (this.escape) return;
    const name = String.fromCharCode(...bytes);
    const start = this.starts.get(name) ?? (decodeSequence(SHIFTING, bytes) === "" ? { bytes, next: [] } : undefined);
    if (!start || this.escapeBytes >= MOST_ESCAPE_BYTES) {
      this.put(INVALID, bytes.length);
      return;
    }
    this.starts.set(name, start);
    this.sequence = this.start = start;
    this.escapeBytes += bytes.length;
  }

  /** Appends a character that had `width` bytes. True if that is the usual width. */
  private put(code: number, width: number): boolean {
    const { target, escapeBytes } = this;
    const { bytes, end } = target;
    if (code === INVALID) bytes[target.end++] = Byte.Invalid;
    else target.end = writeCodePoint(bytes, end, code);
    if (code === INVALID || (code | 1) === 0xffff) this.isSound = false;
    this.escapeBytes = 0;
    return this.offsets.note(end, bytes[end], width + escapeBytes);
  }
}
