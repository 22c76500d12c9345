import { Byte, Reference } from "../common/constants.ts";
import { isChar } from "../common/grammar.ts";

export { Reference };

function pack(code: number, length: number): number {
  return (code << Reference.CodeShift) | length;
}

/** The value of a decimal or hexadecimal digit; 16 or more for any other byte. */
function digitValue(byte: number): number {
  if (byte >= Byte.Zero && byte < Byte.Zero + 10) return byte - Byte.Zero;
  const lower = byte | 0x20;
  return lower >= Byte.A ? lower - Byte.A + 10 : 16;
}

/** https://www.w3.org/TR/xml/#NT-CharRef */
function charRef(bytes: Uint8Array, start: number): number {
  const base = bytes[start + 2] === Byte.X ? 16 : 10;
  let code = 0;
  for (let at = start + (base === 16 ? 3 : 2); at < start + Reference.MaxLength; at++) {
    if (bytes[at] === Byte.Semicolon) return isChar(code) ? pack(code, at + 1 - start) : 0;
    const digit = digitValue(bytes[at]);
    if (digit >= base) break;
    code = code * base + digit;
  }
  return 0;
}

/** Reads the character reference or predefined entity whose `&` is at `at`. Gives 0 for anything else. */
export function readReference(bytes: Uint8Array, at: number): number {
  const first = bytes[at + 1];
  if (first === Byte.Hash) return charRef(bytes, at);
  if (first === Byte.L || first === Byte.G) {
    if (bytes[at + 2] !== Byte.T || bytes[at + 3] !== Byte.Semicolon) return 0;
    return pack(first === Byte.L ? Byte.Lt : Byte.Gt, 4);
  }
  if (first === Byte.A) {
    if (bytes[at + 2] === Byte.M && bytes[at + 3] === Byte.P && bytes[at + 4] === Byte.Semicolon)
      return pack(Byte.Amp, 5);
    return spells(bytes, at, Byte.P, Byte.S) ? pack(Byte.Apos, 6) : 0;
  }
  return first === Byte.Q && spells(bytes, at, Byte.U, Byte.T) ? pack(Byte.Quote, 6) : 0;
}

/** `&apos;` and `&quot;` both have four letters, the third an o. */
function spells(bytes: Uint8Array, at: number, second: Byte, fourth: Byte): boolean {
  return (
    bytes[at + 2] === second && bytes[at + 3] === Byte.O && bytes[at + 4] === fourth && bytes[at + 5] === Byte.Semicolon
  );
}
