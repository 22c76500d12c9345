// The kernel knows only the names that the scanner has checked and given to it, so it has no rules for names.
import { Byte } from "../../common/constants";
import { Area, Entry, Most } from "../layout";
import { atMost, bits, byteAt, either, is, LANES } from "./vector";

/** Names whose hashes collide by design cost no more than this; the rest are left to the scanner. */
const PROBES = 8;
/** A bit for each byte that `nameEnd` stops at. */
const ENDS: u64 = (((<u64>2) << Byte.Space) - 1) | ((<u64>1) << Byte.Slash) | ((<u64>3) << Byte.Equals);
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

/** The address of the first byte from `start` that ends a name in a well-formed tag. */
function nameEnd(start: i32): i32 {
  let at = start - LANES;
  let stops = 0;
  do {
    at += LANES;
    const bytes = v128.load(at);
    const marks = either(is(bytes, Byte.Gt), either(is(bytes, Byte.Slash), is(bytes, Byte.Equals)));
    stops = bits(either(atMost(bytes, Byte.Space), marks));
  } while (stops === 0);
  return at + ctz(stops);
}

/** How many bytes from `at` are the same as those from `other`, up to a vector's. */
function sameBytes(at: i32, other: i32): i32 {
  return ctz(~bits(i8x16.eq(v128.load(at), v128.load(other))));
}

function spellsLong(entry: i32, at: i32, length: i32): bool {
  for (let done = 0; done < length; done += LANES) {
    if (sameBytes(at + done, entry + Entry.Spelling + done) < min(length - done, LANES)) return false;
  }
  return true;
}

/** Whether the bytes at `at` start with the entry's name. */
export function spells(entry: i32, at: i32): bool {
  const length = load<i32>(entry, Entry.Length);
  if (length > LANES) return spellsLong(entry, at, length);
  return sameBytes(at, entry + Entry.Spelling) >= length;
}

/** Whether the entry's prefix now stands for its namespace. */
function holds(entry: i32): bool {
  return load<i32>(load<i32>(entry, Entry.Binding)) === load<i32>(entry, Entry.Namespace);
}

/** From the first and the last eight bytes. */
function firstSlot(at: i32, length: i32): i32 {
  const last = load<u64>(at + length - 8);
  const key = length > 8 ? last + load<u64>(at) * MULTIPLIER : last >> <u64>(64 - 8 * length);
  return <i32>((key * MULTIPLIER) >> 48);
}

function slotAddress(slot: i32): i32 {
  return Area.Slots + ((slot & (Most.Slots - 1)) << 2);
}

/** Enters a name, whose entry the scanner has written, in the hash table. */
export function addName(entry: i32): void {
  const first = firstSlot(entry + Entry.Spelling, load<i32>(entry, Entry.Length));
  for (let slot = first; slot < first + PROBES; slot++) {
    if (load<i32>(slotAddress(slot)) !== 0) continue;
    store<i32>(slotAddress(slot), entry);
    return;
  }
}

function search(at: i32, isAttribute: bool): i32 {
  const length = nameEnd(at) - at;
  const first = firstSlot(at, length);
  for (let slot = first; slot < first + PROBES; slot++) {
    const entry = load<i32>(slotAddress(slot));
    if (entry === 0) break;
    if (load<i32>(entry, Entry.Length) !== length || (load<i32>(entry, Entry.Stamp) !== 0) !== isAttribute) continue;
    if (holds(entry) && spellsLong(entry, at, length)) return entry;
  }
  return 0;
}

/**
 * The entry for the name at `at` under the bindings now in force, or 0. Documents repeat themselves, so it first
 * tries the entry whose address is at `guess`, which spares it the name's end and hash; and it leaves the right one there.
 */
export function find(at: i32, guess: i32, isAttribute: bool): i32 {
  let entry = load<i32>(guess);
  if (entry !== 0) {
    const after = byteAt(at + load<i32>(entry, Entry.Length));
    if (i32(after <= Byte.Gt) & i32(ENDS >> after) & i32(holds(entry)) & i32(inline.always(spells(entry, at))))
      return entry;
  }
  entry = search(at, isAttribute);
  store<i32>(guess, entry);
  return entry;
}
