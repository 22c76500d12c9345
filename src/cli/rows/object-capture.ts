// For `select` without fields: gathers the tokens of each match, so that its row is written with no object made.
import { entityFailure } from "../../build/values.ts";
import { NOWHERE, type Position } from "../../common/errors.ts";
import type { Capture, Site } from "../../describe/definition.ts";
import type { Failure } from "../../describe/outcome.ts";
import { NameTable } from "../../scan/names.ts";
import { Flag, Kind, Slot, type TokenSource, Tokens } from "../../scan/tokens.ts";

/** What it costs to hold an element or attribute, beside its value. */
const NODE_BYTES = 32;
const FIRST_BYTES = 2048;
/** Up to this length, a loop copies a value sooner than a view of it is made. */
const SHORT_BYTES = 48;

/** Is given all the tokens of one match. What it returns is the match's value. */
export type TakeElement = (tokens: Tokens, from: number, to: number, site: Site) => unknown;

export function sizeOfValue(tokens: Tokens, index: number): number {
  const { data } = tokens;
  return data[index] & Flag.Ready ? tokens.text(index).length : data[index + Slot.End] - data[index + Slot.Start];
}

export class ObjectCapture implements Capture {
  private whole: Tokens | undefined;
  private from = 0;
  private to = 0;
  /** Only for a match that does not lie within one batch. */
  private copy: TokenCopy | undefined;
  private depth = 0;
  private failure: Failure | undefined;

  constructor(
    private readonly site: Site,
    private readonly take: TakeElement,
  ) {}

  event(): void {}

  tokens(tokens: Tokens, from: number, to: number): void {
    this.site.hold(this.measure(tokens, from, to));
    if (this.depth === 0 && this.copy === undefined) {
      this.whole = tokens;
      this.from = from;
      this.to = to;
    } else {
      this.copy ??= new TokenCopy(tokens.names);
      this.copy.add(tokens, from, to);
    }
  }

  end(): unknown {
    const { copy, site } = this;
    if (this.failure !== undefined) return this.failure;
    if (copy !== undefined) return this.take(copy.tokens, 0, copy.tokens.length, site);
    return this.take(this.whole as Tokens, this.from, this.to, site);
  }

  /** The size of these tokens. It follows the depth, and looks for unresolved entities, on the way. */
  private measure(tokens: Tokens, from: number, to: number): number {
    const { data } = tokens;
    let { depth } = this;
    let size = 0;
    for (let at = from; at < to; at += Slot.Size) {
      const head = data[at];
      const kind = head & Kind.Mask;
      if (kind === Kind.Close) depth--;
      else if (kind === Kind.Open) {
        depth++;
        size += NODE_BYTES;
      } else if (kind <= Kind.Cdata) {
        size += sizeOfValue(tokens, at);
        if (kind === Kind.Attribute) size += NODE_BYTES;
        if (head & Flag.Unresolved) this.failure ??= entityFailure(tokens.unresolved.get(at));
      }
    }
    this.depth = depth;
    return size;
  }
}

/** Tags, attributes and text that outlast their batches, with bytes of their own. */
class TokenCopy implements TokenSource {
  bytes: Buffer = Buffer.allocUnsafe(FIRST_BYTES);
  readonly tokens: Tokens;
  private used = 0;

  constructor(private readonly firstNames: NameTable) {
    this.tokens = new Tokens(this, firstNames);
  }

  locate(): Position {
    return NOWHERE;
  }

  add(batch: Tokens, from: number, to: number): void {
    const { tokens } = this;
    const { data, source, names } = batch;
    if (names !== tokens.names && tokens.names === this.firstNames) {
      tokens.names = new NameTable();
      this.rename(0, this.firstNames);
    }
    const first = tokens.length;
    for (let at = from; at < to; at += Slot.Size) {
      const head = data[at];
      const kind = head & Kind.Mask;
      if (kind > Kind.Cdata) continue;
      const start = this.used;
      const hasValue = kind !== Kind.Open && kind !== Kind.Close;
      if (hasValue && !(head & Flag.Ready)) this.append(source.bytes, data[at + Slot.Start], data[at + Slot.End]);
      const index = tokens.add(head, data[at + Slot.Name], start, this.used);
      if (hasValue && head & Flag.Ready) tokens.setValue(index, batch.text(at));
    }
    if (names !== tokens.names) this.rename(first, names);
  }

  /** Where the parser has replaced its table of names, the copy has its own. This moves the tokens from `first` to that. */
  private rename(first: number, old: NameTable): void {
    const { data, length, names } = this.tokens;
    for (let at = first; at < length; at += Slot.Size) {
      if ((data[at] & Kind.Mask) > Kind.Attribute) continue;
      const { name, namespace, isAttribute } = old.list[data[at + Slot.Name]];
      data[at + Slot.Name] = names.intern(name, namespace, isAttribute).id;
    }
  }

  private append(source: Uint8Array, start: number, end: number): void {
    const { used } = this;
    this.used += end - start;
    if (this.used > this.bytes.length) this.bytes = Buffer.concat([this.bytes.subarray(0, used)], 2 * this.used);
    const { bytes } = this;
    if (end - start > SHORT_BYTES) bytes.set(source.subarray(start, end), used);
    else for (let at = start; at < end; at++) bytes[used + at - start] = source[at];
  }
}
