// What the matches of one stream have in common: their stack, their positions, their limits and their warnings.
import type { XmlWarningCode } from "../common/codes.ts";
import { type Place, type Position, XmlLimitError } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import { objectArray } from "../common/objects.ts";
import type { Ancestor, CloseInfo } from "../describe/definition.ts";
import type { RecordOptions } from "../describe/options.ts";
import type { Walk } from "../match/walk.ts";
import type { Name } from "../scan/names.ts";
import type { Match, MatchHost } from "./match.ts";
import { type Goal, Role } from "./plan.ts";

/** A match is counted toward `openBytes` only once it has this share of it, so most are never counted. */
const SMALL_SHARE = 1 / 16_384;
const MOST_WARNINGS = 1000;

export class Host implements MatchHost {
  /** By place. A place is empty where its goal had no use for the element. */
  readonly matches: (Match | undefined)[] = objectArray();
  readonly smallBytes: number;
  readonly serials: number[];
  readonly names: Name[];
  private openBytes = 0;
  private readonly warned = new Set<string>();

  constructor(
    private readonly walk: Walk<Goal>,
    private readonly options: RecordOptions,
    private readonly limits: Limits,
    readonly emit: (match: Match, value: unknown) => void,
  ) {
    this.smallBytes = Math.floor(Math.min(limits.recordBytes, limits.openBytes * SMALL_SHARE, 2 ** 20));
    this.serials = walk.trail.serials;
    this.names = walk.trail.names;
  }

  grown(match: Match): void {
    if (match.size > this.limits.recordBytes) this.exceed("recordBytes", "A record holds too much", match);
    const { more } = match;
    this.count(match.size - (more.counted ?? 0), match);
    more.counted = match.size;
  }

  /** Counts bytes toward `limits.openBytes`, or with a negative number gives them back. */
  count(bytes: number, match: Match): void {
    this.openBytes += bytes;
    this.check(0, match);
  }

  /** Fails unless `limits.openBytes` has room for these bytes beside those that have been counted. */
  check(bytes: number, match: Match): void {
    if (this.openBytes + bytes <= this.limits.openBytes) return;
    const outermost = this.matches.find((open) => open?.goal.role === Role.Top);
    this.exceed("openBytes", "Matches inside one another hold too much", outermost ?? match);
  }

  place(match: Match): Place {
    const { trail } = this.walk;
    this.locateMatches();
    match.more.position ??= trail.tokens.position(match.index);
    return { path: trail.path(match.depth + 1), ...match.more.position };
  }

  /** Works out the positions of the open matches. Going in order means that lines are never counted twice. */
  locateMatches(): void {
    const { trail, states } = this.walk;
    for (let place = 0, { height } = states[trail.depth]; place < height; place++) {
      const match = this.matches[place];
      if (match) match.more.position ??= trail.tokens.position(match.index);
    }
  }

  info(match: Match): CloseInfo {
    return { name: this.walk.trail.names[match.depth]?.name ?? "", ...this.place(match) };
  }

  here(): Position {
    this.locateMatches();
    return this.walk.trail.tokens.position(this.walk.at);
  }

  namespaces(): Map<string, string> {
    return this.walk.trail.namespaces();
  }

  ancestors({ depth }: Match): Ancestor[] {
    const { names, types } = this.walk.trail;
    return names
      .slice(0, depth)
      .map(({ namespace, localName }, n) => ({ name: `{${namespace}}${localName}`, type: types[n] }));
  }

  bindings(): Readonly<Record<string, string>> {
    return this.options.namespaces ?? {};
  }

  warn(code: XmlWarningCode, cause: string, message: () => string): void {
    const { warned, options, walk } = this;
    if (!options.onWarning || warned.has(code + cause) || warned.size >= MOST_WARNINGS) return;
    warned.add(code + cause);
    options.onWarning({ ...walk.trail.place(walk.at), code, message: message() });
  }

  /** The place is the whole record's, since which of its fields have matches of their own depends on the chunks. */
  private exceed(limit: keyof Limits, what: string, match: Match): never {
    let record = match;
    while (record.goal.role !== Role.Top && record.goal.role !== Role.Ancestor) record = record.owner;
    throw new XmlLimitError(limit, this.limits, what, this.place(record));
  }
}
