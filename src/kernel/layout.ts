// The kernel's memory, as both sides see it. It is fixed, so no stream can make it grow.

/** How much each area holds. */
export const enum Most {
  /** Bytes of input, to scan or to decode. */
  Bytes = 0x80000,
  Tokens = 0x10000,
  /** Open elements. */
  Depth = 0x100,
  Names = 0x400,
  /** Bytes of name entries. */
  Entries = 0x20000,
  /** A power of two, twice `Names`. */
  Slots = 0x800,
  /** Rows of the table of transitions. */
  Rows = 0x200,
}

/** No value or slot costs more to hold than this and its text, so records within a budget of these are within the limits. */
export const enum Worst {
  Value = 128,
  Slot = 48,
}

/** The fields of an open element, by offset in bytes. */
export const enum Level {
  Row = 0,
  /** The address of its start tag, or 0 if that came before the tokens at hand. */
  Token = 4,
  Size = 8,
}

/** The fields of a row, which stands for a state of the automaton, by offset in bytes. Each has 16 bits. */
export const enum Row {
  Flags = 0,
  /** The actions at the element's two tags, or 0. */
  AtStart = 2,
  AtEnd = 4,
  /** By name id: an `Answer`, or a child's row, or an attribute's action. */
  ByName = 6,
  /** It is no power of two, so that the rows do not all fall on the same lines of the cache. */
  Size = 2 * Most.Names + 0x40,
}

export const enum RowFlag {
  /** A top-level match begins here. */
  Record = 1,
  AtEnd = 2,
  /** Its attributes must be looked up. Every row with an action has this. */
  Attributes = 4,
}

/** In place of a row or an action. */
export const enum Answer {
  Unknown = 0,
  /** The kernel must stop. */
  Refused = 1,
  Unwanted = 2,
  /** The lowest number of a row or an action. */
  First = 3,
}

/** Where each area starts. The gaps let a vector be read or written across either end. */
export const enum Area {
  /** A vector for each byte, with that byte in every lane. */
  Repeats = 0x40,
  /** For each open element, the address of its name's entry, or 0 if it has none. */
  Stack = Repeats + 0x1000,
  /** For each prefix, the number of the namespace that it now stands for. */
  Bindings = Stack + 4 * Most.Depth,
  /** For each attribute name, the last tag that had it. Names may share one, which at worst hands a tag back. */
  Stamps = Bindings + 4 * Most.Names,
  /** A hash table of the addresses of entries. */
  Slots = Stamps + 4 * Most.Names,
  Entries = Slots + 4 * Most.Slots,
  Input = Entries + Most.Entries + 0x40,
  Tokens = Input + Most.Bytes + 0x40,
  /** Bytes to decode or to count. */
  Scratch = Tokens + 16 * Most.Tokens + 0x40,
  /** What they decode to, in UTF-16. */
  Text = Scratch + Most.Bytes + 0x40,
  /** For each choice among eight UTF-16 units, the swizzle that moves the chosen ones to the front. */
  Gathers = Text + 2 * Most.Bytes + 0x40,
  /** For each choice of lengths for four characters of UTF-8, the swizzle that closes the gaps between them. */
  Packs = Gathers + 0x1000,
  /** One word: the address after what `transcode` has put in `Text`. */
  TranscodedEnd = Packs + 0x1000,
  /** A `TableEntry` for each byte, or each pair of bytes, of the encoding being transcoded. */
  Characters = TranscodedEnd + 0x40,
  /** A `Level` for the document and each open element, as `follow` goes along, and where the walk is to go on. */
  Levels = Characters + 4 * 0x10000,
  ResumeLevels = Levels + Level.Size * Most.Depth,
  /** Two words for each hit: its action, and its value. */
  Hits = ResumeLevels + Level.Size * Most.Depth,
  Rows = Hits + 8 * Most.Tokens,
  End = Rows + Row.Size * Most.Rows,
}

/** The first words of memory, by address: the results of a scan beside the place where it stopped. */
export const enum Register {
  /** The address after the last token. */
  TokensEnd = 0,
  /** The address after the top of the stack. */
  StackEnd = 4,
  /** No result: it stands in for `Entry.ThenSibling` at the start of a scan. */
  FirstGuess = 8,
  /** The results of `follow`: the addresses of two tokens, the depth at the second, and the end of the hits. */
  Stopped = 12,
  Resume = 16,
  ResumeDepth = 20,
  HitsEnd = 24,
}

/** The fields of a name that the kernel knows, by offset in bytes. */
export const enum Entry {
  Id = 0,
  Length = 4,
  /** The address in `Bindings` of its prefix, and what must be there for the entry to hold. */
  Binding = 8,
  Namespace = 12,
  /** An address in `Stamps` for an attribute, and 0 for an element. */
  Stamp = 16,
  /** The entries that came next last time: the next attribute, the first child, and the next sibling. */
  ThenAttribute = 20,
  ThenChild = 24,
  ThenSibling = 28,
  Spelling = 32,
}

/** How an encoding lays out its characters. */
export const enum Form {
  SingleByte = 0,
  /** ASCII in one byte, and most others in two, of which the first is not ASCII. */
  MultiByte = 1,
  Utf16Le = 2,
  Utf16Be = 3,
}

/** A word in a table of characters: up to three bytes of UTF-8, and above them their number. */
export const enum TableEntry {
  LengthShift = 24,
}
