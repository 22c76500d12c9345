// The command's row copier is a second, small module with a memory of its own. This is what both sides know of it.

/** Where each area starts. The first page holds the repeated bytes that the vectors are loaded from. */
export const enum RowArea {
  /** The input's bytes for the current batch. */
  Input = 0x10000,
  InputBytes = 0x100000,
  /** The rows, which grow with the memory. The gap lets a vector be read across the end of the input. */
  Output = Input + InputBytes + 0x40,
}

/** How copied text is escaped. These bits go beside those of `Replace`. */
export const enum Escape {
  None = 0,
  /** As inside a JSON string. */
  Json = 8,
  /** As inside a quoted cell of CSV, where each quote is doubled. */
  Csv = 16,
}
