import { BYTE_CLASS, Byte, ByteClass } from "../decode/bytes.ts";

/** What the search for a DOCTYPE's end is inside. In a literal, the state is the quote's byte. */
const enum Inside {
  Markup = 0,
  Comment = 1,
  Instruction = 2,
}

/**
 * Looks for the end of a token that may span chunks. It goes on from where the last chunk ended, so that a long token
 * costs linear time. Each method gives the index after the end, or -1. It judges nothing: the token is read after it.
 */
export class TokenEnd {
  /** How far into the token the search has come. */
  private searched = 0;
  private inside = 0;
  private inSubset = false;

  reset(): void {
    this.searched = 0;
    this.inside = Inside.Markup;
    this.inSubset = false;
  }

  /** A tag ends at a ">" outside quotes. The search also stops at any "<", which no well-formed tag holds. */
  tag(bytes: Uint8Array, start: number, end: number): number {
    let at = start + (this.searched || 1);
    let quote = this.inside;
    for (; at < end; at++) {
      const byte = bytes[at];
      if (byte === Byte.Lt || (byte === Byte.Gt && quote === 0)) break;
      if (byte === quote) quote = 0;
      else if (quote === 0 && (byte === Byte.Quote || byte === Byte.Apos)) quote = byte;
    }
    this.inside = quote;
    return this.stop(start, at, at < end, 1);
  }

  reference(bytes: Uint8Array, start: number, end: number): number {
    let at = start + (this.searched || 1);
    while (BYTE_CLASS[bytes[at]] & ByteClass.Name || (bytes[at] === Byte.Hash && at === start + 1)) at++;
    return this.stop(start, at, at < end, 1);
  }

  /** A comment ends with the byte after its first "--". */
  comment(bytes: Uint8Array, start: number, end: number): number {
    let at = start + (this.searched || "<!--".length);
    while (at + 2 < end && (bytes[at] !== Byte.Minus || bytes[at + 1] !== Byte.Minus)) at++;
    return this.stop(start, at, at + 2 < end, "-->".length);
  }

  /** An instruction ends at "?>". A declaration ends at any ">", so that a missing "?" is reported there and then. */
  instruction(bytes: Uint8Array, start: number, end: number): number {
    const isDeclaration = opensDeclaration(bytes, start);
    let at = start + (this.searched || "<?".length);
    while (at + 1 < end && (bytes[at + 1] !== Byte.Gt || (bytes[at] !== Byte.Question && !isDeclaration))) at++;
    return this.stop(start, at, at + 1 < end, "?>".length);
  }

  /** A DOCTYPE ends at a ">" outside its literals and its internal subset. */
  doctype(bytes: Uint8Array, start: number, end: number): number {
    let at = start + (this.searched || 1);
    for (; at < end; at++) {
      const byte = bytes[at];
      const { inside } = this;
      // Marks are known by their last byte, so that none needs bytes that have not come.
      if (inside === Inside.Comment) {
        if (byte === Byte.Minus && bytes[at - 1] === Byte.Minus && !opensComment(bytes, at - 4)) {
          this.inside = Inside.Markup;
        }
      } else if (inside === Inside.Instruction) {
        if (byte === Byte.Gt && bytes[at - 1] === Byte.Question) this.inside = Inside.Markup;
      } else if (inside !== Inside.Markup) {
        if (byte === inside) this.inside = Inside.Markup;
      } else if (byte === Byte.Quote || byte === Byte.Apos) this.inside = byte;
      else if (byte === Byte.OpenBracket || byte === Byte.CloseBracket) this.inSubset = byte === Byte.OpenBracket;
      else if (byte === Byte.Gt && !this.inSubset) break;
      else if (byte === Byte.Question && bytes[at - 1] === Byte.Lt) this.inside = Inside.Instruction;
      else if (opensComment(bytes, at - 3)) this.inside = Inside.Comment;
    }
    return this.stop(start, at, at < end, 1);
  }

  private stop(start: number, at: number, found: boolean, markLength: number): number {
    this.searched = at - start;
    return found ? at + markLength : -1;
  }
}

function opensDeclaration(bytes: Uint8Array, at: number): boolean {
  const isXml = bytes[at + 2] === Byte.X && bytes[at + 3] === Byte.M && bytes[at + 4] === Byte.L;
  return isXml && (BYTE_CLASS[bytes[at + 5]] & ByteClass.Space) !== 0;
}

function opensComment(bytes: Uint8Array, at: number): boolean {
  return (
    bytes[at] === Byte.Lt && bytes[at + 1] === Byte.Bang && bytes[at + 2] === Byte.Minus && bytes[at + 3] === Byte.Minus
  );
}
