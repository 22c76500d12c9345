// Reads the values that lie within one token, or one tag.
import { XMLNS_NAMESPACE } from "../common/grammar.ts";
import { setOwn } from "../common/objects.ts";
import { readDecimal } from "../decode/numbers.ts";
import { Failure } from "../describe/outcome.ts";
import { unresolvedEntity } from "../path/tests.ts";
import type { Trail } from "../path/trail.ts";
import { decodeToken, Flag, Kind, Slot, type Tokens } from "../scan/tokens.ts";
import type { Match } from "./match.ts";
import { type Goal, Into } from "./plan.ts";
import { APPEND, deliver, store } from "./slots.ts";

/** In place of the index of a leaf element's one token of text. */
export const enum Leaf {
  /** It has children or several parts of text, or its end tag is not in this batch. */
  No = -1,
  Empty = 0,
}

/** The index of the one text token of the element whose content starts at `index`, if that is all it has. */
export function leafText({ data, length }: Tokens, index: number): Leaf | number {
  if (index >= length) return Leaf.No;
  const kind = data[index] & Kind.Mask;
  if (kind === Kind.Close) return Leaf.Empty;
  const isText = kind === Kind.Text || kind === Kind.Cdata;
  return isText && index + Slot.Size < length && (data[index + Slot.Size] & Kind.Mask) === Kind.Close ? index : Leaf.No;
}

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
  const head = data[index];
  if (goal.plain === true && (head & (Flag.Ready | Flag.Unresolved)) === 0) {
    const start = data[index + Slot.Start];
    const end = data[index + Slot.End];
    const { bytes } = tokens.source;
    if (goal.numeric === undefined) {
      const text = decodeToken(bytes, head, start, end);
      return store(goal, owner, text, text.length, APPEND);
    }
    const number = readDecimal(bytes, start, end, goal.numeric === "number");
    if (!Number.isNaN(number)) return store(goal, owner, number, end - start, APPEND);
  }
  const value = tokenValue(tokens, index);
  const size = typeof value === "string" ? value.length : 0;
  // It would have struck had the text come in parts, and the outcome must not depend on the chunks.
  if (size > owner.host.mostBytes) owner.hold(size);
  return deliver(goal, owner, value, size, site, APPEND);
}

/** Gives `owner` the text of a leaf element, unless the slot has its value already. */
export function deliverLeaf(goal: Goal, owner: Match, tokens: Tokens, leaf: Leaf | number): void {
  if (goal.into === Into.First && (owner.value as unknown[])[goal.slot] !== undefined) return;
  if (leaf === Leaf.Empty) deliver(goal, owner, "", 0, owner, APPEND);
  else deliverToken(goal, owner, tokens, leaf, owner);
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
