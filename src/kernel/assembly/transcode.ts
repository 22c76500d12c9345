// Turns legacy encodings into UTF-8: ASCII by the vector, and each other character by its entry in `Characters`.
import { Byte } from "../../common/constants";
import { Area, Form, TableEntry } from "../layout";
import { transcodeUtf16 } from "./utf16";
import { bits, byteAt, LANES } from "./vector";

function entryFor(key: i32): i32 {
  return load<i32>(key << 2, Area.Characters);
}

function pairAt(at: i32): i32 {
  return <i32>load<u16>(at);
}

function stop(at: i32, out: i32): i32 {
  store<i32>(Area.TranscodedEnd, out);
  return at;
}

/** A vector with any byte over ASCII goes through the table whole, since a branch for each byte is often mispredicted. */
function singleByte(at: i32, end: i32): i32 {
  let out: i32 = Area.Text;
  while (at + LANES <= end) {
    const bytes = v128.load(at);
    if (bits(bytes) === 0) {
      v128.store(out, bytes);
      at += LANES;
      out += LANES;
      continue;
    }
    for (const next = at + LANES; at < next; at += 2) {
      const first = entryFor(byteAt(at));
      const second = entryFor(byteAt(at + 1));
      if (first === 0 || second === 0) return stop(at, out);
      store<i32>(out, first);
      out += first >> TableEntry.LengthShift;
      store<i32>(out, second);
      out += second >> TableEntry.LengthShift;
    }
  }
  return stop(at, out);
}

function multiByte(at: i32, end: i32): i32 {
  let out: i32 = Area.Text;
  while (at + LANES <= end) {
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const others = bits(bytes);
    if (others === 0) {
      at += LANES;
      out += LANES;
      continue;
    }
    at += ctz(others);
    out += ctz(others);
    // The NUL after the end stops this loop, and makes a pair that no table has.
    for (let pair = pairAt(at); pair & Byte.NonAscii; pair = pairAt(at)) {
      const entry = entryFor(pair);
      if (entry === 0) return stop(at, out);
      store<i32>(out, entry);
      out += entry >> TableEntry.LengthShift;
      at += 2;
    }
  }
  return stop(at, out);
}

/**
 * Transcodes from `at` into `Text`. It stops near `end`, where a NUL must stand, or near the first character that the
 * table lacks. Returns the address at which it stopped, and puts that of the output's end in `TranscodedEnd`.
 */
export function transcode(form: i32, at: i32, end: i32): i32 {
  if (form === Form.SingleByte) return singleByte(at, end);
  return form === Form.MultiByte ? multiByte(at, end) : transcodeUtf16(at, end, form === Form.Utf16Be);
}
