// Makes the plain objects that records are.
import { setOwn } from "../common/objects.ts";
import { MISSING } from "../describe/outcome.ts";

/** A record with those of its keys that are not `MISSING`. */
export function createPartial(keys: { key: string }[], values: unknown[]): object {
  const record: Record<string, unknown> = {};
  for (let n = 0; n < keys.length; n++) if (values[n] !== MISSING) setOwn(record, keys[n].key, values[n]);
  return record;
}

/**
 * A function that makes records with all of these keys. A loop would store every key from one place in the code, which
 * the engine cannot make fast. With places for each count of keys, each mostly sees one shape, and no code has to be
 * generated.
 */
// biome-ignore format: one line for each count reads as the table that it is
export function objectMaker(keys: string[]): (values: unknown[]) => object {
  const [a, b, c, d, e, f, g, h] = keys;
  switch (keys.includes("__proto__") ? 0 : keys.length) {
    case 1: return (v) => { const r: Values = {}; r[a] = v[0]; return r; };
    case 2: return (v) => { const r: Values = {}; r[a] = v[0]; r[b] = v[1]; return r; };
    case 3: return (v) => { const r: Values = {}; r[a] = v[0]; r[b] = v[1]; r[c] = v[2]; return r; };
    case 4: return (v) => { const r: Values = {}; r[a] = v[0]; r[b] = v[1]; r[c] = v[2]; r[d] = v[3]; return r; };
    case 5: return (v) => { const r: Values = {}; r[a] = v[0]; r[b] = v[1]; r[c] = v[2]; r[d] = v[3]; r[e] = v[4]; return r; };
    case 6: return (v) => { const r: Values = {}; r[a] = v[0]; r[b] = v[1]; r[c] = v[2]; r[d] = v[3]; r[e] = v[4]; r[f] = v[5]; return r; };
    case 7: return (v) => { const r: Values = {}; r[a] = v[0]; r[b] = v[1]; r[c] = v[2]; r[d] = v[3]; r[e] = v[4]; r[f] = v[5]; r[g] = v[6]; return r; };
    case 8: return (v) => { const r: Values = {}; r[a] = v[0]; r[b] = v[1]; r[c] = v[2]; r[d] = v[3]; r[e] = v[4]; r[f] = v[5]; r[g] = v[6]; r[h] = v[7]; return r; };
  }
  const fields = keys.map((key) => ({ key }));
  return (values) => createPartial(fields, values);
}

type Values = Record<string, unknown>;

/** A copy of a value and of the plain objects, arrays, dates and bytes in it, other than those that are `shared`. */
export function copyOf(value: unknown, shared: WeakSet<object>): unknown {
  if (typeof value !== "object") return value;
  const copies = new Map<unknown, Values>();
  const begin = (item: unknown): unknown => {
    if (typeof item !== "object" || !item || shared.has(item)) return item;
    const prototype = Object.getPrototypeOf(item);
    if (prototype === Date.prototype) return new Date(item as Date);
    if (prototype === Uint8Array.prototype) return (item as Uint8Array).slice();
    if (prototype !== Object.prototype && prototype !== Array.prototype) return item;
    if (!copies.has(item)) copies.set(item, (Array.isArray(item) ? [...item] : { ...item }) as Values);
    return copies.get(item);
  };
  const copy = begin(value);
  // The loop also comes to the copies that it begins, so depth costs no stack.
  for (const each of copies.values()) for (const key of Object.keys(each)) each[key] = begin(each[key]);
  return copy;
}
