import { Byte, encodeUtf8 } from "../decode/bytes.ts";
import { ByteBuffer } from "../write/buffer.ts";
import type { Encoder } from "../write/encoder.ts";

/** The output's last two code units stay in its buffer when it is taken, for the next seam to look at. */
const KEPT_BYTES = 4;

/** Copies the input to the output, with cuts and insertions. Offsets are in bytes of the input. */
export class Tape {
  /** The input before this offset has been copied or cut. */
  position = 0;
  private readonly input = new ByteBuffer();
  private readonly output = new ByteBuffer();
  /**
   * The document's encoder, while the next bytes to copy are not the ones that followed the output's last in the input.
   */
  private seam: Encoder | undefined;

  constructor() {
    this.output.length = KEPT_BYTES;
  }

  /** The offset after all the input so far. */
  get end(): number {
    return this.input.taken + this.input.length;
  }

  /** How many bytes `take` would give. Setting it lower takes back the latest. */
  get size(): number {
    return this.output.length - KEPT_BYTES;
  }

  set size(size: number) {
    this.output.length = size + KEPT_BYTES;
  }

  addInput(bytes: Uint8Array): void {
    const { input } = this;
    if (this.position > input.taken) input.drop(this.position - input.taken);
    input.copy(bytes, 0, bytes.length);
  }

  /** A copy of input that has not been passed yet. */
  read(start: number, end: number): Uint8Array {
    const { bytes, taken } = this.input;
    return bytes.slice(start - taken, end - taken);
  }

  /** The code unit at an offset of input that has not been passed yet. */
  unitAt(offset: number, { unitAt }: Encoder): number {
    return unitAt(this.input.bytes, offset - this.input.taken);
  }

  copyTo(offset: number): void {
    if (offset <= this.position) return;
    const { bytes, taken } = this.input;
    if (this.seam) this.join(this.seam, bytes, this.position - taken, true);
    this.seam = undefined;
    this.output.copy(bytes, this.position - taken, offset - taken);
    this.position = offset;
  }

  cutTo(offset: number): void {
    if (offset > this.position) this.position = offset;
  }

  /** Adds part of a tag. */
  insert(bytes: Uint8Array, length: number = bytes.length): void {
    this.output.copy(bytes, 0, length);
  }

  /** Adds content from the writer, which never starts with the end of a `]]>`. */
  insertContent(bytes: Uint8Array, encoder: Encoder): void {
    if (bytes.length === 0) return;
    this.join(encoder, bytes, 0, false);
    this.insert(bytes);
  }

  /** Says that text of the input may now come to stand next to other text. */
  markSeam(encoder: Encoder): void {
    this.seam = encoder;
  }

  take(): Uint8Array {
    const { output } = this;
    const bytes = output.bytes.slice(KEPT_BYTES, output.length);
    output.drop(this.size);
    return bytes;
  }

  /** Keeps two texts from forming a `]]>`, or one line break out of two, by adding what reads as nothing. */
  private join({ unitAt, width, encode }: Encoder, bytes: Uint8Array, at: number, mayEndCdata: boolean): void {
    const { output } = this;
    const last = unitAt(output.bytes, output.length - width);
    const next = unitAt(bytes, at);
    let filler = "";
    if (last === Byte.Cr && next === Byte.Lf) filler = "\n";
    else if (last === Byte.CloseBracket && mayEndCdata) {
      const closes = next === Byte.Gt && unitAt(output.bytes, output.length - 2 * width) === Byte.CloseBracket;
      if (closes || next === Byte.CloseBracket) filler = "<![CDATA[]]>";
    }
    if (filler) this.insert(encode(encodeUtf8(filler)));
  }
}
