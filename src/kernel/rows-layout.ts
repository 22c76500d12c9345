// The command's row copier is a second, small module with a memory of its own. This is what both sides know of it.

/** Where each area starts. The first page holds the repeated bytes that the vectors are loaded from. */
export const enum RowArea {
  /** How many hits, tokens and values the areas for them hold. */
  MostTokens = 0x10000,
  /** A `Form`, its `Column`s, and the text around their values. */
  RowForm = 0x10000,
  /** For each action of a hit, the address of its `Step`s; and after those addresses, the steps. */
  Actions = RowForm + 0x10000,
  /** The hits that `follow` has listed, and their tokens. */
  Hits = Actions + 0x10000,
  Tokens = Hits + 8 * MostTokens,
  /** The `Found` values of one record. */
  Values = Tokens + 16 * MostTokens,
  /** The list of copies that are still to be made. */
  Copies = Values + 8 * MostTokens,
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

/** How much room a copy needs. */
export const enum Growth {
  /** The most that escaping makes of one byte: a control character becomes `\u0001`. */
  Most = 6,
  /** The copier writes whole vectors, so it may go this far past its text. */
  Slack = 32,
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

/** How `writeRows` makes a row, by offset in bytes. */
export const enum Form {
  /** Its result beside the number of rows: the address after them. */
  Written = 0,
  /** That of CSV, or 0 for JSON. */
  Delimiter = 4,
  /** The range of the text that ends a row. */
  EndStart = 8,
  EndEnd = 12,
  /** The address after the last column. */
  ColumnsEnd = 16,
  /** Whether a row of CSV has only one cell. */
  HasOneCell = 20,
  /** By first byte: whether a cell of CSV may need the guard against formulas. */
  Suspects = 24,
  Columns = Suspects + 0x100,
}

/** A field of the row, by offset in bytes. */
export const enum Column {
  /** The range of the text before its value. */
  BeforeStart = 0,
  BeforeEnd = 4,
  Flags = 8,
  /** The addresses of the first and the last value that the open record has for it. The first is 0 if there is none. */
  First = 12,
  Last = 16,
  /** A result: some row has had more values for it than it takes. */
  WasRepeated = 20,
  Size = 24,
}

export const enum ColumnFlag {
  List = 1,
  Integer = 2,
  Decimal = 4,
}

/** What is done at a hit is a list of words. Any other word is the address of a column that takes the hit's value. */
export const enum Step {
  Done = 0,
  Begin = 1,
  Finish = 2,
}

/** A column's value, by offset in bytes. */
export const enum Found {
  /** As in a hit. */
  Value = 0,
  /** The address of the column's next value, or 0. */
  Next = 4,
  Size = 8,
}
