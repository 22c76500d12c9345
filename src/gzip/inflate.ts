// The blocks of DEFLATE: https://www.rfc-editor.org/rfc/rfc1951#section-3.2.3
import type { Bits, Steps } from "./bits.ts";
import type { Codes } from "./codes.ts";
import { type History, Size } from "./history.ts";
import { Entry, Table } from "./huffman.ts";

const enum Block {
  Stored,
  Fixed,
  Dynamic,
}

/** Why `decodeSymbols` has stopped. */
const enum Stop {
  /** It needs more input, or more room for what it unpacks. */
  Waiting,
  EndOfBlock,
  Invalid,
  TooFar,
}

/** Unpacks blocks up to the last one. */
export function* inflate(input: Bits, output: History, codes: Codes): Steps {
  for (let isLast = false; !isLast; ) {
    isLast = (yield* input.read(1)) === 1;
    const type = yield* input.read(2);
    if (type === Block.Stored) {
      yield* storedBlock(input, output);
      continue;
    }
    if (type === Block.Fixed) codes.useFixed();
    else if (type === Block.Dynamic) yield* codes.read(input);
    else input.damaged("a block is of no known type");
    for (;;) {
      const stop = decodeSymbols(input, output, codes);
      if (stop === Stop.EndOfBlock) break;
      if (stop === Stop.Invalid) input.damaged("a code stands for nothing");
      if (stop === Stop.TooFar) input.damaged("a match reaches back before the start");
      yield;
    }
  }
  input.skipToByte();
}

/** https://www.rfc-editor.org/rfc/rfc1951#section-3.2.4 */
function* storedBlock(input: Bits, output: History): Steps {
  input.skipToByte();
  let left = yield* input.read(16);
  if ((left ^ (yield* input.read(16))) !== 0xffff) input.damaged("a stored block's two lengths differ");
  while (left > 0) {
    while (input.available === 0 || output.full) yield;
    const start = input.at >> 3;
    const count = Math.min(left, input.available >> 3, Size.Full - output.end);
    output.bytes.set(input.bytes.subarray(start, start + count), output.end);
    output.end += count;
    input.at += 8 * count;
    left -= count;
  }
}

/**
 * The hot loop. A literal or a match is decoded whole, and only then judged: if it ran past the input, it is left for
 * the next call. So all that the input holds comes out, wherever it is cut.
 */
function decodeSymbols(input: Bits, output: History, { main, distances }: Codes): Stop {
  const { view: packed, end: limit } = input;
  const { bytes, view, start } = output;
  const mainTable = main.table;
  const distanceTable = distances.table;
  let { at } = input;
  let { end } = output;
  let stop = Stop.Waiting;
  while (end < Size.Full) {
    let bits = packed.getInt32(at >> 3, true) >> (at & 7);
    let entry = mainTable[bits & Table.Mask] || main.search(bits);
    let next = at + (entry & Entry.LengthMask);
    if (next > limit) break;
    if (entry & Entry.Literal) {
      bytes[end++] = entry >> Entry.ValueShift;
      at = next;
      continue;
    }
    if (entry & (Entry.EndOfBlock | Entry.Invalid)) {
      stop = entry & Entry.Invalid ? Stop.Invalid : Stop.EndOfBlock;
      at = next;
      break;
    }
    let extra = (entry >> Entry.ExtraShift) & Entry.ExtraMask;
    const length = (entry >> Entry.ValueShift) + ((bits >> (entry & Entry.LengthMask)) & ((1 << extra) - 1));
    next += extra;

    bits = packed.getInt32(next >> 3, true) >> (next & 7);
    entry = distanceTable[bits & Table.Mask] || distances.search(bits);
    next += entry & Entry.LengthMask;
    extra = (entry >> Entry.ExtraShift) & Entry.ExtraMask;
    bits = packed.getInt32(next >> 3, true) >> (next & 7);
    const distance = (entry >> Entry.ValueShift) + (bits & ((1 << extra) - 1));
    next += extra;
    if (next > limit) break;
    if (entry & Entry.Invalid || distance > end - start) {
      stop = entry & Entry.Invalid ? Stop.Invalid : Stop.TooFar;
      break;
    }

    const matchEnd = end + length;
    if (distance < 4) for (; end < matchEnd; end++) bytes[end] = bytes[end - distance];
    else {
      // Most matches are short. Copying more than they need saves a branch that the processor cannot predict.
      do {
        const from = end - distance;
        view.setInt32(end, view.getInt32(from, true), true);
        view.setInt32(end + 4, view.getInt32(from + 4, true), true);
        view.setInt32(end + 8, view.getInt32(from + 8, true), true);
        view.setInt32(end + 12, view.getInt32(from + 12, true), true);
        end += 16;
      } while (end < matchEnd);
    }
    end = matchEnd;
    at = next;
  }
  input.at = at;
  output.end = end;
  return stop;
}
