// Guesses where to cut a file. `parts` takes far more care, since a wrong guess of its own fails a whole import, and that
// can cost as much as reading a small part. Here a wrong guess costs two parts' time, so a search for one tag will do.
import { attributesEnd, Kind, Slot, type Tokens } from "../../scan/tokens.ts";
import { fileBytes } from "../input/files.ts";

/** A search reads this much first, and then twice as much each time. */
const FIRST_SAMPLE = 4096;
/** Room for a start tag's name, and for the indentation before it. */
const TAG_BYTES = 512;

/** The start tag of an element that repeats. */
interface Choice {
  depth: number;
  offset: number;
  pattern?: RegExp;
}

/**
 * Learns from tokens which element repeats furthest out, and cuts before start tags with its name and its indentation.
 * Cuts that far out have the same elements open around them, and nothing kept for look-back from inside those.
 */
export class Cutter {
  /** By depth: the ids of the names that have been seen there. */
  private readonly seen: Set<number>[] = [];
  private chosen: Choice | undefined;

  constructor(private readonly path: string) {}

  /** `open` is how many elements are open before the batch. */
  learn(tokens: Tokens, open: number): void {
    const { data, length } = tokens;
    const { seen } = this;
    let depth = open;
    let outermost = this.chosen?.depth ?? Infinity;
    let found = -1;
    for (let index = 0; index < length; index += Slot.Size) {
      const head = data[index];
      const kind = head & Kind.Mask;
      if (kind === Kind.Close) depth--;
      if (kind !== Kind.Open) continue;
      if (depth <= outermost) {
        const name = data[index + Slot.Name];
        seen[depth] ??= new Set();
        if (seen[depth].has(name)) {
          outermost = depth;
          found = index;
        } else seen[depth].add(name);
      }
      depth++;
      index = attributesEnd(head, index) - Slot.Size;
    }
    if (found >= 0) this.chosen = { depth: outermost, offset: tokens.position(found).offset };
  }

  /** Starts to learn anew, where the element that was chosen has stopped coming. */
  forget(): void {
    this.chosen = undefined;
    this.seen.length = 0;
  }

  get hasChosen(): boolean {
    return this.chosen !== undefined;
  }

  /** The first cut from `start` on, if there is one before about `end`. Both must be even, for UTF-16. */
  find(start: number, end: number, encoding: string): number | undefined {
    const { chosen } = this;
    if (!chosen) return undefined;
    chosen.pattern ??= this.patternFor(chosen, encoding);
    const width = encoding.startsWith("utf-16") ? 2 : 1;
    for (let from = start, size = FIRST_SAMPLE; from < end; from += size, size *= 2) {
      const sample = this.units(from, Math.min(from + size, end) + TAG_BYTES, encoding);
      const index = sample.search(chosen.pattern);
      if (index >= 0) return from + width * (index + 1);
    }
    return undefined;
  }

  /** Matches from the ">" that a cut should follow. */
  private patternFor({ depth, offset }: Choice, encoding: string): RegExp {
    const [spelt] = /[^< \t\r\n/>]*(?=[ \t\r\n/>]|$)/.exec(
      this.units(offset, offset + TAG_BYTES, encoding),
    ) as string[];
    const name = spelt.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    // Where documents follow one another, there is no checkpoint between a declaration and its root.
    if (depth === 0) return new RegExp(`>(?<=</${name}>)`);
    const before = this.units(Math.max(0, offset - TAG_BYTES), offset, encoding);
    const [indentation] = /(\n[ \t]*)?$/.exec(before) as string[];
    return new RegExp(`>[ \t\r\n]*${indentation}<${name}[ \t\r\n/>]`);
  }

  /** One character for each code unit of a range, in which markup reads as it does in the document. */
  private units(start: number, end: number, encoding: string): string {
    const bytes = fileBytes(this.path, start, end);
    if (!encoding.startsWith("utf-16")) return bytes.toString("latin1");
    const even = bytes.subarray(0, bytes.length - (bytes.length % 2));
    return (encoding === "utf-16be" ? even.swap16() : even).toString("utf16le");
  }
}
