// The text of the record that is being read, as ranges of the input's bytes. Nothing is decoded until it is written.
import { Replace } from "../../decode/strings.ts";
import { Flag, Kind, Slot, type Tokens } from "../../scan/tokens.ts";
import type { RowBuffer } from "../output/buffer.ts";

/** A piece is four integers. These are their places. */
const enum Piece {
  /** The `Replace` bits for its bytes, and `HELD`. */
  Mode = 0,
  Start = 1,
  End = 2,
  /** The depth of the element whose text it is, or `ATTRIBUTE`. */
  Owner = 3,
  Size = 4,
}

/** The bytes are in `held`, and not in the input's window. */
const HELD = 0x100;
/** The owner of an attribute's value, which is no part of any element's text. */
export const ATTRIBUTE = -1;
/** In place of an owner, for the text of an element and of all that are inside it. */
export const ALL_TEXT = -2;

export class Pieces {
  /** In integers. A value is the pieces from one such index to another. */
  length = 0;
  /** How many bytes of the input the pieces take. */
  size = 0;
  private data = new Int32Array(1024);
  private window: Uint8Array = new Uint8Array(0);
  /** The bytes of pieces from earlier batches, and of values that the scanner gave as strings. */
  private held: Buffer = Buffer.allocUnsafeSlow(4096);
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
      if (!(data[at] & HELD)) this.hold(at, window.subarray(data[at + Piece.Start], data[at + Piece.End]));
    }
  }

  clear(): void {
    this.length = this.size = this.kept = this.heldEnd = 0;
  }

  /** Adds the value of a text, CDATA or attribute token. */
  addToken(tokens: Tokens, index: number, owner: number): void {
    const { data } = tokens;
    if (data[index] & Flag.Ready) this.addText(tokens.text(index), owner);
    else this.add(data[index], data[index + Slot.Start], data[index + Slot.End], owner);
  }

  addText(text: string, owner: number): void {
    const bytes = Buffer.from(text);
    this.add(0, 0, bytes.length, owner);
    this.hold(this.length - Piece.Size, bytes);
  }

  /** Adds a range of the window. `head` is that of its token. */
  add(head: number, start: number, end: number, owner: number): void {
    const at = this.length;
    if (at === this.data.length) this.data = doubled(this.data);
    const { data } = this;
    data[at] = replacements(head);
    data[at + Piece.Start] = start;
    data[at + Piece.End] = end;
    data[at + Piece.Owner] = owner;
    this.length = at + Piece.Size;
    this.size += end - start;
  }

  /** Writes those of the pieces from `from` to `to` that are `owner`'s. `escaping` has the bits of `Escape`. */
  write(from: number, to: number, owner: number, escaping: number): void {
    const { data } = this;
    for (let at = from; at < to; at += Piece.Size) {
      const own = data[at + Piece.Owner];
      if (own !== owner && (owner !== ALL_TEXT || own === ATTRIBUTE)) continue;
      const mode = data[at];
      this.out.copy(
        mode & HELD ? this.held : this.window,
        data[at + Piece.Start],
        data[at + Piece.End],
        mode | escaping,
      );
    }
  }

  private hold(at: number, bytes: Uint8Array): void {
    const { data, heldEnd } = this;
    this.heldEnd += bytes.length;
    if (this.heldEnd > this.held.length) this.held = Buffer.concat([this.held], 2 * this.heldEnd);
    this.held.set(bytes, heldEnd);
    data[at] |= HELD;
    data[at + Piece.Start] = heldEnd;
    data[at + Piece.End] = this.heldEnd;
  }
}

export function doubled(data: Int32Array): Int32Array<ArrayBuffer> {
  const grown = new Int32Array(2 * data.length);
  grown.set(data);
  return grown;
}

/** What `decodeToken` replaces in a token with this head, as the bits of `Replace`. */
export function replacements(head: number): number {
  if (!(head & Flag.Escaped)) return 0;
  const kind = head & Kind.Mask;
  return (
    (kind === Kind.Cdata ? 0 : Replace.References) |
    (kind === Kind.Attribute ? Replace.Spaces : 0) |
    (head & Flag.Implied ? 0 : Replace.LineEnds)
  );
}
