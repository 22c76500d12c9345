import { Byte, Reference } from "../../common/constants";
import { byteAt } from "./vector";

// The bytes after "&", read as a little-endian word.
const LT = 0x3b746c;
const GT = 0x3b7467;
const AMP = 0x3b706d61;
const QUOT = 0x746f7571;
const APOS = 0x736f7061;

function pack(code: i32, length: i32): i32 {
  return (code << Reference.CodeShift) | length;
}

function charRef(start: i32): i32 {
  const base = byteAt(start + 2) === Byte.X ? 16 : 10;
  let code = 0;
  for (let at = start + (base === 16 ? 3 : 2); at < start + Reference.MaxLength && code <= 0x10ffff; at++) {
    const byte = byteAt(at);
    if (byte === Byte.Semicolon) {
      const isSpace = code === Byte.Tab || code === Byte.Lf || code === Byte.Cr;
      const isBarred = code < Byte.Space || (code & ~0x7ff) === 0xd800 || (code | 1) === 0xffff;
      return isBarred && !isSpace ? 0 : pack(code, at + 1 - start);
    }
    const letter = (byte | 0x20) - Byte.A;
    const digit = <u32>(byte - Byte.Zero) < 10 ? byte - Byte.Zero : letter >= 0 ? letter + 10 : base;
    if (digit >= base) break;
    code = code * base + digit;
  }
  return 0;
}

/** The code and length of the character reference or predefined entity whose "&" is at `at`, or 0. */
export function readReference(at: i32): i32 {
  const word = load<i32>(at + 1);
  if ((word & 0xffffff) === LT) return pack(Byte.Lt, 4);
  if ((word & 0xffffff) === GT) return pack(Byte.Gt, 4);
  if (word === AMP) return pack(Byte.Amp, 5);
  if ((word & 0xff) === Byte.Hash) return charRef(at);
  if (byteAt(at + 5) !== Byte.Semicolon) return 0;
  return word === QUOT ? pack(Byte.Quote, 6) : word === APOS ? pack(Byte.Apos, 6) : 0;
}
