// The fast path for records whose fields are text, attributes, conversions of those, and records of the same sort. The
// kernel lists their hits, and a table says what to do at each. Nothing here can fail or call a user's function before
// a record is whole, so at anything unusual that record is simply left to `Builder`, which gives the same results.
import { objectArray } from "../common/objects.ts";
import { readDecimal } from "../decode/numbers.ts";
import { applyOps, type Op, Reads } from "../describe/definition.ts";
import { Failure, MISSING, Outcome } from "../describe/outcome.ts";
import { kernel, policy } from "../kernel/instance.ts";
import { Answer, Area, Most, Register, Worst } from "../kernel/layout.ts";
import { type Actions, type ActionTable, KernelWalk } from "../match/kernel-walk.ts";
import type { Accept } from "../match/state.ts";
import type { Walk } from "../match/walk.ts";
import { decodeToken, Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";
import type { Delivery } from "./delivery.ts";
import type { LookBacks } from "./look-back.ts";
import { Match, type MatchHost } from "./match.ts";
import { type Field, type Goal, type Plan, Role } from "./plan.ts";
import { Records } from "./record.ts";
import { isFilled } from "./slots.ts";
import { tokenValue } from "./values.ts";

export const enum Do {
  /** Read a value that goes into its slot as it is, or as a number. */
  Text,
  Number,
  /** Read any other value. */
  Value,
  Begin,
  Finish,
}

/** What is done for one goal at a hit, and then for the next. */
export interface Action {
  readonly does: Do;
  readonly goal: Goal;
  readonly slot: number;
  readonly owner: number;
  readonly place: number;
  readonly next: Action | undefined;
}

/** Deals with some of the records whose hits are listed, in place of building them, and returns how many. */
export type Shortcut = (actions: readonly Action[], budget: number) => number;

/** The fewest tokens that the kernel is given, in integers. */
const LEAST_REACH = 64 * Slot.Size;
/** After this many failures in a row, the chances that are let pass stop doubling. */
const MOST_FAILURES = 8;
/** A small document is over before the table would have paid for itself, so the first few records are let pass. */
const USUAL_RECORD_BYTES = 1024;
const MOST_ACTIONS = 0xffff;

/** Stands for any fault of a record. `Builder` will come to the same fault, and describe it. */
const FAULT = /* @__PURE__ */ new Failure("missing-field", "");

function isOurs({ converts, rescues, catches }: Op): boolean | undefined {
  return converts || rescues || catches;
}

function hasOnlyOurOps({ ops, choices = [] }: Field): boolean {
  return ops.every(isOurs) && choices.every(hasOnlyOurOps);
}

function isPlain({ goal, owner, place, filter }: Accept<Goal>): boolean {
  const { role, ops, plan, reads } = goal;
  // A record that is not just above its owner may lie inside another of its kind, and their order would need care.
  if (plan && !(place === owner + 1 && plan.fields.every(hasOnlyOurOps))) return false;
  if (role === Role.Top) return !!plan && !ops.some((op) => op.located || op.waits || op.converts);
  const isText = (reads === Reads.Text || reads === Reads.OwnText) && (!filter || place < 0);
  return role === Role.Field && (plan ? !plan.assemble : isText) && ops.every(isOurs);
}

/** The text of the element whose content starts at `from`. */
function gatherText(tokens: Tokens, from: number, { reads }: Goal): string {
  let text = "";
  for (let at = from, level = 0; level >= 0; at += Slot.Size) {
    const kind = tokens.data[at] & Kind.Mask;
    if (kind === Kind.Open) level++;
    else if (kind === Kind.Close) level--;
    else if ((kind === Kind.Text || kind === Kind.Cdata) && (level === 0 || reads === Reads.Text))
      text += tokens.text(at);
  }
  return text;
}

export class PlainRecords implements ActionTable<Goal> {
  private readonly ahead: KernelWalk<Goal>;
  private readonly records: Records;
  private readonly actions: Action[] = objectArray();
  /** How far the kernel is let go. It follows what has been of use, so that little work is done in vain. */
  private reach = LEAST_REACH;
  /** Tries in a row that the kernel or this class refused, and the chances to let pass before the next try. */
  private failures = 0;
  private idle = policy.afterBytes / USUAL_RECORD_BYTES;

  constructor(
    private readonly walk: Walk<Goal>,
    private readonly host: MatchHost,
    private readonly delivery: Delivery,
    lookBacks: LookBacks,
  ) {
    this.ahead = new KernelWalk(walk, this);
    this.records = new Records(walk.trail, lookBacks, { missingField: () => FAULT });
  }

  /**
   * Delivers up to `most` records that together hold at most `budget` bytes, and leaves the walk at the last one's end
   * tag. If there is none, it returns false, and may have taken the walk past tokens that no selector wants.
   */
  read(most: number, budget: number, shortcut?: Shortcut): boolean {
    const { walk, ahead } = this;
    if (!kernel || walk.states[walk.depth].height > 1 || walk.passed === walk.to || this.idle-- > 0) return false;
    const { passed: from, to: end } = walk;
    const to = Math.min(end, from + this.reach);
    const listed = ahead.list(kernel, to, most);
    if (listed < 0) return this.giveUp();
    const values: unknown[] = objectArray();
    const goals: Goal[] = objectArray();
    const written = listed > 0 && shortcut ? shortcut(this.actions, budget) : 0;
    if (listed > 0 && written === 0) this.build(kernel.words, budget, values, goals);
    const taken = written + values.length;
    if (taken < listed) ahead.list(kernel, to, taken);
    const { stopped } = ahead;
    // The kernel stops short of a start tag whose attributes it has not been given, so the end is not exact.
    const ranOut = taken === listed && to - stopped < LEAST_REACH;
    if (to < end || !ranOut) this.reach = Math.min(LEAST_REACH + 2 * (stopped - from), Most.Tokens * Slot.Size);
    ahead.advance(taken);
    if (taken > 0) {
      this.failures = 0;
      this.delivery.emitPlain(values, goals, walk.trail.serial);
      return true;
    }
    if (!ranOut) return this.giveUp();
    return to < end && (walk.passed > from || this.reach > to - from) && this.read(most, budget, shortcut);
  }

  clear(): void {
    this.actions.length = Answer.First;
  }

  forElement(accepts: Accept<Goal>[]): Actions | undefined {
    if (!accepts.every(isPlain) || this.actions.length + 2 > MOST_ACTIONS) return undefined;
    const records = accepts.filter(({ goal }) => goal.plan).reverse();
    return { atStart: this.add(accepts, Do.Begin), atEnd: this.add(records, Do.Finish) };
  }

  forAttribute(wantedBy: Accept<Goal>[]): number | undefined {
    return this.forElement(wantedBy)?.atStart;
  }

  private add(accepts: Accept<Goal>[], forRecords: Do): number {
    const link = (next: Action | undefined, { goal, owner, place }: Accept<Goal>): Action => {
      const { plan, plain, isList, byToken, numeric, slot } = goal;
      const does = plan ? forRecords : !plain || isList || byToken ? Do.Value : numeric ? Do.Number : Do.Text;
      return { does, goal, slot, owner, place, next };
    };
    const first = accepts.reduceRight(link, undefined);
    return first ? this.actions.push(first) - 1 : 0;
  }

  private giveUp(): false {
    this.idle = (1 << Math.min(this.failures++, MOST_FAILURES)) >> 2;
    return false;
  }

  /** Adds records to `values`, and their goals to `goals`, until the hits end or a record must be left. */
  private build(hits: Int32Array, budget: number, values: unknown[], goals: Goal[]): void {
    const { actions, delivery } = this;
    const { tokens } = this.walk.trail;
    const { data } = tokens;
    const { bytes } = tokens.source;
    /** By place: the slots of the open records. */
    const open: unknown[][] = objectArray();
    let size = delivery.bytes;
    for (let at = Area.Hits / 4, end = hits[Register.HitsEnd / 4] >> 2; at < end; at += 2) {
      const index = hits[at + 1];
      let action: Action | undefined = actions[hits[at]];
      do {
        const { does, goal, slot }: Action = action;
        size += Worst.Value;
        if (does === Do.Begin) {
          const { slots } = goal.plan as Plan;
          open[action.place] = new Array(slots);
          size += slots * Worst.Slot;
        } else if (does === Do.Finish) {
          if (size > budget) return;
          const record = this.finish(goal, open[action.place]);
          if (action.owner > 0) {
            if (!put(goal, open[action.owner], record)) return;
          } else if (record === FAULT) return;
          else {
            values.push(record);
            goals.push(goal);
            delivery.bytes = size;
          }
        } else {
          const slots = open[action.owner];
          let value: unknown;
          if (index > 0 && (data[index] & (Flag.Ready | Flag.Unresolved)) === 0) {
            const start = data[index + Slot.Start];
            const end = data[index + Slot.End];
            size += end - start;
            if (does === Do.Text && slots[slot] === undefined) {
              slots[slot] = decodeToken(bytes, data[index], start, end);
              continue;
            }
            if (does === Do.Number && slots[slot] === undefined) {
              const number = readDecimal(bytes, start, end, goal.numeric === "number");
              if (!Number.isNaN(number)) {
                slots[slot] = number;
                continue;
              }
            }
            if (isFilled(goal, slots)) continue;
            value = goal.byToken === true ? index : tokens.text(index);
          } else {
            if (isFilled(goal, slots)) continue;
            value = size > budget ? FAULT : index > 0 ? tokenValue(tokens, index) : gatherText(tokens, -index, goal);
            if (typeof value !== "string") return;
            size += value.length;
          }
          if (!put(goal, slots, value)) return;
        }
        // biome-ignore lint/suspicious/noAssignInExpressions: `continue` must come to this step
      } while ((action = action.next) !== undefined);
    }
  }

  /** The record for some slots, or `FAULT`. */
  private finish(goal: Goal, slots: unknown[]): unknown {
    const { fields, create, isPlain } = goal.plan as Plan;
    let slot = 0;
    for (; isPlain === true && slot < fields.length; slot++) {
      if (slots[slot] !== undefined) continue;
      const { definition, ops } = fields[slot];
      const value = definition.many ? [] : applyOps(ops, MISSING, undefined as never, false);
      if (value instanceof Outcome || value === undefined) break;
      slots[slot] = value;
    }
    if (isPlain === true && slot === fields.length) return create(slots);
    const match = new Match(this.host, goal, undefined as never, 0, 0, 0);
    match.slots = slots;
    const record = this.records.finish(match);
    return record instanceof Outcome ? FAULT : record;
  }
}

/** Converts a field's value, and stores it if there is room. False where that comes to a fault. */
function put(goal: Goal, slots: unknown[], read: unknown): boolean {
  if (isFilled(goal, slots)) return true;
  let value = read;
  if (goal.ops.length > 0) {
    value = applyOps(goal.ops, read, undefined as never, false);
    if (value === undefined || value instanceof Outcome) return value === MISSING;
  } else if (value === FAULT) return false;
  if (goal.isList === false) slots[goal.slot] = value;
  else if (slots[goal.slot] === undefined) slots[goal.slot] = [value];
  else (slots[goal.slot] as unknown[]).push(value);
  return true;
}
