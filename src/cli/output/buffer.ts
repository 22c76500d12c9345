// The bytes of the rows that one batch gives. Values come into it straight from the input's bytes. A call into the copier
// costs more than most values do, so copies are listed, and made many at a time.
import { MIB } from "../../common/limits.ts";
import { Byte } from "../../decode/bytes.ts";
import { Copy, Escape, Form, Growth, RowArea } from "../../kernel/rows-layout.ts";
import { Flag, furthestToken, replacements, Slot, type Tokens } from "../../scan/tokens.ts";
import { type Copier, createCopier } from "./copier.ts";
import { allocate } from "./spares.ts";

const FIRST_COPY = RowArea.Copies / 4;
const LAST_COPY = RowArea.Literals / 4;
/** The room that the quotes of a full list take. */
const QUOTES = (2 * (LAST_COPY - FIRST_COPY)) / Copy.Size;
/** The room that `rowsOfHits` has. It is more than the rows of a batch usually take, even by the kernel's worst case. */
export const ROOM_FOR_HITS: number = 4 * MIB;

export const CLOSE_BRACE = 0x7d;

/** Each filling of a buffer's area for literals has a number of its own. */
let fillings = 0;

/** Text that many rows have, such as a key. */
export class Literal {
  readonly bytes: Buffer;
  /** Its range in the copier's memory, and the filling that this holds for. */
  start = 0;
  end = 0;
  filling = 0;

  constructor(text: string) {
    this.bytes = Buffer.from(text);
  }
}

export const NULL_TEXT: Literal = new Literal("null");

export class RowBuffer {
  /** What has been written lies in here, up to the index that `flush` gives. */
  bytes!: Buffer;
  words!: Int32Array;
  private end: number = RowArea.Output;
  /** The index in `words` after the listed copies, and how many bytes those are to read. */
  private listed = FIRST_COPY;
  private listedBytes = 0;
  private filling = ++fillings;
  private literalsEnd: number = RowArea.Literals + Byte.NonAscii;
  /** The array that the copier has a part of, that part's range, and what turns an index in it into an address. */
  private loaded: Uint8Array | undefined;
  private loadedStart = 0;
  private loadedEnd = 0;
  private bias = 0;

  constructor(private readonly copier: Copier = createCopier()) {
    this.grow(0);
    for (let byte = 0; byte < Byte.NonAscii; byte++) this.bytes[RowArea.Literals + byte] = byte;
  }

  /** Gives the copier the part of the input that a batch's values lie in. */
  load(tokens: Tokens): void {
    const last = furthestToken(tokens);
    if (last < 0) this.loadRange(tokens.source.bytes, 0, 0);
    else this.loadRange(tokens.source.bytes, tokens.data[Slot.Start], tokens.data[last + Slot.End]);
  }

  loadRange(source: Uint8Array, start: number, end: number): void {
    this.flush();
    this.loaded = source;
    this.loadedStart = start;
    this.loadedEnd = Math.min(end, source.length, start + RowArea.InputBytes);
    this.bias = RowArea.Input - start;
    this.bytes.set(source.subarray(start, this.loadedEnd), RowArea.Input);
  }

  /** Appends one character of ASCII. */
  byte(byte: number): void {
    this.list(RowArea.Literals + byte, RowArea.Literals + byte + 1, Escape.None);
  }

  literal(literal: Literal): void {
    if (literal.filling === this.filling) this.list(literal.start, literal.end, Escape.None);
    else this.newLiteral(literal);
  }

  text(text: string): void {
    this.makeRoom(3 * text.length);
    this.end += this.bytes.write(text, this.end);
  }

  append(bytes: Uint8Array): void {
    this.makeRoom(bytes.length);
    this.bytes.set(bytes, this.end);
    this.end += bytes.length;
  }

  /** Appends the value of a text, CDATA or attribute token. */
  token(tokens: Tokens, index: number, escaping: Escape): void {
    const { data } = tokens;
    const head = data[index];
    if (head & Flag.Ready) this.copyUnloaded(Buffer.from(tokens.text(index)), escaping);
    else
      this.copy(tokens.source.bytes, data[index + Slot.Start], data[index + Slot.End], replacements(head) | escaping);
  }

  /** Appends a range of checked UTF-8. `mode` has the bits of `Replace` and `Escape`. */
  copy(source: Uint8Array, start: number, end: number, mode: number): void {
    if (source === this.loaded && start >= this.loadedStart && end <= this.loadedEnd) {
      this.list(start + this.bias, end + this.bias, mode);
    } else this.copyUnloaded(source.subarray(start, end), mode);
  }

