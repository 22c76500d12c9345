// The format of a token. The kernel writes it too, so this file holds only constants.

/** A token is four integers. These are their places. */
export const enum Slot {
  /** Its `Kind`, its `Flag`s, and for a start tag the number of attributes. */
  Head = 0,
  /** The id of an element's or attribute's name. */
  Name = 1,
  /** Its bytes: the whole of a tag or other markup, and only the contents of an attribute value or CDATA section. */
  Start = 2,
  End = 3,
  Size = 4,
}

export const enum Kind {
  /** A start tag. Its attributes are the tokens after it. */
  Open = 0,
  Attribute = 1,
  /** An end tag. After an empty-element tag, it has that tag's bytes. */
  Close = 2,
  /** Part of a run of text. Where a run is cut depends on the chunks. */
  Text = 3,
  /** Part of a CDATA section. */
  Cdata = 4,
  /** A comment, instruction, declaration or DOCTYPE, whose event is its value. */
  Event = 5,
  /** A reference that could not be replaced, whose event is its value. */
  Entity = 6,
  /** The text before it is complete, although the markup after it is at fault. */
  Break = 7,
  Mask = Break,
}

export const enum Flag {
  /** The bytes hold references or line ends to replace. */
  Escaped = 8,
  NonAscii = 16,
  /** The token has a value in place of bytes to decode. */
  Ready = 32,
  /** On `Open` and `Close`: an empty-element tag. */
  SelfClosing = 64,
  /** On `Cdata`: the section goes on. */
  More = SelfClosing,
  /** On `Open`: it has `xmlns` attributes. */
  Declares = 128,
  /** On `Attribute`: it refers to an entity that could not be replaced. */
  Unresolved = 256,
  /** Not written in the input at this place: it comes from an entity, a DTD's default or a repair. */
  Implied = 512,
  /** The number of attributes is kept above the flags. */
  CountShift = 10,
}
