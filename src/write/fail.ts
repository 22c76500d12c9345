import type { XmlErrorCode } from "../common/codes.ts";
import { XmlError } from "../common/errors.ts";

/** Throws an `XmlError` that says where in the output the fault is. */
export type Fail = (code: XmlErrorCode, reason: string) => never;

/** A `Fail` for faults that have no place in any output yet. */
export const failUnplaced: Fail = (code, reason) => {
  throw new XmlError(code, reason);
};