  /**
   * Appends rows for up to `most` of the records that `hits` lists, and returns how many. It stops at any record that is
   * unusual. The caller has put a `Form` and its actions into `bytes`.
   */
  rowsOfHits(hits: Int32Array, tokens: Tokens, from: number, to: number, most: number, budget: number): number {
    const { copier, bias } = this;
    if (!copier.writeRows || tokens.source.bytes !== this.loaded || to - from > RowArea.MostTokens * Slot.Size)
      return 0;
    this.makeRoom(ROOM_FOR_HITS);
    const { words, end } = this;
    words.set(hits, RowArea.Hits / 4);
    words.set(tokens.data.subarray(from, to), RowArea.Tokens / 4);
    const hitsEnd = RowArea.Hits + hits.byteLength;
    const count = copier.writeRows(
      hitsEnd,
      RowArea.Tokens - 4 * from,
      bias,
      this.loadedEnd + bias,
      most,
      budget,
      end,
      end + ROOM_FOR_HITS,
    );
    this.end = words[(RowArea.RowForm + Form.Written) / 4];
    return count;
  }

  /** Makes the listed copies, and returns the index in `bytes` after all that has been written. */
  flush(): number {
    if (this.listed === FIRST_COPY) return this.end;
    const room = Growth.Most * this.listedBytes;
    if (this.end + room + QUOTES + Growth.Slack > this.bytes.length) this.grow(room);
    this.end = this.copier.copyAll(4 * this.listed, this.end);
    this.listed = FIRST_COPY;
    this.listedBytes = 0;
    return this.end;
  }

  /** Removes the white space around what was written from `start`. Returns whether anything is left. */
  trim(start: number): boolean {
    this.flush();
    const { bytes } = this;
    while (this.end > start && bytes[this.end - 1] <= Byte.Space) this.end--;
    let first = start;
    while (first < this.end && bytes[first] <= Byte.Space) first++;
    bytes.copyWithin(start, first, this.end);
    this.end -= first - start;
    return this.end > start;
  }

  /** Puts one byte before what was written from `start`. */
  insert(start: number, byte: number): void {
    this.makeRoom(1);
    this.bytes.copyWithin(start + 1, start, this.end++);
    this.bytes[start] = byte;
  }

  /** Quotes what was written from `start`, if it could not be one cell of CSV otherwise. */
  quoteCell(start: number, delimiter: number): void {
    const length = this.flush() - start;
    if (!this.copier.needsQuotes(start, this.end, delimiter)) return;
    const from = this.spare(length);
    this.bytes.copyWithin(from, start, this.end);
    this.end = start;
    this.list(from, from + length, Escape.Csv | Escape.Quoted);
    this.flush();
  }

  /** Removes what has been written from `start`, and gives it in a buffer of its own. */
  take(start: number = RowArea.Output): Uint8Array {
    const taken = allocate(this.flush() - start);
    taken.set(this.bytes.subarray(start, this.end));
    this.end = start;
    return taken;
  }

  private list(start: number, end: number, mode: number): void {
    const { words, listed } = this;
    words[listed + Copy.Start] = start;
    words[listed + Copy.End] = end;
    words[listed + Copy.Mode] = mode;
    this.listedBytes += end - start;
    this.listed = listed + Copy.Size;
    if (listed === LAST_COPY - Copy.Size) this.flush();
  }

  /** A document may have endless names, so the area for literals is emptied whenever it is full. */
  private newLiteral(literal: Literal): void {
    const { bytes } = literal;
    if (this.literalsEnd + bytes.length > RowArea.Input) {
      this.append(bytes);
      this.filling = ++fillings;
      this.literalsEnd = RowArea.Literals + Byte.NonAscii;
      return;
    }
    this.bytes.set(bytes, this.literalsEnd);
    literal.start = this.literalsEnd;
    literal.end = this.literalsEnd += bytes.length;
    literal.filling = this.filling;
    this.literal(literal);
  }

  private copyUnloaded(bytes: Uint8Array, mode: number): void {
    const from = this.spare(bytes.length);
    this.bytes.set(bytes, from);
    this.list(from, from + bytes.length, mode);
    this.flush();
  }

  /** The address of room for `length` bytes, far enough on that a copy of them to `end` cannot catch up with them. */
  private spare(length: number): number {
    const gap = Growth.Most * length + Growth.Slack;
    this.makeRoom(gap + length);
    return this.end + gap;
  }

  private makeRoom(length: number): void {
    if (this.flush() + length + Growth.Slack > this.bytes.length) this.grow(length);
  }

  private grow(extra: number): void {
    this.bytes = this.copier.grow(Math.ceil(1.25 * (this.end + extra)));
    this.words = new Int32Array(this.bytes.buffer, 0, LAST_COPY);
  }
}

let shared: RowBuffer | undefined;

/** This thread's buffer. Stages can share it, since each takes its rows out before its batch ends. */
export function rowBuffer(): RowBuffer {
  shared ??= new RowBuffer();
  return shared;
}
