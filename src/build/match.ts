import type { Position } from "../common/errors.ts";
import type { Ancestor, Capture, CloseInfo, Op, Site } from "../describe/definition.ts";
import type { Failure } from "../describe/outcome.ts";
import type { Name } from "../scan/names.ts";
import type { Goal } from "./plan.ts";

/** What a match needs from the run that it is part of. */
export interface MatchHost {
  readonly mostBytes: number;
  info(match: Match): CloseInfo;
  here(): Position;
  namespaces(): Map<string, string>;
  ancestors(match: Match): Ancestor[];
  bindings(): Readonly<Record<string, string>>;
  tooLarge(match: Match): never;
  emit(match: Match, value: unknown): void;
}

/** What only some matches have. It is apart so that the usual match is small, and quick to make. */
export interface Extras {
  capture?: Capture;
  /** For the owner of a callback's registration: the user's function. */
  handler?: (value: never) => unknown;
  /** For a callback: what it registered with `onClose`. */
  closers?: Op[];
  failure?: Failure;
  position?: Position;
  /** By slot: the attributes that were there where a wanted one was not. */
  attributes?: Name[][];
  /** The value was known at the start tag. */
  settled?: boolean;
}

/** An element that a goal has matched, until its end tag. */
export class Match implements Site {
  /** For a record, its slots; for text, the text so far; for others, the value where it is known early. */
  value: unknown = undefined;
  /** Bytes held, roughly. */
  size = 0;
  /** Some slot holds an `Outcome`. */
  irregular = false;
  extras: Extras | undefined = undefined;

  constructor(
    readonly host: MatchHost,
    readonly goal: Goal,
    /** Where the value goes. At the top it is a stand-in. */
    readonly owner: Match,
    /** The root's is 0. */
    readonly depth: number,
    /** Its start tag, for as long as that batch lasts. After that, it has a `position`. */
    readonly index: number,
    /** Its place in the owner's array, which matches inside it must not take. */
    readonly at: number,
  ) {}

  get more(): Extras {
    this.extras ??= {};
    return this.extras;
  }

  fail(failure: Failure): void {
    const { more } = this;
    more.failure ??= failure;
    // A check can fail a value that was known at the start tag.
    if (more.settled) this.value = more.failure;
  }

  hold(bytes: number): void {
    this.size += bytes;
    if (this.size > this.host.mostBytes) this.host.tooLarge(this);
  }

  info(): CloseInfo {
    return this.host.info(this);
  }

  here(): Position {
    return this.host.here();
  }

  namespaces(): Map<string, string> {
    return this.host.namespaces();
  }

  ancestors(): Ancestor[] {
    return this.host.ancestors(this);
  }

  bindings(): Readonly<Record<string, string>> {
    return this.host.bindings();
  }

  emit(value: unknown): void {
    this.host.emit(this, value);
  }
}
