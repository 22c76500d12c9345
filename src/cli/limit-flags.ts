// The flags for the library's limits. They stand apart from the parser of flags, which worker threads need not load.
import type { Limits } from "../common/limits.ts";

export type LimitFlags = Partial<Record<`max${Capitalize<keyof Limits>}`, number>>;

export const LIMITS: Record<keyof Limits, string> = {
  depth: "elements open at once (default: 1024)",
  attributes: "attributes on one element (default: 10000)",
  tokenBytes: "size of one tag or comment (default: 64M)",
  recordBytes: "size of one record (default: 256M)",
  openBytes: "size of all nested records together (default: 256M)",
  entityDepth: "entities inside entities (default: 40)",
  entityAmplification: "entity text per input byte (default: 100)",
};

/** The flag for a key of `limits`. */
export function limitFlag(key: string): string {
  return `--max-${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export function limitsOf(flags: LimitFlags): Partial<Limits> {
  const given = (key: string): unknown => flags[`max${key[0].toUpperCase()}${key.slice(1)}` as keyof LimitFlags];
  return Object.fromEntries(Object.keys(LIMITS).map((key) => [key, given(key)]));
}
