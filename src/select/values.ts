// Reads the values that lie within one token, or one tag.
import { XMLNS_NAMESPACE } from "../common/grammar.ts";
import { setOwn } from "../common/objects.ts";
import { readDecimal } from "../decode/numbers.ts";
import { unresolvedEntity } from "../path/tests.ts";
import type { Trail } from "../path/trail.ts";
import { Flag, Slot, type Tokens } from "../scan/tokens.ts";
import type { Match } from "./match.ts";
import { Failure } from "./outcome.ts";
import type { Goal } from "./plan.ts";
import { APPEND, deliver } from "./slots.ts";

export function entityFailure(name: string | undefined): Failure {
  return new Failure("unresolved-entity", unresolvedEntity(name));
}

/** The string for a text, CDATA or attribute token, or why there is none. */
export function tokenValue(tokens: Tokens, index: number): string | Failure {
  return tokens.data[index] & Flag.Unresolved ? entityFailure(tokens.unresolved.get(index)) : tokens.text(index);
}

/** Gives `owner` the value of one text, CDATA or attribute token. Returns whether it counted as a match. */
export function deliverToken(goal: Goal, owner: Match, tokens: Tokens, index: number, site: Match): boolean {
  const { data } = tokens;
  if (goal.numeric !== undefined && (data[index] & (Flag.Ready | Flag.Unresolved)) === 0) {
    const start = data[index + Slot.Start];
    const end = data[index + Slot.End];
    const number = readDecimal(tokens.source.bytes, start, end, goal.numeric === "number");
    if (!Number.isNaN(number)) return deliver(goal, owner, number, end - start, goal.laterOps, site, APPEND);
  }
  const value = tokenValue(tokens, index);
  const size = typeof value === "string" ? value.length : 0;
  // It would have struck had the text come in parts, and the outcome must not depend on the chunks.
  if (size > owner.host.mostBytes) owner.hold(size);
  return deliver(goal, owner, value, size, goal.ops, site, APPEND);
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
    match.hold(name.length + value.length);
  });
  return failure ?? record;
}
