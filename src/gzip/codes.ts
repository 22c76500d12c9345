// The alphabets of a block, and how it says which codes they have.
import type { Bits, Steps } from "./bits.ts";
import { Entry, Huffman, Table } from "./huffman.ts";

const END_OF_BLOCK = 256;
const MOST_LITERALS = 286;
const MOST_DISTANCES = 30;
/** In the alphabet of code lengths, the first symbol that stands for a run. */
const REPEAT = 16;
const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

const meaning = (value: number, extra = 0): number => (value << Entry.ValueShift) | (extra << Entry.ExtraShift);

const literals = (count: number): number[] => Array.from({ length: count }, (_, n) => meaning(n) | Entry.Literal);

/** Ranges that adjoin, from `first`, in groups. The first two groups have no extra bit, and each later one has one more. */
function ranges(count: number, first: number, group: number): number[] {
  let next = first;
  return Array.from({ length: count }, (_, n) => {
    const extra = Math.max(0, Math.floor(n / group) - 1);
    const value = next;
    next += 1 << extra;
    return meaning(value, extra);
  });
}

/** The two codes of a block: https://www.rfc-editor.org/rfc/rfc1951#section-3.2.5 */
export class Codes {
  /** Literal bytes, the end of the block, and the lengths of matches. */
  readonly main: Huffman = new Huffman([
    ...literals(END_OF_BLOCK),
    Entry.EndOfBlock,
    ...ranges(28, 3, 4),
    meaning(258),
    Entry.Invalid,
    Entry.Invalid,
  ]);
  readonly distances: Huffman = new Huffman([...ranges(MOST_DISTANCES, 1, 2), Entry.Invalid, Entry.Invalid]);
  private readonly lengths = new Huffman(literals(LENGTH_ORDER.length));
  /** A writer that flushes after each record makes many small blocks with the fixed codes. */
  private isFixed = false;

  /** https://www.rfc-editor.org/rfc/rfc1951#section-3.2.6 */
  useFixed(): void {
    if (this.isFixed) return;
    this.isFixed = true;
    this.main.define(new Uint8Array(288).fill(8).fill(9, 144, 256).fill(7, 256, 280));
    this.distances.define(new Uint8Array(32).fill(5));
  }

  /** https://www.rfc-editor.org/rfc/rfc1951#section-3.2.7 */
  *read(input: Bits): Steps {
    this.isFixed = false;
    const mainCount = 257 + (yield* input.read(5));
    const distanceCount = 1 + (yield* input.read(5));
    const lengthCount = 4 + (yield* input.read(4));
    if (mainCount > MOST_LITERALS || distanceCount > MOST_DISTANCES) input.damaged("a block has too many codes");
    const own = new Uint8Array(LENGTH_ORDER.length);
    for (let n = 0; n < lengthCount; n++) own[LENGTH_ORDER[n]] = yield* input.read(3);
    if (!this.lengths.define(own)) badLengths(input);

    const lengths = yield* this.readLengths(input, mainCount + distanceCount);
    const isSound =
      lengths[END_OF_BLOCK] > 0 &&
      this.main.define(lengths.subarray(0, mainCount)) &&
      this.distances.define(lengths.subarray(mainCount));
    if (!isSound) badLengths(input);
  }

  private *readLengths(input: Bits, count: number): Steps<Uint8Array> {
    const code = this.lengths;
    const lengths = new Uint8Array(count);
    for (let at = 0; at < count; ) {
      const entry = code.table[input.peek() & Table.Mask] || code.search(input.peek());
      if (input.available < (entry & Entry.LengthMask)) {
        yield;
        continue;
      }
      if (entry & Entry.Invalid) badLengths(input);
      input.at += entry & Entry.LengthMask;
      const symbol = entry >> Entry.ValueShift;
      if (symbol < REPEAT) lengths[at++] = symbol;
      else {
        // The first of the three repeats the last length. The others are a short and a long run of zeros.
        const [least, extra] = symbol === REPEAT ? [3, 2] : symbol === REPEAT + 1 ? [3, 3] : [11, 7];
        const end = at + least + (yield* input.read(extra));
        if (end > count || (symbol === REPEAT && at === 0)) badLengths(input);
        if (symbol === REPEAT) lengths.fill(lengths[at - 1], at, end);
        at = end;
      }
    }
    return lengths;
  }
}

function badLengths(input: Bits): never {
  return input.damaged("a block's code lengths make no code");
}
