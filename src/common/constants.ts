// The kernel uses these too, so this file holds only constants.

/** The bytes that the grammar names. */
export const enum Byte {
  Tab = 0x09,
  Lf = 0x0a,
  Cr = 0x0d,
  Escape = 0x1b,
  /** The first of gzip's magic bytes. */
  Gzip = 0x1f,
  Space = 0x20,
  Bang = 0x21,
  Quote = 0x22,
  Hash = 0x23,
  Amp = 0x26,
  Apos = 0x27,
  Comma = 0x2c,
  Minus = 0x2d,
  Dot = 0x2e,
  Slash = 0x2f,
  Zero = 0x30,
  Semicolon = 0x3b,
  Lt = 0x3c,
  Equals = 0x3d,
  Gt = 0x3e,
  Question = 0x3f,
  OpenBracket = 0x5b,
  CloseBracket = 0x5d,
  A = 0x61,
  G = 0x67,
  L = 0x6c,
  M = 0x6d,
  O = 0x6f,
  P = 0x70,
  Q = 0x71,
  S = 0x73,
  T = 0x74,
  U = 0x75,
  X = 0x78,
  /** This byte and all above it belong to multi-byte characters. */
  NonAscii = 0x80,
  GzipSecond = 0x8b,
  /** Never part of UTF-8. A transcoder writes it for bad input, so that the scanner reports it in its place. */
  Invalid = 0xff,
}

/** How `readReference` packs its two results into one number, to spare an allocation. */
export const enum Reference {
  LengthMask = 31,
  CodeShift = 5,
  /** Longer references, which only leading zeros can make, take the general path. */
  MaxLength = 16,
}

/** What `decodeEscaped` replaces. */
export const enum Replace {
  References = 1,
  /** CRLF and CR become LF. */
  LineEnds = 2,
  /** Tabs and line ends become spaces, as in an attribute value. */
  Spaces = 4,
}
