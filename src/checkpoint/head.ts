// What the head of a document shows about the places between its records.
import { MIB } from "../common/limits.ts";
import { concatBytes } from "../decode/bytes.ts";
import { Turns } from "../stream/turns.ts";
import type { Slices } from "./bytes.ts";
import type { Checkpoint } from "./format.ts";
import { findTags, Markup, showsCdata, type Tag } from "./markup.ts";
import type { MutedReading } from "./muted.ts";
import type { Snapshot } from "./run.ts";

/** The least that is read of a head, and enough to hold a declaration. */
export const FIRST_BYTES = 4096;

/** Which places a guess will take. It dares more as its sample grows without showing any. */
export const enum Daring {
  /** Those of a kind that the head had, outside any element that repeats. */
  Known,
  /** Also those after an element that the head did not have. In a small sample, that is more likely HTML in CDATA. */
  NewNames,
  /** Also those inside an element that repeats, although a sample does not show which one that is. */
  Inner,
}

/** A place in the head that is between records. */
interface Rest {
  checkpoint: () => Checkpoint;
  snapshot: Snapshot;
  offset: number;
  /** The names of the open elements, innermost last. */
  open: string[];
}

/** A kind of place between siblings, which is known by the name of one and by the indentation beside it. */
export interface Gap {
  /** The latest such place in the head. A guess takes the state to be the same at the others. */
  rest: Rest;
  indentation: string;
  /** How often the head had such a place after an end tag. */
  count: number;
  /** The offset of the latest such place whose state differed from that of the one before, or 0. */
  changedAt: number;
  /** A cut has been guessed at such a place. */
  isAdopted?: boolean;
}

/** What the head has shown of the elements with one name. */
interface Kind {
  longest: number;
  /** The depths at which one has ended between records. */
  depths: Set<number>;
  /** One has ended inside a record or at another depth, so an end tag with this name may be that of an inner one. */
  nests: boolean;
}

function sameSnapshot(one: Snapshot, other: Snapshot): boolean {
  for (let a = one.last, b = other.last; a !== b; a = a.previous, b = b.previous) {
    if (!a || !b || `${a.piece?.slice(0, 2)}` !== `${b.piece?.slice(0, 2)}`) return false;
  }
  return `${one.counts}` === `${other.counts}`;
}

export class Head {
  /** The exact cuts that fell in the head. */
  readonly cuts: Checkpoint[] = [];
  /** The bytes of the longest element that had a gap after it. */
  longest = 0;
  /** The bytes that have been scanned. */
  length = 0;
  hasCdata = false;
  private readonly gaps = new Map<string, Gap>();
  private readonly kinds = new Map<string, Kind>();
  private readonly open: Tag[] = [];
  private latest: Rest | undefined;
  private records = 0;

  constructor(
    private readonly reading: MutedReading,
    private readonly partSize: number,
  ) {
    reading.run.onRest = () => {
      this.records++;
      return false;
    };
  }

  get encoding(): string {
    return this.reading.scanner.input.encoding;
  }

  /** Whether any kind of place had a state that a guess could rely on. */
  get hasSteadyGap(): boolean {
    return [...this.gaps.values()].some((gap) => this.isSteady(gap));
  }

  /** Reads a small share of the source, and more if that does not reach the end of the second record. */
  async read(slices: Slices, first: Uint8Array): Promise<void> {
    const { size } = slices.source;
    const turns = new Turns();
    let bytes = first;
    // UTF-16 shows in the first four bytes, and no other encoding changes how markup looks.
    this.scan(bytes, Math.min(bytes.length, 4));
    for (let from = 0; ; ) {
      for (const tag of findTags(bytes, this.encoding)) {
        if (tag.end <= from) continue;
        from = tag.end;
        this.learn(bytes, tag);
        await turns.due();
      }
      this.hasCdata ||= showsCdata(bytes, this.encoding);
      const enough =
        this.records >= 2
          ? Math.min(size / 500, MIB / 16)
          : Math.min(Math.max(size / 400, this.latest ? MIB / 64 : MIB / 4), 4 * MIB);
      if (bytes.length >= enough) return;
      const more = await slices.read(bytes.length, Math.ceil(Math.min(2 * bytes.length, enough)));
      if (more.length === 0) return;
      bytes = concatBytes(bytes, more);
    }
  }

