// The way out of a run: top-level matches become values or record errors, in order, with waits for async functions.
import { type Place, XmlRecordError } from "../common/errors.ts";
import { ignore, isThenable, objectArray } from "../common/objects.ts";
import { applyOps, type Op } from "../describe/definition.ts";
import type { RecordOptions } from "../describe/options.ts";
import { DROPPED, Failure, Later, Outcome, Several } from "../describe/outcome.ts";
import type { Match } from "./match.ts";
import type { Goal } from "./plan.ts";

/** What a record costs beside its values. Counting it also bounds the work between two pauses. */
export const RECORD_BYTES = 128;

export class Delivery {
  out: unknown[] = objectArray();
  /** About how much `out` holds. */
  bytes = 0;
  /** The number, in document order, of the latest element that a top-level path matched and that has ended; or 0. */
  serial = 0;
  /** Set while an async `onClose` or schema is at work. The run stops at its token until then. */
  waiting: Promise<void> | undefined = undefined;
  /** Is told of each match that `emit` has dealt with. */
  onEmit: ((match: Match) => void) | undefined = undefined;

  constructor(
    private readonly onRecordError: RecordOptions["onRecordError"],
    private readonly mayWait: boolean,
    private readonly place: (match: Match) => Place,
  ) {}

  emit(match: Match, read: unknown): void {
    this.serial = match.host.serials[match.depth];
    if (match.goal.muted === true) return;
    this.bytes += match.size + RECORD_BYTES;
    if (this.waiting !== undefined) this.waiting = this.waiting.then(() => this.finish(match, read));
    else this.waiting = this.finish(match, read);
    // Nothing will wait for it if another match on this element throws.
    this.waiting?.catch(ignore);
    this.onEmit?.(match);
  }

  /** Sends on records whose goals' ops can neither fail nor wait. `serial` is that of the last one's element. */
  emitPlain(records: unknown[], goals: Goal[], serial: number): void {
    this.serial = serial;
    for (let n = 0; n < records.length; n++) {
      const { ops, muted } = goals[n];
      if (muted === true) continue;
      const value = ops.length > 0 ? applyOps(ops, records[n], undefined as never, false) : records[n];
      if (value !== DROPPED) this.out.push(value);
    }
  }

  /** Runs what a callback registered with `onClose`. A field cannot wait, since its value is used at once. */
  runClosers(closers: Op[], match: Match): void {
    const result = applyOps(closers, undefined, match, this.mayWait && !match.goal.isField);
    if (result instanceof Later) this.waiting = Promise.all([this.waiting, result.promise]).then(ignore);
  }

  private finish(match: Match, read: unknown): Promise<void> | undefined {
    const { ops } = match.goal;
    if (ops.length === 0 && !(read instanceof Outcome)) this.out.push(read);
    else if (read instanceof Several) return this.finishEach(match, read.values);
    else return this.sendLater(match, applyOps(ops, read, match, this.mayWait));
  }

  private finishEach(match: Match, values: unknown[]): Promise<void> | undefined {
    let waiting: Promise<void> | undefined;
    for (const value of values) {
      waiting = waiting ? waiting.then(() => this.finish(match, value)) : this.finish(match, value);
    }
    return waiting;
  }

  private sendLater(match: Match, value: unknown): Promise<void> | undefined {
    return value instanceof Later
      ? value.promise.then(([result]) => this.send(match, result))
      : this.send(match, value);
  }

  private send(match: Match, value: unknown): Promise<void> | undefined {
    if (!(value instanceof Outcome)) this.out.push(value);
    else if (value instanceof Failure) return this.report(match, value);
  }

  private report(match: Match, { code, reason, details }: Failure): Promise<void> | undefined {
    const { field, near, cause, position, fatal } = details;
    if (fatal) throw cause;
    const place = { ...this.place(match), ...position };
    const message = field ? `Field "${field}": ${reason}` : reason;
    const error = new XmlRecordError(code, message, place, field, near, cause === undefined ? undefined : { cause });
    const { onRecordError } = this;
    if (!onRecordError) throw error;
    const reported = onRecordError(error);
    if (this.mayWait && isThenable(reported)) return Promise.resolve(reported);
  }
}
