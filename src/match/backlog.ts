// A predicate on an element's content is tested when all of the element's tokens are at hand. Mostly they are, in the
// batch that has its start tag. If not, they are copied here until its end tag comes, and are walked then.
import { type Place, type Position, XmlLimitError } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { Flag, Kind, Slot, type TokenSource, Tokens } from "../scan/tokens.ts";

/** About what it costs to keep an attribute, comment or reference, beside its characters. An element has two tags. */
const NODE_BYTES = 64;

/** The numbers kept for each token: its line, its column, and three offsets in the input. */
const enum Kept {
  Line,
  Column,
  Start,
  End,
  /** After a start tag's name, or after the quote that closes an attribute. An edit needs these. */
  Third,
  Count,
}

/** The bytes between one token's end and the next one's start. The first is an attribute's closing quote. */
const GAP = 2;

/** The search for an element's end tag. It counts the size on the way, so a limit strikes wherever the batches end. */
export class Extent {
  private depth = 0;
  private size = 0;

  constructor(
    private readonly limits: Limits,
    private readonly place: () => Place,
  ) {}

  /** The index after the end tag, or -1 if it does not lie between `from` and `to`. */
  find(tokens: Tokens, from: number, to: number): number {
    const { data } = tokens;
    let { depth, size } = this;
    let at = from;
    for (; at < to && (depth > 0 || size === 0); at += Slot.Size) {
      const head = data[at];
      const kind = head & Kind.Mask;
      const bytes = data[at + Slot.End] - data[at + Slot.Start];
      if (kind === Kind.Close) depth--;
      else if (kind === Kind.Open) {
        depth++;
        size += 2 * NODE_BYTES;
      } else if (kind !== Kind.Text && kind !== Kind.Cdata && kind !== Kind.Attribute) size += NODE_BYTES + bytes;
      else if (head & Flag.Ready)
        size += tokens.text(at).length + (bytes > 0 || kind === Kind.Attribute ? NODE_BYTES : 0);
      else size += bytes + (kind === Kind.Attribute ? NODE_BYTES : 0);
    }
    if (size > this.limits.recordBytes) {
      throw new XmlLimitError(
        "recordBytes",
        this.limits,
        "An element whose predicate waits is too large",
        this.place(),
      );
    }
    this.depth = depth;
    this.size = size;
    return depth === 0 ? at : -1;
  }
}

function grown<T extends Uint8Array | Float64Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(length + (length >> 1));
  larger.set(array);
  return larger;
}

/** The tokens of one element, with their own copy of the values' bytes, and their positions in the input. */
export class Backlog implements TokenSource {
  bytes: Uint8Array = new Uint8Array(1024);
  readonly tokens: Tokens;
  private used = 0;
  private positions: Float64Array = new Float64Array(64 * Kept.Count);

  constructor(
    readonly extent: Extent,
    first: Tokens,
    from: number,
    to: number,
  ) {
    this.tokens = new Tokens(this, first.names);
    this.add(first, from, to);
  }

  locate(index: number): Position {
    const { positions } = this;
    const at = (this.tokenAt(index) / Slot.Size) * Kept.Count;
    return { line: positions[at + Kept.Line], column: positions[at + Kept.Column], offset: positions[at + Kept.Start] };
  }

  /** The offset in the input of one of the three places that are kept for a token. */
  offsetAt(index: number): number {
    const { data } = this.tokens;
    const token = this.tokenAt(index);
    const which =
      index === data[token + Slot.Start] ? Kept.Start : index === data[token + Slot.End] ? Kept.End : Kept.Third;
    return this.positions[(token / Slot.Size) * Kept.Count + which];
  }

  add(from: Tokens, start: number, end: number): void {
    const { tokens } = this;
    const { data, source, names } = from;
    if (names !== tokens.names) this.rename(from);
    for (let at = start; at < end; at += Slot.Size) {
      const head = data[at];
      const kind = head & Kind.Mask;
      const first = data[at + Slot.Start];
      const last = data[at + Slot.End];
      const hasBytes = (kind === Kind.Text || kind === Kind.Cdata || kind === Kind.Attribute) && !(head & Flag.Ready);
      const nameEnd = kind === Kind.Open ? 1 + names.list[data[at + Slot.Name]].spelling.length : 0;
      const length = hasBytes ? last - first : nameEnd + 1;
      this.bytes = grown(this.bytes, this.used + length + GAP);
      if (hasBytes) this.bytes.set(source.bytes.subarray(first, last), this.used);
      this.bytes[this.used + length] = source.bytes[last];
      const index = tokens.add(head, data[at + Slot.Name], this.used, this.used + length);
      this.used += length + GAP;
      if (head & Flag.Ready) tokens.setValue(index, from.event(at));
      if (head & Flag.Unresolved) tokens.unresolved.set(index, from.unresolved.get(at) as string);
      if (kind === Kind.Break) continue;
      const { line, column, offset } = from.position(at);
      const kept = (index / Slot.Size) * Kept.Count;
      const positions = grown(this.positions, kept + Kept.Count);
      this.positions = positions;
      positions[kept + Kept.Line] = line;
      positions[kept + Kept.Column] = column;
      positions[kept + Kept.Start] = offset;
      positions[kept + Kept.End] = source.offsetAt?.(last) ?? offset;
      if (head & Flag.Implied || (kind !== Kind.Open && kind !== Kind.Attribute)) continue;
      positions[kept + Kept.Third] = source.offsetAt?.(kind === Kind.Open ? first + nameEnd : last + 1) ?? offset;
    }
  }

  /** The last token that starts at or before an index of `bytes`. */
  private tokenAt(index: number): number {
    const { data, length } = this.tokens;
    let low = 0;
    for (let high = length / Slot.Size; high - low > 1; ) {
      const middle = (low + high) >>> 1;
      if (data[middle * Slot.Size + Slot.Start] <= index) low = middle;
      else high = middle;
    }
    return low * Slot.Size;
  }

  /** Moves the names to the table that has replaced theirs. */
  private rename({ names }: Tokens): void {
    const { data, length, names: old } = this.tokens;
    for (let at = 0; at < length; at += Slot.Size) {
      const kind = data[at] & Kind.Mask;
      if (kind !== Kind.Open && kind !== Kind.Attribute && kind !== Kind.Close) continue;
      const { name, namespace, isAttribute } = old.list[data[at + Slot.Name]];
      data[at + Slot.Name] = names.intern(name, namespace, isAttribute).id;
    }
    names.makeRoom();
    this.tokens.names = names;
  }
}
