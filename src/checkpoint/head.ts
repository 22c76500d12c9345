// What the head of a document teaches about the places between its records.
import { MIB } from "../common/limits.ts";
import { concatBytes } from "../decode/bytes.ts";
import { Turns } from "../stream/turns.ts";
import type { Slices } from "./bytes.ts";
import type { Checkpoint } from "./format.ts";
import { findTags, Markup, type Tag } from "./markup.ts";
import type { MutedReading } from "./muted.ts";

/** The least that is read of a head, and enough to hold a declaration. */
export const FIRST_BYTES = 4096;

/** A kind of place between siblings, which is known by the name of one and by the indentation beside it. */
export interface Gap {
  /** The latest such place in the head. A guess takes the state to be the same at the others. */
  place: () => Checkpoint;
  offset: number;
  /** The names of the open elements, innermost last. */
  open: string[];
  indentation: string;
  /** How often the head had such a place after an end tag. */
  count: number;
}

export class Head {
  /** The exact cuts that fell in the head. */
  readonly cuts: Checkpoint[] = [];
  /** The bytes of the longest element that had a gap after it. */
  longest = 0;
  encoding = "utf-8";
  /** The bytes that have been scanned. */
  length = 0;
  private readonly gaps = new Map<string, Gap>();
  private readonly names = new Set<string>();
  private readonly open: Tag[] = [];
  private latest: (() => Checkpoint) | undefined;
  private records = 0;

  constructor(
    private readonly reading: MutedReading,
    private readonly size: number,
  ) {
    reading.run.onRest = () => {
      this.records++;
      return false;
    };
  }

  /** Reads a small share of the source, and more if that does not reach the second record. */
  async read(slices: Slices, first: Uint8Array): Promise<void> {
    const { size } = slices.source;
    const least = Math.min(size / 500, 65_536);
    const most = Math.min(Math.max(size / 400, MIB / 4), 4 * MIB);
    const turns = new Turns();
    let bytes = first;
    // UTF-16 shows in the first four bytes, and no other encoding changes how markup looks.
    this.scan(bytes, Math.min(bytes.length, 4));
    for (let from = 0; ; ) {
      this.encoding = this.reading.scanner.input.encoding;
      for (const tag of findTags(bytes, this.encoding)) {
        if (tag.end <= from) continue;
        from = tag.end;
        this.learn(bytes, tag);
        await turns.due();
      }
      if (bytes.length >= most || (bytes.length >= least && this.records >= 2)) break;
      const more = await slices.read(bytes.length, Math.ceil(1.5 * bytes.length));
      if (more.length === 0) break;
      bytes = concatBytes(bytes, more);
    }
    this.encoding = this.reading.scanner.input.encoding;
  }

  /** The kind of place after an end tag, if the head had one. */
  gapAfter({ name, after }: Tag): Gap | undefined {
    return this.gaps.get(`${name} ${after}`);
  }

  /** For an element that the head did not have, as where a dump goes on with another kind: the likeliest kind of place. */
  gapAfterNew({ name, after }: Tag): Gap | undefined {
    if (this.names.has(name)) return undefined;
    const alike = [...this.gaps.values()].filter(({ indentation, count }) => indentation === after && count > 1);
    return alike.sort((a, b) => a.open.length - b.open.length || b.offset - a.offset)[0];
  }

  private scan(bytes: Uint8Array, end: number): void {
    if (end <= this.length) return;
    this.reading.scan(bytes.subarray(this.length, end));
    this.length = end;
  }

  private learn(bytes: Uint8Array, tag: Tag): void {
    const { reading, open, cuts, latest } = this;
    if (tag.kind === Markup.Stray) return;
    this.names.add(tag.name);
    if (tag.kind === Markup.Start && latest && !this.gaps.has(`${tag.name} ${tag.before}`)) {
      this.note(tag.name, tag.before, latest, 0);
    }
    this.scan(bytes, tag.end);
    this.latest = reading.isAtRest ? reading.placeHere() : undefined;
    if (tag.kind === Markup.Start) return void open.push(tag);
    const { start } = (tag.kind === Markup.End && open.pop()) || tag;
    if (!this.latest) return;
    this.longest = Math.max(this.longest, tag.end - start);
    this.note(tag.name, tag.after, this.latest, (this.gapAfter(tag)?.count ?? 0) + 1);
    if (open.length > 0 && tag.end >= (cuts.at(-1)?.offset ?? 0) + this.size) cuts.push(this.latest());
  }

  private note(name: string, indentation: string, place: () => Checkpoint, count: number): void {
    const open = this.open.map((tag) => tag.name);
    this.gaps.set(`${name} ${indentation}`, { place, offset: this.length, open, indentation, count });
  }
}
