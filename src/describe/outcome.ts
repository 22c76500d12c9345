// What a selector can come to, other than a value. None of these ever reaches a user.
import type { RecordCode } from "../common/codes.ts";
import type { Position } from "../common/errors.ts";

/** One `instanceof` tells a value from all the rest. */
export class Outcome {}

/** No match, or one that counts as none: empty where a number is wanted, or nil. */
export const MISSING: Outcome = new Outcome();

/** A match that a filter refused. Unlike a missing one, it is never given the default. */
export const DROPPED: Outcome = new Outcome();

/** Stands for an `undefined` from a user's function while it is in a slot, where `undefined` means empty. */
export const UNDEFINED: Outcome = new Outcome();

/** Why a record cannot be made. It travels up as a value, and is reported at the record's end tag. */
export class Failure extends Outcome {
  constructor(
    readonly code: RecordCode,
    readonly reason: string,
    readonly details: {
      /** The keys that lead to the field. */
      field?: string;
      near?: string[];
      cause?: unknown;
      /** Where it is more exact than the record's start tag. */
      position?: Position;
      /** `cause` was thrown by a user's function, and is to be thrown as it is. */
      fatal?: boolean;
    } = {},
  ) {
    super();
  }

  /** The same failure, as seen from the object or array that holds it at `key`. */
  within(key: string | number): Failure {
    const { field = "" } = this.details;
    const head = typeof key === "number" ? `[${key}]` : key;
    const joined = field === "" || field.startsWith("[") ? head + field : `${head}.${field}`;
    return new Failure(this.code, this.reason, { ...this.details, field: joined });
  }
}

/** Any number of values from one element, each of which counts as a match. */
export class Several extends Outcome {
  constructor(readonly values: unknown[]) {
    super();
  }
}

/** A result that a top-level selector has to wait for. It is boxed, since the result itself may be a promise. */
export class Later extends Outcome {
  constructor(readonly promise: Promise<[unknown]>) {
    super();
  }
}
