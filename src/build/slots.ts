// Puts the values of fields into their record's slots.
import { applyOps, Reads } from "../describe/definition.ts";
import { DROPPED, Failure, MISSING, Outcome, Several, UNDEFINED } from "../describe/outcome.ts";
import type { Name } from "../scan/names.ts";
import type { Match } from "./match.ts";
import { type Goal, Role } from "./plan.ts";

/** What values cost to hold, beside their text, so that a flood of empty ones counts too. */
const enum Cost {
  Slot = 8,
  /** The rest are for items of a list, whose array has room to grow. */
  Item = 16,
  String = 32,
  Object = 96,
  Bytes = 208,
  Failure = 512,
  Entry = 72,
}

/** In place of an index: the end of the list. */
export const APPEND = -1;

/** A value of a field that looks back, with its place in the document. */
export class Entry {
  readonly goal: Goal;
  /** The number of its element in document order, and then that of its attribute in the tag, or 0. */
  readonly serial: number;
  readonly ordinal: number;
  /** For the first value of an absolute path: the numbers and names of the elements on that path. */
  readonly lineage: { serials: number[]; names: Name[] } | undefined;

  constructor(
    readonly value: unknown,
    readonly size: number,
    { goal, host, depth, owner, extras }: Match,
  ) {
    this.goal = goal;
    this.serial = host.serials[depth];
    this.ordinal = extras?.ordinal ?? 0;
    this.lineage =
      owner.depth < 0 && owner.slots?.[goal.slot] === undefined
        ? { serials: host.serials.slice(0, depth + 1), names: host.names.slice(0, depth + 1) }
        : undefined;
  }
}

function itemCost(value: unknown): number {
  if (typeof value === "string") return value.length > 1 ? Cost.String : Cost.Item;
  if (typeof value !== "object") return Cost.Item;
  if (value instanceof Entry) return Cost.Entry + itemCost(value.value);
  return value instanceof Failure ? Cost.Failure : value instanceof Uint8Array ? Cost.Bytes : Cost.Object;
}

/** Whether a field's goal has no use for another value. It notes that there was one, for a warning. */
export function isFilled(goal: Goal, slots: unknown[]): boolean {
  if (goal.isList === true || slots[goal.slot] === undefined) return false;
  if (goal.field && !goal.kept) goal.field.repeated = true;
  return true;
}

/** Puts a finished value into its slot. */
export function store(goal: Goal, owner: Match, value: unknown, size: number, at: number): void {
  const slots = owner.slots as unknown[];
  if (goal.isList === false) {
    slots[goal.slot] = value;
    owner.hold(size + Cost.Slot);
    return;
  }
  const items = slots[goal.slot] as unknown[] | undefined;
  if (items === undefined) slots[goal.slot] = [value];
  else if (at === APPEND || at === items.length) items.push(value);
  else items.splice(at, 0, value);
  owner.hold(size + itemCost(value));
}

/**
 * Applies a goal's ops to what was read for it, and gives the result to `owner`. `site` is the value's own match, where
 * the goal is `located`.
 */
export function deliver(goal: Goal, owner: Match, read: unknown, size: number, site: Match, at: number): void {
  const { ops } = goal;
  let value = ops.length > 0 ? applyOps(ops, read, site, false) : read;
  if (value === undefined || value instanceof Outcome) {
    if (value === MISSING || value === DROPPED) return;
    if (value instanceof Several) {
      deliverEach(goal, owner, value.values, size, site);
      return;
    }
    if (!goal.isField) {
      if (value instanceof Failure) owner.fail(value);
      return;
    }
    owner.irregular = true;
    if (!goal.isList) value ??= UNDEFINED;
  }
  if (goal.ordered === true) {
    const sought = owner.extras?.sought?.[goal.slot];
    if (sought) sought.late = true;
    goal.watcher?.stored(owner);
    store(goal, owner, new Entry(value, size, site), size, at);
  } else if (goal.isField === true) store(goal, owner, value, size, at);
  // A callback keeps what it likes, and that cannot be counted.
  else if (goal.role === Role.Handler && goal.reads === Reads.Text) owner.extras?.handlers?.[goal.slot](value as never);
}

function deliverEach(goal: Goal, owner: Match, values: unknown[], size: number, site: Match): void {
  const slots = owner.slots as unknown[];
  const before = slots[goal.slot];
  for (const value of values) {
    deliver(goal, owner, value, typeof value === "string" ? value.length : size, site, APPEND);
    if (!goal.isList && slots[goal.slot] !== before) break;
  }
}
