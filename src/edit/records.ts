import { PAUSE, Run } from "../build/run.ts";
import type { Tokens } from "../scan/tokens.ts";

/**
 * Runs a rule's selector over the tokens that the edit has passed, and stops at the end tag of each match. So the
 * selector's errors and callbacks come where they belong among the handlers, wherever the batches were cut.
 */
export class RecordRun extends Run<unknown> {
  protected override pauseBytes = -1;
  /** The first of the edit's tokens that this run has not been given. */
  given = 0;

  /**
   * Goes on to the end tag of an element, which lies just before `to`, and leaves its values in `out`; or with no such
   * element, to `to`. Where it gives a promise, call it again after that.
   */
  advance(tokens: Tokens, to: number, serial = -1): Promise<void> | undefined {
    while (this.delivery.serial !== serial) {
      const from = this.given;
      if (this.out.length > 0) this.out = [];
      if (!this.paused && from === to) {
        if (serial < 0 || this.walk.waitsFrom === undefined) return;
        throw new TypeError("A rule's selector looks back through an element whose predicate is still undecided");
      }
      if (!this.paused) this.given = to;
      const waiting = this.consume(tokens, from, to);
      if (waiting !== undefined && waiting !== PAUSE) return waiting;
    }
  }
}
