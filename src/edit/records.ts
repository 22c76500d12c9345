import type { Match } from "../build/match.ts";
import { Run } from "../build/run.ts";
import type { Tokens } from "../scan/tokens.ts";

/** Stops a run where there is nothing to wait for. */
const PAUSE = /* @__PURE__ */ Promise.resolve();

/**
 * Runs a rule's selector over the same batches as the edit, and stops at the end tag of each match. So its errors and
 * its callbacks come where they belong among the handlers, wherever the batches were cut.
 */
export class RecordRun extends Run<unknown> {
  /** The number, in document order, of the element whose values are in `out`. */
  private serial = 0;
  private batchEnded = false;

  override emit(match: Match, read: unknown): void {
    this.serial = this.trail.serials[match.depth];
    if (this.waiting === PAUSE) this.waiting = undefined;
    super.emit(match, read);
    this.waiting ??= PAUSE;
  }

  startBatch(): void {
    this.batchEnded = false;
  }

  /**
   * Goes on to the end tag of an element, and leaves its values in `out`; or with no such element, to the end of the
   * batch. Where it gives a promise, call it again after that.
   */
  advance(tokens: Tokens, serial = -1): Promise<void> | undefined {
    while (this.serial !== serial) {
      if (this.out.length > 0) this.out = [];
      if (this.batchEnded) return;
      const waiting = this.consume(tokens);
      if (waiting === undefined) this.batchEnded = true;
      else if (waiting !== PAUSE) return waiting;
    }
  }
}
