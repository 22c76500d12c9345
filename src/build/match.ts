import type { XmlWarningCode } from "../common/codes.ts";
import type { Position } from "../common/errors.ts";
import type { Ancestor, Capture, CloseInfo, Op, Site } from "../describe/definition.ts";
import type { Failure } from "../describe/outcome.ts";
import type { Name } from "../scan/names.ts";
import type { Field, Goal } from "./plan.ts";

/** What a match needs from the run that it is part of. */
export interface MatchHost extends Pick<Site, "here" | "namespaces" | "bindings" | "warn"> {
  /** Up to this size, a match's growth need not be reported. */
  readonly smallBytes: number;
  grown(match: Match): void;
  info(match: Match): CloseInfo;
  ancestors(match: Match): Ancestor[];
  emit(match: Match, value: unknown): void;
  /** By depth: the number of each open element in document order, and its name. */
  readonly serials: number[];
  readonly names: Name[];
}

/** What only some matches have. It is apart so that the usual match is small, and quick to make. */
export interface Extras {
  capture?: Capture;
  /** For a capture: where its tokens start in the stretch, or its events in the shared log. */
  from?: number;
  /** For a callback: the functions that it registered for paths, and with `onClose`. */
  handlers?: ((value: never) => unknown)[];
  closers?: Op[];
  failure?: Failure;
  position?: Position;
  /** The value was known at the start tag. */
  settled?: boolean;
  /** For an attribute: its number in its tag, from 1. */
  ordinal?: number;
  /** How much of its size has been counted toward `limits.openBytes`. */
  counted?: number;
  /** For an ancestor, by slot: the field that has looked back for a value here, and found none. */
  sought?: Field[];
}

/** An element that a goal has matched, until its end tag. */
export class Match implements Site {
  declare readonly host: MatchHost;
  declare readonly goal: Goal;
  /** Where the value goes. Only the document's match has none. */
  declare readonly owner: Match;
  /** The root's is 0. */
  declare readonly depth: number;
  /** Its start tag, for as long as that stretch of tokens lasts. After that, it has a `position`. */
  declare readonly index: number;
  /** Its index in the owner's list, which matches inside it must not take. */
  declare readonly at: number;
  /** For a record that is being filled: its fields' values. An empty slot is undefined. */
  declare slots: unknown[] | undefined;
  /** For any other match: its value, once that is known. */
  declare value: unknown;
  /** Bytes held, roughly. */
  declare size: number;
  /** Some slot holds an `Outcome`. */
  declare irregular: boolean;
  declare extras: Extras | undefined;

  constructor(host: MatchHost, goal: Goal, owner: Match, depth: number, index: number, at: number) {
    this.host = host;
    this.goal = goal;
    this.owner = owner;
    this.depth = depth;
    this.index = index;
    this.at = at;
    this.slots = undefined;
    this.value = undefined;
    this.size = 0;
    this.irregular = false;
    this.extras = undefined;
  }

  get more(): Extras {
    this.extras ??= {};
    return this.extras;
  }

  /** Gives the match its value at the start tag. */
  settle(value: unknown): void {
    this.value = value;
    this.more.settled = true;
  }

  fail(failure: Failure): void {
    this.more.failure ??= failure;
  }

  hold(bytes: number): void {
    this.size += bytes;
    if (this.size > this.host.smallBytes) this.host.grown(this);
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

  warn(code: XmlWarningCode, cause: string, message: () => string): void {
    this.host.warn(code, cause, message);
  }
}
