/** Bounds on what is held in memory. None of them bounds a document's length. */
export interface Limits {
  /** Elements open at once. Default 1,024. */
  depth: number;
  /** Attributes on one element. Default 10,000. */
  attributes: number;
  /** One tag, comment, instruction or DOCTYPE. Default 64 MiB. */
  tokenBytes: number;
  /** What selectors or edits hold for one record. Default 256 MiB. */
  recordBytes: number;
  /** What selectors hold for all open matches together, where matches nest. Default 256 MiB, or `recordBytes` if more. */
  openBytes: number;
  /** Entities inside entities. Default 40. */
  entityDepth: number;
  /** Entity output as a multiple of the input read, once 8 MiB have been produced. Default 100. */
  entityAmplification: number;
}

export const MIB = 1_048_576;

const DEFAULTS: Limits = {
  depth: 1024,
  attributes: 10_000,
  tokenBytes: 64 * MIB,
  recordBytes: 256 * MIB,
  openBytes: 256 * MIB,
  entityDepth: 40,
  entityAmplification: 100,
};

/** Fills in the defaults. A misspelt or non-numeric limit is an error, since it would otherwise guard nothing. */
export function resolveLimits(given?: Partial<Limits>): Limits {
  if (!given) return DEFAULTS;
  const limits = { ...DEFAULTS };
  for (const [key, value] of Object.entries(given)) {
    if (value === undefined) continue;
    if (!Object.hasOwn(DEFAULTS, key) || typeof value !== "number" || !(value >= 0)) {
      throw new TypeError(
        `Bad limits.${key}: expected a number from 0 up for one of ${Object.keys(DEFAULTS).join(", ")}`,
      );
    }
    limits[key as keyof Limits] = value;
  }
  limits.openBytes = given.openBytes ?? Math.max(limits.openBytes, limits.recordBytes);
  return limits;
}
