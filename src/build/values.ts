// Reads the values that lie within one token, or one tag.
import { XMLNS_NAMESPACE } from "../common/grammar.ts";
import { setOwn } from "../common/objects.ts";
import { readDecimal } from "../decode/numbers.ts";
import { Failure } from "../describe/outcome.ts";
import { unresolvedEntity } from "../match/expressions.ts";
import type { Trail } from "../match/trail.ts";
import { Leaf } from "../match/walk.ts";
import { decodeToken, Flag, Slot, type Tokens } from "../scan/tokens.ts";
import type { Match } from "./match.ts";
import type { Goal, Plan } from "./plan.ts";
import { APPEND, deliver, store } from "./slots.ts";

/** What a key of an object with many keys costs, beside its characters. */
const KEY_BYTES = 24;

export function entityFailure(name: string | undefined): Failure {
  return new Failure("unresolved-entity", unresolvedEntity(name));
}

/** The string for a text, CDATA or attribute token, or why there is none. */
export function tokenValue(tokens: Tokens, index: number): string | Failure {
  return tokens.data[index] & Flag.Unresolved ? entityFailure(tokens.unresolved.get(index)) : tokens.text(index);
}

/** Gives `owner` the value of one text, CDATA or attribute token, or the empty text for `Leaf.Empty`. */
export function deliverToken(goal: Goal, owner: Match, tokens: Tokens, index: Leaf | number, site: Match): void {
  const { data } = tokens;
  const head = data[index];
  if (goal.plain === true && index !== Leaf.Empty && (head & (Flag.Ready | Flag.Unresolved)) === 0) {
    const start = data[index + Slot.Start];
    const end = data[index + Slot.End];
    let value: string | number = index;
    let size = end - start;
    if (goal.numeric !== undefined) value = readDecimal(tokens.source.bytes, start, end, goal.numeric === "number");
    else if (goal.byToken === false || size > owner.host.smallBytes) {
      value = decodeToken(tokens.source.bytes, head, start, end);
      size = value.length;
    }
    if (!Number.isNaN(value)) {
      store(goal, owner, value, size, APPEND);
      return;
    }
  }
  const value = index === Leaf.Empty ? "" : tokenValue(tokens, index);
  const size = typeof value === "string" ? value.length : 0;
  // Check recordBytes before any conversion, so that a long value fails whether it arrives in one chunk or in many.
  if (size > owner.host.smallBytes) {
    owner.hold(size);
    owner.hold(-size);
  }
  deliver(goal, owner, value, size, site, APPEND);
}

/** Makes strings of the tokens that a record's slots refer to, before those tokens are gone. */
export function spellTokens({ slots, goal }: Match, tokens: Tokens): void {
  if (!slots) return;
  for (const slot of (goal.plan as Plan).tokenSlots) {
    const held = slots[slot];
    if (typeof held === "number") slots[slot] = tokens.text(held);
    else if (Array.isArray(held)) {
      for (let n = 0; n < held.length; n++) if (typeof held[n] === "number") held[n] = tokens.text(held[n]);
    }
  }
}

/** Calls `each` for the attributes of the latest start tag, other than namespace declarations. */
export function eachAttribute(trail: Trail, each: (name: string, value: string) => unknown): Failure | undefined {
  for (const [{ name, namespace }, at] of trail.attributes()) {
    if (namespace === XMLNS_NAMESPACE) continue;
    const value = tokenValue(trail.tokens, at);
    if (value instanceof Failure) return value;
    each(name, value);
  }
}

export function attributeRecord(trail: Trail, match: Match): Record<string, string> | Failure {
  const record: Record<string, string> = {};
  const failure = eachAttribute(trail, (name, value) => {
    setOwn(record, name, value);
    match.hold(name.length + value.length + (match.goal.isList ? KEY_BYTES : 0));
  });
  return failure ?? record;
}
