// Makes a record from its slots, at its end tag.
import { applyOps } from "../describe/definition.ts";
import { DROPPED, Failure, MISSING, UNDEFINED } from "../describe/outcome.ts";
import type { Trail } from "../match/trail.ts";
import type { FieldAdvisor } from "./field-advisor.ts";
import type { LookBacks } from "./look-back.ts";
import type { Match } from "./match.ts";
import { createPartial } from "./objects.ts";
import type { Field, Plan } from "./plan.ts";

/** What a field costs in a record that had no match for it. */
const EMPTY_LIST_BYTES = 40;
const DEFAULT_BYTES = 8;

export class Records {
  constructor(
    private readonly trail: Trail,
    private readonly lookBacks: LookBacks,
    private readonly advisor: Pick<FieldAdvisor, "missingField">,
  ) {}

  /** The record, or the `Failure` of its first bad field. */
  finish(match: Match): unknown {
    const plan = match.goal.plan as Plan;
    const { fields, assemble } = plan;
    const slots = match.slots as unknown[];
    let whole = true;
    for (let slot = 0; slot < fields.length; slot++) {
      const field = fields[slot];
      const held = slots[slot];
      if (field.plain === true && match.irregular === false) {
        if (held !== undefined) continue;
        if (field.definition.many === true) {
          slots[slot] = [];
          match.size += EMPTY_LIST_BYTES;
          continue;
        }
      }
      let value = this.finishField(field, this.held(field, match), match);
      if (value === MISSING) {
        if (!field.definition.optional) value = this.advisor.missingField(field, match);
        else if (assemble) value = undefined;
        else whole = false;
      }
      if (value instanceof Failure) return value.within(field.key);
      if (held === undefined) match.size += DEFAULT_BYTES;
      slots[slot] = value;
    }
    if (assemble !== undefined) return assemble(slots, this.trail.tokens);
    return whole ? plan.create(slots) : createPartial(fields, slots);
  }

  private held(field: Field, match: Match): unknown {
    return field.sources === undefined ? (match.slots as unknown[])[field.slot] : this.lookBacks.collect(field, match);
  }

  private finishField({ definition, choices, ops }: Field, held: unknown, match: Match): unknown {
    let read: unknown = MISSING;
    if (choices !== undefined) read = this.choose(choices, match);
    else if (definition.many) {
      const items = (held ?? []) as unknown[];
      const bad = match.irregular ? items.findIndex((item) => item instanceof Failure) : -1;
      read = bad < 0 ? items : (items[bad] as Failure).within(bad);
    } else if (held !== undefined) return held === UNDEFINED ? undefined : held;
    const value = applyOps(ops, read, match, false);
    return value === DROPPED ? MISSING : value;
  }

  /** The value of the first choice that has one. A list with no items gives way to any later choice that has more. */
  private choose(choices: Field[], match: Match): unknown {
    let empty: Field | undefined;
    for (const choice of choices) {
      const held = this.held(choice, match);
      if (choice.definition.many && !(held as unknown[] | undefined)?.length) empty ??= choice;
      else {
        const value = this.finishField(choice, held, match);
        if (value !== MISSING) return value;
      }
    }
    return empty ? this.finishField(empty, undefined, match) : MISSING;
  }
}
