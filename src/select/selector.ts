import type { XmlEvent } from "../common/event-types.ts";
import { DEFINITION, type Definition, type Op } from "../describe/definition.ts";
import { DROPPED, Failure, MISSING } from "../describe/outcome.ts";
import { type BatchStream, FUSE, type Upstream } from "../stream/batch-stream.ts";
import { Transform } from "../stream/transform.ts";
import { BIGINT, BOOLEAN, DATE, INT, NUMBER, TRIM } from "./convert.ts";
import { createOperator } from "./operator.ts";
import { type SchemaOutput, type StandardSchema, validation } from "./validate.ts";

/** How a selector's value stands in a record: as a key, an optional key, or an array of matches. */
export type Mode = "one" | "optional" | "many";

declare const TYPES: unique symbol;
declare const PLACE: unique symbol;

/** Any selector. */
export interface AnySelector<T = unknown, M extends Mode = Mode> {
  readonly [DEFINITION]: Definition;
  readonly [TYPES]: { value: T; mode: M };
}

/** A selector that can run at the top. */
export interface SelectorWithoutMany<T = unknown> extends AnySelector<T> {
  readonly [PLACE]?: { many?: never };
}

/** The type of a selector's value. */
export type Infer<S extends AnySelector> = Value<S> | (ModeOf<S> extends "optional" ? undefined : never);

export type Value<S extends AnySelector> = S[typeof TYPES]["value"];
export type ModeOf<S extends AnySelector> = S[typeof TYPES]["mode"];

/** The mode after a change to the value as a whole, which may be an array no longer. */
export type Changed<M extends Mode> = M extends "many" ? "one" : M;
type Each<T, M extends Mode> = M extends "many" ? T[] : T;
type Item<T, M extends Mode> = M extends "many" ? (T extends (infer E)[] ? E : never) : T;
type Textual<M extends Mode> = AnySelector<Each<string, M>, M>;

/** These sentences are there to be shown in the compiler's errors. */
type NeedsText = "This method takes text, so put it before any other conversion";
type NeedsField = ".many() is for fields. At the top, each match is a record already";

/** Has a key only where the mode is known to be "many". A conditional type would refuse a generic mode too. */
type Placement<M extends Mode> = { [K in M as [M] extends ["many"] ? K : never]?: NeedsField };

/**
 * What a selector's writable side takes. After `.many()` it is not events, so that `pipeThrough` refuses the selector.
 * The compiler judges a generic mode by all of the table's entries together, and `any` among them lets it pass.
 */
type Taken<M extends Mode> = [Extract<M, "many">] extends [never] ? XmlEvent : TakenByMode[M];
// biome-ignore lint/suspicious/noExplicitAny: see above
type TakenByMode = { many: NeedsField; one: any; optional: any };

export const EMPTY_IS_MISSING: Op = {
  converts: true,
  apply: (items: unknown[]) => (items.length > 0 ? items : MISSING),
};

export function needFunction(value: unknown): void {
  if (typeof value !== "function") throw new TypeError(`Expected a function, found ${typeof value}`);
}

export function definitionOf(selector: AnySelector, what = "a selector"): Definition {
  const definition = selector?.[DEFINITION];
  if (!definition) throw new TypeError(`Expected ${what} such as text("title"), found ${typeof selector}`);
  return definition;
}

/** Adds a change to each match, or after `.many()` to the array. With `each`, it goes to the matches while it can. */
export function withOp(definition: Definition, op: Op, each = false): Definition {
  const { many, ops, targets } = definition;
  if (many && !(each && ops.length === 0)) return { ...definition, ops: [...ops, op] };
  const changed = targets.map((target) => ({ ...target, ops: [...target.ops, op] }));
  return { ...definition, targets: changed, ops: many ? ops : [...ops, op] };
}

/** After `.many()`, `.optional()` and `.default()` are about an empty array. */
function allowEmpty(definition: Definition): Definition {
  return definition.many && definition.ops.length === 0 ? withOp(definition, EMPTY_IS_MISSING) : definition;
}

function refuseSelector(value: unknown, method: string): void {
  if (!(value instanceof Selector)) return;
  throw new TypeError(`.${method}() takes a value, and was given a selector. To fall back on one, use firstOf(a, b)`);
}

/** Makes a selector give `value` in place of a record error. */
function withCatch(definition: Definition, value: unknown): Definition {
  const isError = (outcome: unknown): boolean => outcome instanceof Failure && !outcome.details.fatal;
  const caught = withOp(definition, { apply: (outcome) => (isError(outcome) ? value : outcome), catches: true });
  if (definition.optional) return caught;
  const rescued = withOp(caught, { apply: () => value, rescues: true });
  // A filter that drops a field's default or its whole list leaves the field missing, which is an error too.
  const undrop: Op = { apply: (outcome) => (outcome === DROPPED ? value : outcome), catches: true };
  return { ...rescued, ops: [...rescued.ops, undrop] };
}

/**
 * An immutable description of what to take from XML. It is a field inside `element`, and at the top it is a stream
 * operator that emits a value for each match. Each method returns a new selector.
 *
 * @example
 * ```ts
 * import { attr, element, records, text } from "xmlsift";
 *
 * const row = element("row", { id: attr("id").int(), tags: text("tag").trim().many() });
 * const first = await records('<row id="7"><tag> a </tag><tag>b</tag></row>', row).first();
 * console.log(JSON.stringify(first)); // {"id":7,"tags":["a","b"]}
 * ```
 */
