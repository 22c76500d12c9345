// Makes a record from its slots, at its end tag.
import { setOwn } from "../common/objects.ts";
import { applyOps, type Definition } from "../describe/definition.ts";
import { DROPPED, Failure, MISSING, UNDEFINED } from "../describe/outcome.ts";
import type { Trail } from "../path/trail.ts";
import type { Match } from "./match.ts";
import { missingField } from "./near.ts";
import type { Plan } from "./plan.ts";

/** The record, or the `Failure` of its first bad field. */
export function finishRecord(match: Match, trail: Trail): unknown {
  const { keys, definitions, assignable } = match.goal.plan as Plan;
  const slots = match.value as unknown[];
  let whole = true;
  for (let slot = 0; slot < keys.length; slot++) {
    const definition = definitions[slot];
    if (slots[slot] !== undefined && !match.irregular && !(definition.many && definition.ops.length > 0)) continue;
    let value = finishField(definition, slots[slot], match);
    if (value === MISSING && !definition.optional) value = missingField(definition, match, slot, trail);
    if (value instanceof Failure) return value.within(keys[slot]);
    slots[slot] = value;
    whole &&= value !== MISSING;
  }
  return whole && assignable ? createObject(keys, slots) : createPartial(keys, slots);
}

function finishField({ many, ops }: Definition, held: unknown, match: Match): unknown {
  if (!many && held !== undefined) return held === UNDEFINED ? undefined : held;
  let start = many ? held : MISSING;
  if (many && match.irregular) {
    const bad = (held as unknown[]).findIndex((item) => item instanceof Failure);
    if (bad >= 0) start = (held as Failure[])[bad].within(bad);
  }
  const value = applyOps(ops, start, match, false);
  return value === DROPPED ? MISSING : value;
}

function createPartial(keys: string[], values: unknown[]): object {
  const record: Record<string, unknown> = {};
  for (let n = 0; n < keys.length; n++) if (values[n] !== MISSING) setOwn(record, keys[n], values[n]);
  return record;
}

/**
 * A loop would store every key from one place in the code, which the engine cannot make fast. With places for each
 * count of keys, each mostly sees one shape, and no code has to be generated. No key may be `__proto__`.
 */
// biome-ignore format: one line for each count reads as the table that it is
function createObject(k: string[], v: unknown[]): object {
  const r: Record<string, unknown> = {};
  switch (k.length) {
    case 1: r[k[0]] = v[0]; break;
    case 2: r[k[0]] = v[0]; r[k[1]] = v[1]; break;
    case 3: r[k[0]] = v[0]; r[k[1]] = v[1]; r[k[2]] = v[2]; break;
    case 4: r[k[0]] = v[0]; r[k[1]] = v[1]; r[k[2]] = v[2]; r[k[3]] = v[3]; break;
    case 5: r[k[0]] = v[0]; r[k[1]] = v[1]; r[k[2]] = v[2]; r[k[3]] = v[3]; r[k[4]] = v[4]; break;
    case 6: r[k[0]] = v[0]; r[k[1]] = v[1]; r[k[2]] = v[2]; r[k[3]] = v[3]; r[k[4]] = v[4]; r[k[5]] = v[5]; break;
    case 7: r[k[0]] = v[0]; r[k[1]] = v[1]; r[k[2]] = v[2]; r[k[3]] = v[3]; r[k[4]] = v[4]; r[k[5]] = v[5]; r[k[6]] = v[6]; break;
    case 8: r[k[0]] = v[0]; r[k[1]] = v[1]; r[k[2]] = v[2]; r[k[3]] = v[3]; r[k[4]] = v[4]; r[k[5]] = v[5]; r[k[6]] = v[6]; r[k[7]] = v[7]; break;
    default: for (let n = 0; n < k.length; n++) r[k[n]] = v[n];
  }
  return r;
}
