// https://www.rfc-editor.org/rfc/rfc1951#section-3.2.2

/** An integer that holds all that a code stands for, so that one look-up decodes it. */
export const enum Entry {
  /** The code's length in bits. */
  LengthMask = 15,
  /** How many bits follow the code, to be added to its value. */
  ExtraShift = 4,
  ExtraMask = (1 << 4) - 1,
  Literal = 1 << 8,
  EndOfBlock = 1 << 9,
  Invalid = 1 << 10,
  ValueShift = 12,
}

/** Codes up to this length are in the table. Longer ones are rare, and a table for them would be slow to fill. */
export const enum Table {
  Bits = 10,
  Mask = (1 << Bits) - 1,
}

const LONGEST = 15;

/** Reverses a code's bits, since DEFLATE packs a code highest bit first, and all else lowest bit first. */
function reversed(code: number, length: number): number {
  let result = 0;
  for (let bit = 0; bit < length; bit++) result = (result << 1) | ((code >> bit) & 1);
  return result;
}

/** A prefix code for one alphabet. Each block defines it anew. */
export class Huffman {
  /** By the next bits of input: an entry, or 0 where `search` must find it. */
  readonly table: Int32Array = new Int32Array(1 << Table.Bits);
  /** By length: how many codes have it. */
  private readonly counts = new Uint16Array(LONGEST + 1);
  /** The entries in the order of their codes. */
  private readonly sorted: Int32Array;

  /** `meanings` has each symbol's entry, without a length. */
  constructor(private readonly meanings: readonly number[]) {
    this.sorted = new Int32Array(meanings.length);
  }

  /** Takes the length of each symbol's code, with 0 for none. False if they make no code. */
  define(lengths: Uint8Array): boolean {
    const { table, counts, sorted, meanings } = this;
    counts.fill(0);
    for (const length of lengths) counts[length]++;
    const places = [0, 0];
    let unused = 1;
    for (let length = 1; length <= LONGEST; length++) {
      unused = 2 * unused - counts[length];
      places.push(places[length] + counts[length]);
    }
    const total = lengths.length - counts[0];
    // Only a code with no symbol, or with one of one bit, may leave some bits without a meaning.
    if (unused < 0 || (unused > 0 && total !== counts[1])) return false;
    lengths.forEach((length, symbol) => {
      if (length > 0) sorted[places[length]++] = meanings[symbol] | length;
    });

    table.fill(0);
    for (let length = 1, code = 0, place = 0; length <= Table.Bits; length++, code *= 2) {
      for (; place < places[length]; place++, code++) {
        for (let at = reversed(code, length); at <= Table.Mask; at += 1 << length) table[at] = sorted[place];
      }
    }
    return true;
  }

  /** The entry for the code that `bits` start with, found a bit at a time. */
  search(bits: number): number {
    const { counts, sorted } = this;
    // `rank` is how far the bits so far lie after the first code of their length.
    for (let length = 1, rank = 0, place = 0; length <= LONGEST; length++) {
      rank = 2 * rank + ((bits >> (length - 1)) & 1);
      if (rank < counts[length]) return sorted[place + rank];
      rank -= counts[length];
      place += counts[length];
    }
    // The code has at most one symbol, so the first bit has told.
    return Entry.Invalid | 1;
  }
}
