// The text of the record that is being read, as ranges of the input's bytes. Nothing is decoded until it is written.
import { Byte } from "../../decode/bytes.ts";
import type { Escape } from "../../kernel/rows-layout.ts";
import { Flag, replacements, Slot, type Tokens } from "../../scan/tokens.ts";
import type { RowBuffer } from "../output/buffer.ts";

/** A piece is three integers. These are their places. */
export const enum Piece {
  /** The `Replace` bits for its bytes, and those of `Mark`. */
  Mode = 0,
  Start = 1,
  End = 2,
  Size = 3,
}

export const enum Mark {
  None = 0,
  /** It is an attribute's value, and so no part of the text of the elements around it. */
  Attribute = 0x100,
  /** Its bytes are in `held`, and not in the input's window. */
  Held = 0x200,
  All = Attribute | Held,
}

export class Pieces {
  /** In integers. A value is the pieces from one such index to another. */
  length = 0;
  /** How many bytes of the input the pieces take. */
  size = 0;
  private data = new Int32Array(256 * Piece.Size);
  private window: Uint8Array = new Uint8Array(0);
  /** The bytes of pieces from earlier batches, and of values that the scanner gave as strings. */
  private held = new Uint8Array(4096);
  private heldEnd = 0;
  /** The pieces before this index are all held. */
  private kept = 0;

  constructor(private readonly out: RowBuffer) {}

  /** To be called before the first piece of each batch. */
  startBatch(tokens: Tokens): void {
    this.window = tokens.source.bytes;
    this.out.load(tokens);
  }

  /** To be called after each batch, since the window's bytes do not outlast it. */
  endBatch(): void {
    const { data, window } = this;
    for (; this.kept < this.length; this.kept += Piece.Size) {
      const at = this.kept;
      if (!(data[at] & Mark.Held)) this.hold(at, window.subarray(data[at + Piece.Start], data[at + Piece.End]));
    }
  }

  clear(): void {
    this.length = this.size = this.kept = this.heldEnd = 0;
  }

  /** Adds the value of a text, CDATA or attribute token, and returns the piece's index. */
  addToken(tokens: Tokens, index: number, mark: Mark): number {
    const { data } = tokens;
    const head = data[index];
    if (head & Flag.Ready) return this.addBytes(Buffer.from(tokens.text(index)), mark);
    return this.add(replacements(head) | mark, data[index + Slot.Start], data[index + Slot.End]);
  }

  addBytes(bytes: Uint8Array, mark: Mark): number {
    const at = this.add(mark, 0, bytes.length);
    this.hold(at, bytes);
    return at;
  }

  /** Whether a value is one piece that is not empty, with nothing to replace and no white space around it. */
  isTrim(from: number, to: number): boolean {
    const { data, window } = this;
    if (to !== from + Piece.Size || (data[from] & ~Mark.Attribute) !== 0) return false;
    const start = data[from + Piece.Start];
    const end = data[from + Piece.End];
    return start < end && window[start] > Byte.Space && window[end - 1] > Byte.Space;
  }

  /** Writes a value: one attribute, or the text among the pieces from `from` to `to`. */
  write(from: number, to: number, escaping: Escape): void {
    for (let at = from; at < to; at += Piece.Size) {
      if (to === from + Piece.Size || !(this.data[at] & Mark.Attribute)) this.writeOne(at, escaping);
    }
  }

  writeOne(at: number, escaping: Escape): void {
    const { data } = this;
    const mode = data[at];
    const source = mode & Mark.Held ? this.held : this.window;
    this.out.copy(source, data[at + Piece.Start], data[at + Piece.End], (mode & ~Mark.All) | escaping);
  }

  private add(mode: number, start: number, end: number): number {
    const at = this.length;
    if (at === this.data.length) this.data = doubled(this.data);
    const { data } = this;
    data[at] = mode;
    data[at + Piece.Start] = start;
    data[at + Piece.End] = end;
    this.length = at + Piece.Size;
    this.size += end - start;
    return at;
  }

  private hold(at: number, bytes: Uint8Array): void {
    const { data, held, heldEnd } = this;
    this.heldEnd += bytes.length;
    if (this.heldEnd > held.length) {
      this.held = new Uint8Array(2 * this.heldEnd);
      this.held.set(held);
    }
    this.held.set(bytes, heldEnd);
    data[at] |= Mark.Held;
    data[at + Piece.Start] = heldEnd;
    data[at + Piece.End] = this.heldEnd;
  }
}

export function doubled(data: Int32Array): Int32Array<ArrayBuffer> {
  const grown = new Int32Array(2 * data.length);
  grown.set(data);
  return grown;
}
