// Puts the values of fields into their record's slots.
import { applyOps, Reads, type Site } from "../describe/definition.ts";
import { DROPPED, Failure, MISSING, Outcome, Several, UNDEFINED } from "../describe/outcome.ts";
import type { Match } from "./match.ts";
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

/** Puts a finished value into its slot. */
export function store(goal: Goal, owner: Match, value: unknown, size: number, at: number): true {
  const slots = owner.value as unknown[];
  if (goal.into === Into.First) slots[goal.slot] = value;
  else {
    const items = slots[goal.slot] as unknown[];
    if (at === APPEND || at === items.length) items.push(value);
    else items.splice(at, 0, value);
  }
  owner.hold(size + VALUE_BYTES);
  return true;
}

/** Applies a goal's ops to what was read for it, and gives the result to `owner`. Returns whether there was one. */
export function deliver(goal: Goal, owner: Match, read: unknown, size: number, site: Site, at: number): boolean {
  const { ops, into } = goal;
  const value = ops.length > 0 ? applyOps(ops, read, site, false) : read;
  if (value === undefined || value instanceof Outcome) return deliverOutcome(goal, owner, value, size, site, at);
  if (into <= Into.Many) return store(goal, owner, value, size, at);
  // A callback keeps what it likes, and that cannot be counted.
  if (goal.reads === Reads.Text) owner.extras?.handler?.(value as never);
  return true;
}

function deliverOutcome(goal: Goal, owner: Match, outcome: unknown, size: number, site: Site, at: number): boolean {
  const { into } = goal;
  if (outcome === MISSING || outcome === DROPPED) return false;
  if (outcome instanceof Several) {
    for (const value of outcome.values) {
      const delivered = deliver(goal, owner, value, typeof value === "string" ? value.length : size, site, APPEND);
      if (delivered && into === Into.First) break;
    }
  } else if (into <= Into.Many) {
    owner.irregular = true;
    store(goal, owner, into === Into.First ? (outcome ?? UNDEFINED) : outcome, size, at);
  } else if (outcome instanceof Failure) (into === Into.Check ? owner : owner.owner).fail(outcome);
  return true;
}
