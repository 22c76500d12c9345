// Puts the values of fields into their record's slots.
import { applyOps, type Op, Reads, type Site } from "./definition.ts";
import type { Match } from "./match.ts";
import { DROPPED, Failure, MISSING, Outcome, Several, UNDEFINED } from "./outcome.ts";
import { type Goal, Into, type Plan } from "./plan.ts";

/** What any value costs to hold, so that a flood of empty ones counts too. */
const VALUE_BYTES = 8;

/** In place of an index: the end of the array. */
export const APPEND = -1;

export function emptySlots({ keys, arrays }: Plan): unknown[] {
  const slots = new Array(keys.length);
  for (let n = 0; n < arrays.length; n++) slots[arrays[n]] = [];
  return slots;
}

/** Applies `ops` to what was read for a goal, and gives the result to `owner`. Returns whether there was one. */
export function deliver(
  goal: Goal,
  owner: Match,
  read: unknown,
  size: number,
  ops: readonly Op[],
  site: Site,
  at: number,
): boolean {
  let value = read;
  if (ops.length > 0 && !(read instanceof Several)) value = applyOps(ops, read, site, false);
  if (value === undefined || value instanceof Outcome) {
    if (value === MISSING || value === DROPPED) return false;
    if (value instanceof Several) return deliverSeveral(goal, owner, value, size, site);
    if (goal.into > Into.Many && value instanceof Failure) {
      (goal.into === Into.Check ? owner : owner.owner).fail(value);
      return true;
    }
    owner.irregular = true;
    if (goal.into === Into.First) value ??= UNDEFINED;
  }
  if (goal.into === Into.First) (owner.value as unknown[])[goal.slot] = value;
  else if (goal.into === Into.Many) {
    const items = (owner.value as unknown[][])[goal.slot];
    if (at === APPEND || at === items.length) items.push(value);
    else items.splice(at, 0, value);
  } else {
    // A callback keeps what it likes, and that cannot be counted.
    if (goal.reads === Reads.Text) owner.extras?.handler?.(value as never);
    return true;
  }
  owner.hold(size + VALUE_BYTES);
  return true;
}

function deliverSeveral(goal: Goal, owner: Match, { values }: Several, size: number, site: Site): boolean {
  for (const value of values) {
    const delivered = deliver(
      goal,
      owner,
      value,
      typeof value === "string" ? value.length : size,
      goal.ops,
      site,
      APPEND,
    );
    if (delivered && goal.into === Into.First) return true;
  }
  return false;
}
