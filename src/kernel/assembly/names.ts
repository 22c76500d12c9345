// The kernel knows only the names that the scanner has checked and taught it, so it has no rules for names.
import { Byte } from "../../decode/constants";
import { Area, Entry, Most } from "../layout";
import { atMost, bits, either, is, LANES } from "./vector";

/** Names whose hashes collide by design cost no more than this; the rest are left to the scanner. */
const PROBES = 8;
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

/** The address of the first byte from `start` that ends a name in a well-formed tag. */
export function nameEnd(start: i32): i32 {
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

/** Whether the `length` bytes at `at` are the entry's. */
export function spells(entry: i32, at: i32, length: i32): bool {
  let done = 0;
  while (true) {
    const same = ctz(~bits(i8x16.eq(v128.load(at + done), v128.load(entry + done, Entry.Spelling))));
    if (done + same >= length) return true;
    if (same < LANES) return false;
    done += LANES;
  }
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

export function learn(entry: i32): void {
  const first = firstSlot(entry + Entry.Spelling, load<i32>(entry, Entry.Length));
  for (let slot = first; slot < first + PROBES; slot++) {
    if (load<i32>(slotAddress(slot)) !== 0) continue;
    store<i32>(slotAddress(slot), entry);
    return;
  }
}

/** The entry for a name under the bindings now in force, or 0. */
export function find(at: i32, length: i32, isAttribute: bool): i32 {
  const first = firstSlot(at, length);
  for (let slot = first; slot < first + PROBES; slot++) {
    const entry = load<i32>(slotAddress(slot));
    if (entry === 0) break;
    if (
      load<i32>(entry, Entry.Length) === length &&
      (load<i32>(entry, Entry.Stamp) !== 0) === isAttribute &&
      load<i32>(load<i32>(entry, Entry.Binding)) === load<i32>(entry, Entry.Namespace) &&
      inline.always(spells(entry, at, length))
    ) {
      return entry;
    }
  }
  return 0;
}
