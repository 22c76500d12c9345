import type { Position } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import { objectArray } from "../common/objects.ts";
import { Flag, Kind, Slot } from "../common/token-format.ts";
import { decodeAscii, decodeEscaped, Replace } from "../decode/strings.ts";
import { NameTable } from "./names.ts";

export { Flag, Kind, Slot };

/** The most attributes that a head can count. */
export const MAX_ATTRIBUTES: number = 2 ** (31 - Flag.CountShift) - 1;

/** What a batch's byte ranges refer to. */
export interface TokenSource {
  readonly bytes: Uint8Array;
  locate(index: number): Position;
  /** The `offset` alone, where that costs less. */
  offsetAt?(index: number): number;
}

/** The string for a text, CDATA or attribute token's bytes. */
export function decodeToken(bytes: Uint8Array, head: number, start: number, end: number): string {
  if ((head & (Flag.Escaped | Flag.NonAscii)) === 0) return decodeAscii(bytes, start, end);
  return decodeEscaped(bytes, start, end, replacements(head));
}

/** What is to be replaced in a token with this head, as the bits of `Replace`. */
export function replacements(head: number): number {
  if ((head & Flag.Escaped) === 0) return 0;
  const kind = head & Kind.Mask;
  return (
    (kind === Kind.Cdata ? 0 : Replace.References) |
    (kind === Kind.Attribute ? Replace.Spaces : 0) |
    // A CR in an entity's text came from a character reference, and stays.
    (head & Flag.Implied ? 0 : Replace.LineEnds)
  );
}

/** The index after the start tag at `index` and its attributes. */
export function attributesEnd(head: number, index: number): number {
  return index + Slot.Size + (head >> Flag.CountShift) * Slot.Size;
}

/** A batch of tokens: the seam between all that reads XML and all that uses it. Its arrays are reused. */
export class Tokens {
  data: Int32Array = new Int32Array(1024);
  /** In integers, like every index here. */
  length = 0;
  /** It changes only between batches; ids from an earlier table mean nothing in a later one. */
  names: NameTable;
  /** For each `Unresolved` attribute, by its index: the entity's name. */
  readonly unresolved = new Map<number, string>();
  private readonly values: (string | XmlEvent | undefined)[] = objectArray();

  constructor(
    readonly source: TokenSource,
    names: NameTable = new NameTable(),
  ) {
    this.names = names;
  }

  clear(): void {
    this.length = 0;
    if (this.values.length === 0) return;
    this.values.length = 0;
    this.unresolved.clear();
  }

  /** Appends a token, and returns its index. */
  add(head: number, name: number, start: number, end: number): number {
    const index = this.length;
    if (index === this.data.length) this.reserve(Slot.Size);
    const { data } = this;
    data[index] = head;
    data[index + Slot.Name] = name;
    data[index + Slot.Start] = start;
    data[index + Slot.End] = end;
    this.length = index + Slot.Size;
    return index;
  }

  reserve(extra: number): void {
    if (this.length + extra <= this.data.length) return;
    const grown = new Int32Array(2 * (this.length + extra));
    grown.set(this.data);
    this.data = grown;
  }

  /** Gives the token at `index` its value, in place of bytes to decode. */
  setValue(index: number, value: string | XmlEvent): void {
    const { values } = this;
    // A gap would turn the array into a much slower dictionary.
    while (values.length < index / Slot.Size) values.push(undefined);
    values[index / Slot.Size] = value;
    this.data[index] |= Flag.Ready;
  }

  /** The value of a text, CDATA or attribute token. */
  text(index: number): string {
    const { data } = this;
    const head = data[index];
    if (head & Flag.Ready) return this.values[index / Slot.Size] as string;
    return decodeToken(this.source.bytes, head, data[index + Slot.Start], data[index + Slot.End]);
  }

  /** The value of an `Event` or `Entity` token. */
  event(index: number): XmlEvent {
    return this.values[index / Slot.Size] as XmlEvent;
  }

  /** Where the token's bytes start. */
  position(index: number): Position {
    return this.source.locate(this.data[index + Slot.Start]);
  }
}

/** The index of the token that reaches furthest, or -1. An attribute ends before its tag does, and a break has no bytes. */
export function furthestToken({ data, length }: Tokens): number {
  for (let index = length - Slot.Size; index >= 0; index -= Slot.Size) {
    const kind = data[index] & Kind.Mask;
    if (kind !== Kind.Attribute && kind !== Kind.Break) return index;
  }
  return -1;
}
