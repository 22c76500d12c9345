import type { SyntaxCode } from "../common/codes.ts";
import type { ScanState } from "../scan/state.ts";

/** What `lenient()` takes. */
export interface LenientOptions {
  /** Keeps control characters in text and attribute values, as in S3's keys. By default they are dropped. */
  keepControls?: boolean;
}

/** A scanner's state that takes note of repairs. */
export interface Repairer extends ScanState {
  /** Notes a repair at `at`, under the code of the error that the strict parser gives for it. */
  repair(code: SyntaxCode, message: string, at?: number): void;
}
