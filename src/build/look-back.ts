import { clip, quote } from "../common/errors.ts";
import { Failure, UNDEFINED } from "../describe/outcome.ts";
import { sources } from "../match/near.ts";
import { hasPredicates } from "../match/sightings.ts";
import type { Walk } from "../match/walk.ts";
import { ABSOLUTE, type Route } from "../path/syntax.ts";
import type { Match } from "./match.ts";
import { copyOf } from "./objects.ts";
import type { Field, Goal, Plan, Source } from "./plan.ts";
import type { Entry } from "./slots.ts";

/** What a record holds for each item of a looked-back list. The strings in it are shared. */
const ITEM_BYTES = 16;
const COPY_BYTES = 96;

function inDocumentOrder(a: Entry, b: Entry): number {
  return a.serial - b.serial || a.ordinal - b.ordinal || a.goal.rank - b.goal.rank;
}

/**
 * Serves fields that look up and back. Any element may turn out to be a record's ancestor, so each is given a match
 * of its own, which keeps just the values that such fields name, and ends with it.
 */
export class LookBacks {
  /** By depth + 1; the first is the document's. */
  readonly ancestors: Match[] = [];
  /** Records that began at the latest start tag. They wait until its attributes have been offered to all. */
  readonly opened: Match[] = [];

  constructor(
    private readonly walk: Walk<Goal>,
    private readonly shared: WeakSet<object>,
  ) {}

  /** Gives the records that have just begun what has been kept for them. */
  serve(): void {
    for (let record = this.opened.pop(); record; record = this.opened.pop()) {
      for (const field of (record.goal.plan as Plan).lookBacks) {
        for (const source of field.sources as Source[]) if (source.up > 0) this.serveFrom(source, field, record);
      }
    }
  }

  /** At the record's end tag: a field's first value or its list, from all its sources, or undefined. */
  collect({ sources = [], definition }: Field, record: Match): unknown {
    const slots = record.slots as (Entry | Entry[] | undefined)[];
    let entries =
      sources.length === 1 ? (slots[sources[0].slot] ?? []) : sources.flatMap(({ slot }) => slots[slot] ?? []);
    if (!Array.isArray(entries)) entries = [entries];
    else if (sources.length > 1) {
      // The routes of a union may come to one node from different ancestors.
      const isNew = (entry: Entry, n: number, all: Entry[]): boolean =>
        n === 0 || entry.goal === all[n - 1].goal || inDocumentOrder(all[n - 1], entry) !== 0;
      entries = entries.sort(inDocumentOrder).filter(isNew);
    }
    const own = ({ value, goal, size }: Entry): unknown => {
      if (typeof value !== "object" || !goal.kept) return value;
      record.irregular ||= value instanceof Failure || value === UNDEFINED;
      const copy = copyOf(value, this.shared);
      if (copy !== value) record.size += size + COPY_BYTES;
      return copy;
    };
    return definition.many ? entries.map(own) : entries[0] && own(entries[0]);
  }

  private serveFrom(source: Source, field: Field, record: Match): void {
    const { up, from, slot } = source;
    const ancestor = this.ancestors[up === ABSOLUTE ? 0 : record.depth + 1 - up];
    if (!ancestor) return;
    const kept = ancestor.slots?.[from] as Entry | Entry[] | undefined;
    const slots = record.slots as unknown[];
    this.refuseUndecided(field, from, ancestor);
    if (kept === undefined) {
      ancestor.more.sought ??= [];
      ancestor.more.sought[from] = field;
      return;
    }
    field.matched = true;
    if (Array.isArray(kept)) {
      slots[slot] = kept.slice();
      record.hold(ITEM_BYTES * kept.length);
    } else slots[slot] = kept;
    if (up === ABSOLUTE) this.warnIfStale(field, source, Array.isArray(kept) ? kept[0] : kept, record);
  }

  /** A predicate on the content of an element that is still open cannot be known when the record opens. */
  private refuseUndecided({ key, definition }: Field, slot: number, ancestor: Match): void {
    const { states, trail } = this.walk;
    for (let depth = trail.depth; depth > ancestor.depth + 1 && states[depth].inUndecided; depth--) {
      for (const { point, owner } of states[depth].undecided) {
        const { goal, next, route } = point;
        const place =
          ancestor.depth < 0 ? 0 : states[ancestor.depth + 1].accepts.find((a) => a.goal === ancestor.goal)?.place;
        // Of the record's own element, nothing but the attributes has been read.
        const matters = depth < trail.depth || (!next?.step && route.attribute);
        if (!goal.kept || goal.slot !== slot || owner !== place || !matters) continue;
        throw new TypeError(
          `Field ${quote(key)}: ${sources(definition)} looks back through ${trail.path(depth)}, whose predicate is ` +
            "undecided until its end tag, after the record has opened. Put the predicate in the record's own path",
        );
      }
    }
  }

  /** An absolute path starts with the document's first match, which may lie in an earlier sibling of the record's ancestor. */
  private warnIfStale({ key, definition }: Field, { routes }: Source, { lineage }: Entry, record: Match): void {
    if (!lineage) return;
    const { names, serials } = this.walk.trail;
    let depth = 0;
    while (depth <= record.depth && lineage.serials[depth] === serials[depth]) depth++;
    if (depth > record.depth || lineage.names[depth]?.name !== names[depth].name) return;
    const attribute = routes.find((route) => route.attribute)?.attribute;
    if (depth === lineage.names.length - 1 && !attribute) return;
    // A predicate on that sibling says which one is meant. After `//`, any step may be the sibling's.
    const picks = ({ steps }: Route): boolean =>
      steps.some(({ predicates }, n) => predicates.length > 0 && (n === depth || steps.some(({ deep }) => deep)));
    if (routes.some(picks)) return;
    record.warn("ambiguous-path", sources(definition), () => {
      const path = [
        ...new Array(record.depth - depth).fill(".."),
        ...lineage.names.slice(depth + 1).map(({ name }) => name),
        ...(attribute ? [`@${attribute.source}`] : []),
      ];
      return (
        `Field ${quote(key)}: ${sources(definition)} gives a value from an earlier ${clip(names[depth].name)}, since an ` +
        "absolute path starts with the document's first match. For the value in this record's own ancestor, " +
        `write ${clip(path.join("/"), 200)}${routes.some(hasPredicates) ? ", with the same predicates" : ""}`
      );
    });
  }
}
