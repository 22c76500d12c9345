// Guesses places at which to cut a document, from its head and a few bytes at each. Nothing here can give a wrong
// record, since the part before each cut checks it.
import { concatBytes } from "../decode/bytes.ts";
import type { Definition } from "../describe/definition.ts";
import type { ReadOptions } from "../describe/options.ts";
import { mayBeGzip } from "../stream/gzip.ts";
import { Turns } from "../stream/turns.ts";
import type { Slices } from "./bytes.ts";
import { FINGERPRINT_BYTES, type SourceTrace } from "./fingerprint.ts";
import type { Checkpoint } from "./format.ts";
import { Daring, FIRST_BYTES, type Gap, Head } from "./head.ts";
import { findTags, Markup, showsCdata, type Tag } from "./markup.ts";
import { MutedReading } from "./muted.ts";

/** The sample at each cut is this share of a part, within these bounds. It grows if it shows no place to cut. */
const SAMPLE_SHARE = 0.003;
const LEAST_SAMPLE = 2048;
const MOST_SAMPLE = 131_072;

/** The tags of a sample that are children of one element. */
interface Family {
  /** Their end tags. Unless it is the sample's first family, the first of these closed the family before it. */
  ends: Tag[];
  /** How many of them have each name. */
  counts: Map<string, number>;
}

/** The families of a sample, each one a level further out than the one before it. */
function familiesOf(tags: Tag[]): Family[] {
  const newFamily = (): Family => ({ ends: [], counts: new Map() });
  let families = [newFamily()];
  let open: string[] = [];
  for (const tag of tags) {
    const { kind, name } = tag;
    const closesOuter = kind === Markup.End && open.length === 0;
    if (kind === Markup.Stray || (kind === Markup.End && !closesOuter && open.pop() !== name)) {
      families = [newFamily()];
      open = [];
      continue;
    }
    if (closesOuter) families.push(newFamily());
    const { ends, counts } = families[families.length - 1];
    if (open.length === 0 && (kind !== Markup.End || closesOuter)) counts.set(name, (counts.get(name) ?? 0) + 1);
    if (kind === Markup.Start) open.push(name);
    else if (open.length === 0) ends.push(tag);
  }
  return families;
}

/**
 * The first end tag from `first` on that is between repeated siblings, as far out as the sample shows any. What is
 * further in may be inside a record, as when records nest.
 */
function chooseEnd(head: Head, tags: Tag[], first: number, daring: Daring): { tag: Tag; gap: Gap } | undefined {
  /** The names of the elements that are seen to close after a family, innermost first. */
  const closing: string[] = [];
  for (const { ends, counts } of familiesOf(tags).reverse()) {
    for (const tag of ends) {
      if (tag.end < first || (counts.get(tag.name) ?? 0) < 2) continue;
      const gap = head.gapAfter(tag, daring);
      if (gap && closing.every((name, n) => gap.rest.open.at(-1 - n) === name)) return { tag, gap };
    }
    closing.unshift(ends[0]?.name);
  }
}

/** A guessed checkpoint soon after `target`, if one can be found with little reading. */
async function guessAt(
  slices: Slices,
  head: Head,
  trace: SourceTrace,
  target: number,
  size: number,
): Promise<Checkpoint | undefined> {
  // UTF-16 is read from an even offset.
  const start = 2 * Math.floor(Math.max(target - FINGERPRINT_BYTES, 0) / 2);
  const least = Math.ceil(Math.max(Math.min(size * SAMPLE_SHARE, MOST_SAMPLE), LEAST_SAMPLE));
  const most = Math.max(8 * least, 4 * head.longest, Math.min(size / 16, 32 * MOST_SAMPLE));
  const enoughForNewNames = Math.max(
    4 * head.longest,
    Math.min(slices.source.size / 1000, 8 * MOST_SAMPLE),
    8 * LEAST_SAMPLE,
  );
  let bytes: Uint8Array = new Uint8Array(0);
  for (let length = least; ; ) {
    bytes = concatBytes(bytes, await slices.read(start + bytes.length, start + length));
    // In a document with CDATA, a short sample that shows none may lie wholly inside the HTML of one post.
    const mayBeCdata = head.hasCdata && length < MOST_SAMPLE && !showsCdata(bytes, head.encoding);
    const isLast = bytes.length < length || (length >= most && !mayBeCdata);
    const dares = length >= most ? Daring.Inner : length >= enoughForNewNames ? Daring.NewNames : Daring.Known;
    const daring = mayBeCdata ? Daring.Known : dares;
    const chosen = chooseEnd(head, findTags(bytes, head.encoding), target - start, daring);
    const needed = chosen ? chosen.tag.end + Math.max(head.marginAfter(chosen.tag), LEAST_SAMPLE / 4) : 1.5 * length;
    if (chosen && (isLast || needed <= length)) {
      const offset = start + chosen.tag.end;
      head.adopt(chosen.tag, chosen.gap);
      const like = chosen.gap.rest.checkpoint();
      trace.jumpTo(start);
      trace.add(bytes.subarray(0, chosen.tag.end));
      const place = { offset, line: 1, column: 1, guessed: true, fingerprint: trace.fingerprint(offset) };
      return { ...like, ...place, expansion: [offset, like.expansion[1]] };
    }
    if (isLast) return undefined;
    length = Math.ceil(needed);
  }
}

/** The places are about `size` bytes apart. */
export async function* guessCuts(
  slices: Slices,
  definition: Definition,
  options: ReadOptions,
  size: number,
): AsyncGenerator<Checkpoint, undefined> {
  const first = await slices.read(0, FIRST_BYTES);
  if (mayBeGzip(first)) throw new TypeError("Gzip cannot be read from the middle. Unpack it, or cut without guessing");
  const reading = new MutedReading(definition, options, slices);
  const { trace } = reading;
  const head = new Head(reading, size);
  try {
    await head.read(slices, first);
  } finally {
    yield* head.cuts;
  }
  trace.jumpTo(0);
  trace.add(first);
  const turns = new Turns();
  let target = Math.max((head.cuts.at(-1)?.offset ?? 0) + size, head.length + 1);
  let misses = 0;
  while (head.hasSteadyGap && target < slices.source.size) {
    const cut = await guessAt(slices, head, trace, target, size);
    if (cut) yield cut;
    // A place just after a miss is often easier. After several, the document may have none, so less of it is sampled.
    misses = cut ? 0 : misses + 1;
    target = cut ? cut.offset + size : target + Math.ceil((size * 2 ** misses) / 8);
    await turns.due();
  }
}