export class Selector<T, M extends Mode = "one"> implements AnySelector<T, M> {
  declare readonly [DEFINITION]: Definition;
  declare readonly [TYPES]: { value: T; mode: M };
  declare readonly [PLACE]: Placement<M>;
  /** For a stream that is not this library's, which asks for the two sides and so can be served only one at a time. */
  #pair: Transform<XmlEvent, T> | undefined;

  constructor(definition: Definition | (() => Definition)) {
    Object.defineProperty(
      this,
      DEFINITION,
      typeof definition === "function" ? { get: definition } : { value: definition },
    );
  }

  get readable(): ReadableStream<T> {
    return this.#sides().readable;
  }

  get writable(): WritableStream<Taken<M>> {
    return this.#sides().writable as WritableStream;
  }

  /** A pair that has ended is replaced, since a second stream through it would give nothing, and no error. */
  #sides(): Transform<XmlEvent, T> {
    if (!this.#pair || Transform.isFree(this.#pair, "ended")) this.#pair = createOperator(this[DEFINITION]);
    return this.#pair;
  }

  /** @internal */
  [FUSE](take: () => Upstream<XmlEvent>): BatchStream<T> | undefined {
    return createOperator<T>(this[DEFINITION])[FUSE](take);
  }

  /** Leaves the key out where nothing matches. */
  optional(): Selector<T, "optional"> {
    return new Selector({ ...allowEmpty(this[DEFINITION]), optional: true });
  }

  /** Gives `value` where nothing matches. */
  default(value: T): Selector<T>;
  default<D>(value: D): Selector<T | D>;
  default(value: unknown): AnySelector {
    refuseSelector(value, "default");
    return new Selector({
      ...withOp(allowEmpty(this[DEFINITION]), { apply: () => value, rescues: true }),
      optional: false,
    });
  }

  /**
   * Gives `value` in place of any record error of the selector so far, a missing match included. After `.many()`, it
   * takes the place of the whole array. What your own functions throw is not caught.
   */
  catch(value: T): Selector<T, Changed<M>>;
  catch<D>(value: D): Selector<T | D, Changed<M>>;
  catch(value: unknown): AnySelector {
    refuseSelector(value, "catch");
    if (typeof value === "function") throw new TypeError(".catch() takes the value to give, and not a function");
    return new Selector(withCatch(this[DEFINITION], value));
  }

  /** Gives all the matches, in document order. After it, conversions and `filter` are about each match. */
  many(): Selector<T[], "many"> {
    const { many, targets, choices } = this[DEFINITION];
    if (choices) throw new TypeError("firstOf() gives one value. For a list, put .many() on each of its selectors");
    if (many) throw new TypeError("The selector has .many() already");
    return new Selector({ targets, many: true, ops: [], optional: false });
  }

  /** Removes outer white space. */
  trim(this: Textual<M> | NeedsText): Selector<Each<string, M>, M> {
    return convert(this, TRIM);
  }

  /** A finite decimal number. An integer that would be rounded is an error. */
  number(this: Textual<M> | NeedsText): Selector<Each<number, M>, M> {
    return convert(this, NUMBER);
  }

  /** A safe integer. */
  int(this: Textual<M> | NeedsText): Selector<Each<number, M>, M> {
    return convert(this, INT);
  }

  /** An integer of any size. */
  bigint(this: Textual<M> | NeedsText): Selector<Each<bigint, M>, M> {
    return convert(this, BIGINT);
  }

  /** `true`, `false`, `1` or `0`, in any letter case. */
  boolean(this: Textual<M> | NeedsText): Selector<Each<boolean, M>, M> {
    return convert(this, BOOLEAN);
  }

  /** A date in ISO 8601, RFC 822 or another spelling with one meaning, in UTC where it names no zone. */
  date(this: Textual<M> | NeedsText): Selector<Each<Date, M>, M> {
    return convert(this, DATE);
  }

  /** Changes the value. After `.many()`, that is the array. */
  map<U>(change: (value: T) => U): Selector<U, Changed<M>> {
    needFunction(change);
    return new Selector(withOp(this[DEFINITION], { apply: (value: T) => change(value), shares: true }));
  }

  /** Drops the matches that `keep` refuses, as if they were not there. */
  filter<U extends Item<T, M>>(keep: (value: Item<T, M>) => value is U): Selector<Each<U, M>, M>;
  filter(keep: (value: Item<T, M>) => unknown): Selector<T, M>;
  filter(keep: (value: Item<T, M>) => unknown): AnySelector {
    needFunction(keep);
    return convert(this, { apply: (value: Item<T, M>) => (keep(value) ? value : DROPPED), filters: true });
  }

  /** Checks the value with a Standard Schema, and gives the schema's output. */
  validate<S extends StandardSchema>(schema: S): Selector<SchemaOutput<S>, Changed<M>> {
    return new Selector(withOp(this[DEFINITION], validation(schema)));
  }
}

function convert<T, M extends Mode>(selector: AnySelector | NeedsText, op: Op): Selector<T, M> {
  return new Selector(withOp((selector as AnySelector)[DEFINITION], op, true));
}
