// Recognises compressed files and archives, so that an error can name the format in place of its first odd byte.
import { Byte } from "./bytes.ts";

/** A compressed file or an archive. */
export type PackedFormat = "gzip" | "bzip2" | "xz" | "zstd" | "zip" | "7z" | "tar";

/** How many bytes `packedFormat` may need. A tar archive's signature ends here, and the others within ten bytes. */
export const SIGNATURE_BYTES = 262;

const SIGNATURES: [PackedFormat, RegExp][] = [
  ["gzip", /^\x1f\x8b/],
  ["bzip2", /^BZh[1-9](1AY&SY|\x17rE8P\x90)/],
  ["xz", /^\xfd7zXZ\0/],
  ["zstd", /^(\(\xb5\/\xfd|[P-_]\*M\x18)/],
  ["zip", /^PK(\x03\x04|\x05\x06|\x07\x08)/],
  ["7z", /^7z\xbc\xaf'\x1c/],
  // The oldest form of tar has no signature, but its first name is padded with NULs and followed by an octal mode.
  ["tar", /^[^<\r\n]{100}(.{156}\0ustar|(?<=\0\0)[0 ]+[0-7]{3})/s],
];

/** The format of a file that starts with `head`, or undefined if it may be XML. */
export function packedFormat(head: Uint8Array): PackedFormat | undefined {
  if (head[0] === Byte.Lt) return undefined;
  const text = String.fromCharCode(...head.subarray(0, SIGNATURE_BYTES));
  return SIGNATURES.find(([, signature]) => signature.test(text))?.[0];
}

/** Whether more bytes could change what `packedFormat` says. No signature, nor a name in a tar, has a "<" or a line end. */
export function mayProvePacked(head: Uint8Array): boolean {
  const isText = (byte: number): boolean => byte === Byte.Lt || byte === Byte.Lf || byte === Byte.Cr;
  return head.length < SIGNATURE_BYTES && !head.subarray(0, 100).some(isText);
}
