// What one stream makes of a selector's description in order to run it. `Planner` fills these in.
import { type Definition, type Op, type Reader, Reads } from "../describe/definition.ts";
import type { Point } from "../match/routes.ts";
import { Hears, type Goal as Matchable } from "../match/state.ts";
import type { Route } from "../path/syntax.ts";

/** What becomes of a goal's values. */
export const enum Role {
  /** They leave the stream. */
  Top,
  /** They go into a slot of the owner's. */
  Field,
  /** They go to a function that a callback registered. */
  Handler,
  /** They are dropped, except for a failure, which becomes the owner's. */
  Check,
  /** There are none. Its matches keep what the records inside them may look back for. */
  Ancestor,
}

/** Where some of the values of a field that looks back come from. */
export interface Source {
  /** Which ancestor has them, or 0 for the record itself. */
  readonly up: number;
  readonly routes: Route[];
  /** The slot that they have there, and the one that they are given in the record. */
  readonly from: number;
  readonly slot: number;
}

/** A key of a record, or one of the choices for a key. */
export class Field {
  /** Only if it looks back. */
  sources: Source[] | undefined = undefined;
  choices: Field[] | undefined = undefined;
  /** What its slot holds at the end tag is its value, unless that is empty. */
  plain = true;
  /** For warnings: it has had a match; has had more than it takes; has looked back for what came only later. */
  matched = false;
  repeated = false;
  late = false;

  constructor(
    readonly key: string,
    readonly definition: Definition,
    readonly ops: readonly Op[],
    readonly slot: number,
  ) {}
}

/** How to fill and finish a record. */
export class Plan {
  /** Where the routes of its fields start. */
  readonly points: Point<Goal>[] = [];
  /** Each has the slot with its own index. Choices and sources have the slots after those. */
  readonly fields: Field[] = [];
  slots = 0;
  /** The fields that look back, choices included. */
  readonly lookBacks: Field[] = [];
  /** The slots that may hold the indexes of tokens. */
  readonly tokenSlots: number[] = [];
  /** Its fields are all plain, and its records are objects. */
  isPlain = false;
  /** Makes the record from slots that all have values. */
  create!: (values: unknown[]) => object;
  /** It is filled in late where selectors are nested very deeply, as `lazy` can make them without end. */
  complete: (() => void) | undefined = undefined;

  constructor(readonly assemble: Reader["assemble"]) {}
}

/** What a goal needs beside its reader and role. */
export interface GoalOptions {
  ops?: readonly Op[];
  field?: Field;
  slot?: number;
  /** The index of its target in its selector. */
  rank?: number;
  /** Its owner is an ancestor, and not the record. */
  kept?: boolean;
  byToken?: boolean;
}

/** Is told of the input that is kept for look-back, so that a checkpoint can hold it. */
export interface KeptWatcher {
  /** A match has begun that will read the content of the element that has just opened. */
  began(owner: { depth: number }): void;
  /** The ancestor `owner` has been given a value from the innermost element. */
  stored(owner: { depth: number }): void;
}

/** What a path leads to: how a match is read, and what becomes of its value. */
export class Goal implements Matchable<Goal> {
  readonly reads: Reads;
  readonly ops: readonly Op[];
  readonly field: Field | undefined;
  /** For a field, its slot in the owner; for a handler, the number of its registration. */
  readonly slot: number;
  readonly rank: number;
  readonly kept: boolean;
  readonly byToken: boolean;
  readonly isField: boolean;
  readonly isList: boolean;
  /** Its values are stored as `Entry`s, which know their place in the document, since its field looks back. */
  readonly ordered: boolean;
  /** Its values need a match of their own, to say where they came from. */
  readonly located: boolean;
  readonly numeric: Op["numeric"];
  /** Its values go into a slot with no change, or none but a conversion to a number. */
  readonly plain: boolean;
  readonly hears: Hears;
  readonly takesLeaf: boolean;
  readonly takesAttributes: boolean;
  readonly servesChildren: boolean;
  /** Where its checks start. */
  readonly checks: Point<Goal>[] = [];
  /** How many captures it has begun, and how many of those are open. */
  captured = 0;
  capturing = 0;
  /** Its matches begin and end as usual, but read nothing and give no value. */
  muted = false;
  /** Only for a goal that is `kept`. */
  watcher: KeptWatcher | undefined = undefined;

  constructor(
    readonly reader: Reader,
    readonly role: Role,
    readonly plan?: Plan,
    /** It has checks, which must be given the whole element. */
    checked = false,
    { ops = [], field, slot = 0, rank = 0, kept = false, byToken = false }: GoalOptions = {},
  ) {
    const { reads } = reader;
    const isText = reads === Reads.Text || reads === Reads.OwnText;
    this.reads = reads;
    this.ops = ops;
    this.field = field;
    this.slot = slot;
    this.rank = rank;
    this.kept = kept;
    this.byToken = byToken;
    this.isField = role === Role.Field;
    this.isList = field?.definition.many === true;
    this.ordered = field?.sources !== undefined;
    this.located = this.ordered || ops.some((op) => op.located);
    this.numeric = ops[0]?.numeric;
    this.plain = this.isField && !this.ordered && ops.length === (this.numeric ? 1 : 0);
    this.hears = isText ? Hears.Text : reads === Reads.Capture && !reader.raw ? Hears.Everything : Hears.Nothing;
    this.takesLeaf = this.isField && isText && !this.located && !checked;
    this.takesAttributes = this.isField && !this.located && field?.definition.targets.length === 1;
    this.servesChildren = role === Role.Ancestor;
  }

  inner(): Point<Goal>[] {
    this.plan?.complete?.();
    return this.checks.concat(this.plan?.points ?? []);
  }
}
