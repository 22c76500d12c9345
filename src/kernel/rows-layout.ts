// The command's row copier is a second, small module with a memory of its own. This is what both sides know of it.

/** Where each area starts. The first page holds the repeated bytes that the vectors are loaded from. */
export const enum RowArea {
  /** The list of copies that are still to be made. */
  Copies = 0x10000,
  /** Text that many rows have, such as keys. It starts with each ASCII character. */
  Literals = Copies + 0x6000,
  /** The input's bytes for the current batch. */
  Input = Literals + 0x40000,
  InputBytes = 0x100000,
  /** The rows, which grow with the memory. The gap lets a vector be read across the end of the input. */
  Output = Input + InputBytes + 0x40,
}

/** A copy in the list is three integers. These are their places. */
export const enum Copy {
  Start = 0,
  End = 1,
  /** The bits of `Replace` and `Escape`. With none, the bytes are copied as they are. */
  Mode = 2,
  Size = 3,
}

/** How copied text is escaped. These bits go beside those of `Replace`. */
export const enum Escape {
  None = 0,
  /** As inside a JSON string. */
  Json = 8,
  /** As inside a quoted cell of CSV, where each quote is doubled. */
  Csv = 16,
  /** With a quote before and after. */
  Quoted = 32,
  JsonString = Json | Quoted,
}
