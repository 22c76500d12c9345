// What a selector is, apart from its methods: an immutable description, from which each stream makes its own plan.
import type { XmlWarningCode } from "../common/codes.ts";
import type { Position } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import { isThenable } from "../common/objects.ts";
import type { Path } from "../path/syntax.ts";
import type { Tokens } from "../scan/tokens.ts";
import type { NodeContext } from "./node-context.ts";
import { Later, MISSING, Outcome } from "./outcome.ts";

/** The element that a value came from. The position is that of its start tag. */
export interface CloseInfo extends Position {
  /** As written, with its prefix. */
  name: string;
  path: string;
}

/** An element around a match. Both names are expanded, as in `{uri}name` or `{}name`. */
export interface Ancestor {
  name: string;
  /** What its `xsi:type` attribute names. */
  type: string | undefined;
}

/** A match, as the code that reads or changes its value sees it. */
export interface Site {
  info(): CloseInfo;
  /** For a capture: where the event that it is being given starts. */
  here(): Position;
  /** For a capture: the prefixes in scope at the event that it is being given, with `""` for the default. */
  namespaces(): Map<string, string>;
  /** For a check: the elements around its own, from the root down. */
  ancestors(): Ancestor[];
  /** The `namespaces` option of the stream. */
  bindings(): Readonly<Record<string, string>>;
  /** Counts toward `limits.recordBytes`. */
  hold(bytes: number): void;
  /** For a capture at the top: sends on a value or a `Failure` now, ahead of the end tag. */
  emit(value: unknown): void;
  /** Gives `onWarning` a warning at the token that is being read, once for each `cause` in a stream. */
  warn(code: XmlWarningCode, cause: string, message: () => string): void;
}

/** Makes a value from the events of one element, from its `open` to its `close`. */
export interface Capture {
  /**
   * Text comes in parts that depend on the chunks.
   * The captures of one element are given the same objects, and must not change them.
   */
  event(event: XmlEvent): void;
  /** For a `raw` reader, in place of `event`: the element's tokens, in one or more ranges. */
  tokens?(tokens: Tokens, from: number, to: number): void;
  /** The value, or an `Outcome`. It is not called if the element holds an entity that could not be replaced. */
  end(): unknown;
}

/** `index` counts the captures that this reader has begun on this stream, from 0. */
export type CaptureFactory = (site: Site, index: number) => Capture;

export const enum Reads {
  /** All text inside; or, where the path ends at an attribute, its value. */
  Text,
  OwnText,
  Attributes,
  Fields,
  Callback,
  Capture,
}

/** How a matching element becomes a value. */
export interface Reader {
  readonly reads: Reads;
  readonly fields?: [key: string, definition: Definition][];
  readonly callback?: (node: NodeContext) => unknown;
  /** A reader of text may have a `raw` one too, which then makes the value of any text that is not a single token. */
  readonly capture?: CaptureFactory;
  /** Its captures take tokens, so that no events or strings need be made. */
  readonly raw?: boolean;
  /** Its captures may be given all their events at the end tag, so that deeply nested matches can share them. */
  readonly replays?: boolean;
  /**
   * Makes the record from its fields' values, in place of an object. A value of a text field with no ops that does not
   * look back may be the index of its one token, and that of a field which is missing is undefined.
   */
  readonly assemble?: (values: unknown[], tokens: Tokens) => unknown;
  /** It cannot be a field. */
  readonly topOnly?: boolean;
}

/** One change to a value. It may return an `Outcome`. */
export interface Op {
  apply(value: never, site: Site): unknown;
  /** It is applied to `MISSING`, and to nothing else. */
  readonly rescues?: boolean;
  /** It is applied to every `Outcome`, and to nothing else. It returns those that it does not replace. */
  readonly catches?: boolean;
  /** It uses the site, which the fastest ways of reading do not make. */
  readonly located?: boolean;
  /** What it returns is the user's own, and is never copied. */
  readonly shares?: boolean;
  /** It drops some values, and leaves the others as they are. */
  readonly filters?: boolean;
  /** It is one of the library's conversions, whose result depends on the value alone. */
  readonly converts?: boolean;
  /** It may return a promise. */
  readonly waits?: boolean;
  /** It makes a number, so plain digits can be read without making a string. */
  readonly numeric?: "number" | "int";
}

/** One way for a selector to match. Only `oneOf` has several. */
export interface Target {
  readonly path: Path;
  readonly reader: Reader;
  readonly ops: readonly Op[];
  /** Captures that run beside the reader. One that ends in a `Failure` fails the match. */
  readonly checks?: readonly CaptureFactory[];
}

export interface Definition {
  readonly targets: readonly Target[];
  /** For `firstOf`, in place of targets. */
  readonly choices?: readonly Definition[];
  readonly many: boolean;
  /** What is applied at the end of the enclosing record: to the array, to the chosen value, or else to `MISSING`. */
  readonly ops: readonly Op[];
  readonly optional: boolean;
}

/** The key under which a selector keeps its definition. */
export const DEFINITION: unique symbol = Symbol("definition");

/** Applies `ops` in order. Only where `mayWait` is set can the result be a `Later`. */
export function applyOps(ops: readonly Op[], start: unknown, site: Site, mayWait: boolean): unknown {
  let value = start;
  for (let n = 0; n < ops.length; n++) {
    const op = ops[n];
    if (op.rescues ? value !== MISSING : value instanceof Outcome === !op.catches) continue;
    value = op.apply(value as never, site);
    if (op.waits && isThenable(value)) return wait(Promise.resolve(value), ops.slice(n + 1), site, mayWait);
  }
  return value;
}

function wait(promise: Promise<unknown>, rest: readonly Op[], site: Site, mayWait: boolean): Later {
  if (!mayWait) {
    promise.catch(() => {});
    throw new TypeError("An async onClose or schema works only on the top-level selector, and not in recordsSync");
  }
  return new Later(
    promise.then((value): [unknown] | Promise<[unknown]> => {
      const result = applyOps(rest, value, site, true);
      return result instanceof Later ? result.promise : [result];
    }),
  );
}
