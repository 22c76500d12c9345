import { NOWHERE, type Position } from "../common/errors.ts";
import { Backlog } from "../match/backlog.ts";
import { Flag, furthestToken, Kind, Slot, type TokenSource, Tokens } from "../scan/tokens.ts";

/** About what a copy costs beside its arrays. */
const OBJECT_BYTES = 1024;

/** A range of tokens that outlives its batch. It keeps their offsets in the input, but not their lines. */
export class TokenCopy implements Required<TokenSource> {
  readonly bytes: Uint8Array;
  readonly tokens: Tokens;
  private readonly base: number;
  /** By index in `bytes`, the distance from `base`. Where `bytes` are the input's own, there is no need of it. */
  private readonly distances: Int32Array | undefined;

  /** The copy's tokens start at index 0. */
  constructor(given: Tokens, from: number, to: number, isUtf8: boolean) {
    const source = given.source as Required<TokenSource>;
    const data = given.data.slice(from, to);
    const first = data[Slot.Start];
    this.tokens = Object.assign(new Tokens(this, given.names), { data, length: data.length });
    for (let at = 0; at < data.length; at += Slot.Size) {
      if ((data[at] & (Flag.Ready | Flag.Unresolved)) === 0) continue;
      if (data[at] & Flag.Ready) this.tokens.setValue(at, given.event(from + at));
      if (data[at] & Flag.Unresolved) this.tokens.unresolved.set(at, given.unresolved.get(from + at) as string);
    }
    this.bytes = source.bytes.slice(0, given.data[furthestToken(given) + Slot.End] + 1);
    this.base = source.offsetAt(first) - first;
    const isAsInput = isUtf8 && !(source instanceof Backlog);
    this.distances = isAsInput ? undefined : this.measure((index) => source.offsetAt(index) - this.base);
  }

  /** About how many bytes it holds. */
  get size(): number {
    return OBJECT_BYTES + this.bytes.length + this.tokens.data.byteLength + (this.distances?.byteLength ?? 0);
  }

  offsetAt(index: number): number {
    return this.base + (this.distances ? this.distances[index] : index);
  }

  locate(index: number): Position {
    return { ...NOWHERE, offset: this.offsetAt(index) };
  }

  /** Fills in the places that a `Tag` asks about: the ends of tags and values, of a name, and of a closing quote. */
  private measure(distance: (index: number) => number): Int32Array {
    const { data, names } = this.tokens;
    const distances = new Int32Array(this.bytes.length + 1);
    const note = (index: number): void => {
      distances[index] = distance(index);
    };
    for (let at = 0; at < data.length; at += Slot.Size) {
      const kind = data[at] & Kind.Mask;
      const isWritten = (data[at] & Flag.Implied) === 0;
      if (kind === Kind.Text || kind === Kind.Cdata || kind === Kind.Break || (kind === Kind.Attribute && !isWritten))
        continue;
      const start = data[at + Slot.Start];
      note(start);
      if (kind === Kind.Open && isWritten) note(start + 1 + names.list[data[at + Slot.Name]].spelling.length);
      note(data[at + Slot.End]);
      if (kind === Kind.Attribute) note(data[at + Slot.End] + 1);
    }
    return distances;
  }
}
