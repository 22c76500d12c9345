// Takes a value from the input's bytes to JSON or CSV in one pass.
import { Byte, Reference, Replace } from "../../common/constants";
import { Copy, Escape, RowArea } from "../rows-layout";
import { readReference } from "./references";
import { atMost, bits, byteAt, either, is, LANES } from "./vector";

const BACKSLASH = 0x5c;
/** The bytes of `\u00`, read as a little-endian word. */
const UNICODE_ESCAPE = 0x3030755c;

function writeUtf8(out: i32, code: i32): i32 {
  const following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  store<u8>(out, <u8>((0xff80 >> following) | (code >> (6 * following))));
  for (let n = 1; n <= following; n++) store<u8>(out + n, <u8>(0x80 | ((code >> (6 * (following - n))) & 0x3f)));
  return out + following + 1;
}

/** The letter after the backslash in JSON's short escape for a character, or 0 if it has none. */
function escapeLetter(code: i32): i32 {
  if (code >= Byte.Space) return code;
  if (code === Byte.Lf) return 0x6e;
  return code === Byte.Tab ? 0x74 : code === Byte.Cr ? 0x72 : code === 0x08 ? 0x62 : code === 0x0c ? 0x66 : 0;
}

function writeJsonEscape(out: i32, code: i32): i32 {
  const letter = escapeLetter(code);
  if (letter !== 0) {
    store<u16>(out, <u16>(BACKSLASH | (letter << 8)));
    return out + 2;
  }
  const low = code & 15;
  store<i32>(out, UNICODE_ESCAPE);
  store<u8>(out, <u8>(Byte.Zero + (code >> 4)), 4);
  store<u8>(out, <u8>(low < 10 ? Byte.Zero + low : Byte.A + low - 10), 5);
  return out + 6;
}

/**
 * Copies checked UTF-8 from `at` to `out`, replacing and escaping as the bits of `mode` say. Returns the address after
 * the copy. It may write a vector past that.
 */
export function copyEscaped(at: i32, end: i32, out: i32, mode: i32): i32 {
  while (at < end) {
    const bytes = v128.load(at);
    v128.store(out, bytes);
    const marks = either(is(bytes, Byte.Amp), either(is(bytes, Byte.Quote), is(bytes, BACKSLASH)));
    const stops = bits(either(marks, atMost(bytes, Byte.Space - 1)));
    if (stops === 0 && end - at > LANES) {
      at += LANES;
      out += LANES;
      continue;
    }
    const plain = ctz(stops);
    if (plain >= end - at) return out + end - at;
    at += plain;
    out += plain;
    let code = byteAt(at);
    const reference = code === Byte.Amp && mode & Replace.References ? readReference(at) : 0;
    if (reference !== 0) {
      code = reference >> Reference.CodeShift;
      at += reference & Reference.LengthMask;
    } else {
      at++;
      if (code === Byte.Cr && mode & Replace.LineEnds) {
        code = Byte.Lf;
        if (at < end && byteAt(at) === Byte.Lf) at++;
      }
      if (code < Byte.Space && mode & Replace.Spaces) code = Byte.Space;
    }
    if (code >= Byte.NonAscii) out = writeUtf8(out, code);
    else if (mode & Escape.Json && (code < Byte.Space || code === Byte.Quote || code === BACKSLASH)) {
      out = writeJsonEscape(out, code);
    } else {
      store<u8>(out++, <u8>code);
      if (code === Byte.Quote && mode & Escape.Csv) store<u8>(out++, <u8>code);
    }
  }
  return out;
}

export function copyPlain(at: i32, end: i32, out: i32): i32 {
  const after = out + end - at;
  do {
    v128.store(out, v128.load(at));
    at += LANES;
    out += LANES;
  } while (at < end);
  return after;
}

/** Makes the copies in `RowArea.Copies` up to `last`, one after another from `out`. Returns the address after them. */
export function copyAll(last: i32, out: i32): i32 {
  for (let copy: i32 = RowArea.Copies; copy < last; copy += 4 * Copy.Size) {
    const start = load<i32>(copy, 4 * Copy.Start);
    const end = load<i32>(copy, 4 * Copy.End);
    const mode = load<i32>(copy, 4 * Copy.Mode);
    if (mode === Escape.None) out = inline.always(copyPlain(start, end, out));
    else {
      const quotes = i32((mode & Escape.Quoted) !== 0);
      store<u8>(out, <u8>Byte.Quote);
      out = inline.always(copyEscaped(start, end, out + quotes, mode));
      store<u8>(out, <u8>Byte.Quote);
      out += quotes;
    }
  }
  return out;
}

/** Whether a cell of CSV holds a quote, a line end or the delimiter. */
export function needsQuotes(at: i32, end: i32, delimiter: i32): bool {
  for (; at < end; at += LANES) {
    const bytes = v128.load(at);
    const breaks = either(is(bytes, Byte.Lf), is(bytes, Byte.Cr));
    const found = bits(either(breaks, either(is(bytes, Byte.Quote), is(bytes, delimiter))));
    if (found !== 0) return at + ctz(found) < end;
  }
  return false;
}
