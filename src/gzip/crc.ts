// https://www.rfc-editor.org/rfc/rfc1952#section-8, eight bytes at a time.

const POLYNOMIAL = 0xedb88320;

let table: Int32Array | undefined;

/** At `256 * n + byte`: the remainder for that byte with `n` zero bytes after it. */
function makeTable(): Int32Array {
  const made = new Int32Array(8 * 256);
  for (let index = 0; index < made.length; index++) {
    let remainder = index < 256 ? index : made[index - 256];
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? POLYNOMIAL : 0);
    made[index] = remainder;
  }
  return made;
}

/** Adds a range of bytes to a checksum, which starts at 0 and is a signed integer. */
export function crc32(crc: number, view: DataView, start: number, end: number): number {
  table ??= makeTable();
  const t = table;
  let sum = ~crc;
  let at = start;
  for (; at + 8 <= end; at += 8) {
    const a = view.getInt32(at, true) ^ sum;
    const b = view.getInt32(at + 4, true);
    sum =
      t[0x300 + (b & 0xff)] ^
      t[0x200 + ((b >> 8) & 0xff)] ^
      t[0x100 + ((b >> 16) & 0xff)] ^
      t[b >>> 24] ^
      t[0x700 + (a & 0xff)] ^
      t[0x600 + ((a >> 8) & 0xff)] ^
      t[0x500 + ((a >> 16) & 0xff)] ^
      t[0x400 + (a >>> 24)];
  }
  for (; at < end; at++) sum = t[(sum ^ view.getUint8(at)) & 0xff] ^ (sum >>> 8);
  return ~sum;
}