  /** The kind of place after an end tag, if it can be told. */
  gapAfter({ name, after }: Tag, daring: Daring): Gap | undefined {
    const isOutermost = ({ rest }: Gap): boolean => !rest.open.some((outer, n) => this.kinds.get(outer)?.depths.has(n));
    const gap = this.gaps.get(`${name} ${after}`);
    if (gap)
      return this.isSteady(gap) && (daring === Daring.Inner || gap.isAdopted || isOutermost(gap)) ? gap : undefined;
    if (this.kinds.has(name) || daring === Daring.Known) return undefined;
    // A dump may go on with another kind of element, which most likely stands where the latest kind did.
    const alike = [...this.gaps.values()].filter((other) => other.indentation === after && other.count > 1);
    return alike
      .filter((other) => this.isSteady(other) && isOutermost(other))
      .sort((a, b) => b.rest.offset - a.rest.offset)[0];
  }

  /** Notes where a cut was guessed, so that a kind of place which took a large sample takes none again. */
  adopt({ name, after }: Tag, gap: Gap): void {
    this.gaps.set(`${name} ${after}`, { ...gap, isAdopted: true });
  }

  /** How far a sample must go on after an end tag, to show whether that is inside a record, a comment or CDATA. */
  marginAfter({ name }: Tag): number {
    const { longest, nests } = this.kinds.get(name) ?? { longest: this.longest };
    return Math.min(2 * longest, nests ? Infinity : this.partSize / 400);
  }

  /** A state may change at first, as when a field finds what it looks back to. One that still changes will go on so. */
  private isSteady({ changedAt }: Gap): boolean {
    return changedAt <= this.length / 2;
  }

  private scan(bytes: Uint8Array, end: number): void {
    if (end <= this.length) return;
    this.reading.scan(bytes.subarray(this.length, end));
    this.length = end;
  }

  private learn(bytes: Uint8Array, tag: Tag): void {
    const { open, cuts, gaps, latest } = this;
    const { name, before, after, end } = tag;
    if (tag.kind === Markup.Stray) return;
    const kind = this.kinds.get(name) ?? { longest: 0, depths: new Set(), nests: false };
    this.kinds.set(name, kind);
    if (tag.kind === Markup.Start && latest && !gaps.has(`${name} ${before}`)) {
      gaps.set(`${name} ${before}`, { rest: latest, indentation: before, count: 0, changedAt: 0 });
    }
    this.scan(bytes, end);
    const { start } = (tag.kind === Markup.End && open.pop()) || tag;
    if (tag.kind === Markup.Start) open.push(tag);
    const rest = this.restHere();
    this.latest = rest;
    if (tag.kind === Markup.Start) return;
    kind.longest = Math.max(kind.longest, end - start);
    kind.nests ||= !rest;
    if (!rest) return;
    kind.depths.add(open.length);
    this.longest = Math.max(this.longest, end - start);
    const known = gaps.get(`${name} ${after}`);
    // Where elements of one name end at several depths, it is the outermost that a guess looks for.
    if (!known || open.length <= known.rest.open.length) {
      const hasChanged =
        known?.count && open.length === known.rest.open.length && !sameSnapshot(known.rest.snapshot, rest.snapshot);
      const changedAt = hasChanged ? end : (known?.changedAt ?? 0);
      gaps.set(`${name} ${after}`, { rest, indentation: after, count: (known?.count ?? 0) + 1, changedAt });
    }
    kind.nests ||= kind.depths.size > 1;
    if (open.length > 0 && end >= (cuts.at(-1)?.offset ?? 0) + this.partSize) cuts.push(rest.checkpoint());
  }

  private restHere(): Rest | undefined {
    const { reading } = this;
    if (!reading.isAtRest) return undefined;
    const open = this.open.map(({ name }) => name);
    return { checkpoint: reading.placeHere(), snapshot: reading.run.snapshot(), offset: this.length, open };
  }
}
