import { ABSOLUTE } from "../path/syntax.ts";
import type { Trail } from "../path/trail.ts";
import type { Match } from "./match.ts";
import type { Goal, Plan } from "./plan.ts";

/**
 * Serves fields that look up and back. Any element may turn out to be a record's ancestor, so each is given a match
 * of its own, which keeps just the values that such fields name, and ends with it.
 */
export class LookBacks {
  /** By depth + 1; the first is the document's, for absolute paths. */
  readonly kept: Match[] = [];
  /** Records that began at the latest start tag. They wait until its attributes have been offered to all. */
  readonly opened: Match[] = [];

  constructor(
    readonly ancestors: Goal | undefined,
    readonly document: Goal | undefined,
  ) {}

  /** Notes where the open elements began, while their batch lasts, in case one comes to keep too much. */
  locate({ tokens, depth }: Trail): void {
    this.kept.forEach((match, level) => {
      if (level <= depth) match.more.position ??= tokens.position(match.index);
    });
  }

  /** Copies what has been kept into the slots of the records that have just begun. */
  serve(): void {
    for (let record = this.opened.pop(); record; record = this.opened.pop()) {
      const slots = record.value as unknown[];
      // Outer values come first in the document, so they are copied last, over or before the others.
      for (const { slot, many, up, from } of [...(record.goal.plan as Plan).lookBacks].reverse()) {
        const source =
          up === ABSOLUTE ? this.kept[0] : up <= record.depth ? this.kept[record.depth - up + 1] : undefined;
        const value = (source?.value as unknown[] | undefined)?.[from];
        if (value === undefined) continue;
        slots[slot] = many ? (value as unknown[]).concat(slots[slot]) : value;
        record.irregular ||= (source as Match).irregular;
      }
    }
  }
}
