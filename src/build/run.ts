import { MIB, resolveLimits } from "../common/limits.ts";
import type { Definition } from "../describe/definition.ts";
import type { RecordOptions } from "../describe/options.ts";
import { Most } from "../kernel/layout.ts";
import { Automaton } from "../match/automaton.ts";
import { type NameReport, unmatchedNames } from "../match/predicate-names.ts";
import { Routes } from "../match/routes.ts";
import { Hit, Walk } from "../match/walk.ts";
import type { Stage } from "../scan/stage.ts";
import type { Tokens } from "../scan/tokens.ts";
import { Builder } from "./builder.ts";
import { Delivery } from "./delivery.ts";
import { FieldAdvisor, type FieldReport, unmatchedField } from "./field-advisor.ts";
import { Host } from "./host.ts";
import { PlainRecords, type Shortcut } from "./plain-records.ts";
import type { Goal } from "./plan.ts";
import { Planner } from "./planner.ts";

/** Stops a run where there is nothing to wait for, so that its output is taken. */
export const PAUSE: Promise<void> = /* @__PURE__ */ Promise.resolve();

/** One top-level selector at work on one stream: a walk finds the hits, a builder makes values, a delivery sends them. */
export class Run<T> implements Stage<T> {
  readonly walk: Walk<Goal>;
  readonly builder: Builder;
  readonly host: Host;
  readonly delivery: Delivery;
  /**
   * Is called at the first point after a top-level match where the run is `atRest`, with the index in the window after
   * the latest tag. If it returns true, the run pauses there.
   */
  onRest: ((index: number) => boolean) | undefined = undefined;
  /** While `out` has fewer values than this, `onRest` may be called for only the last of several records in a row. */
  restsFrom = 0;
  /** The command's way to write rows with no records made. It is not for a run that has `onRest`. */
  declare shortcut?: Shortcut;
  /** The run pauses once its output holds this much, since a few tokens can make records of any size. */
  protected pauseBytes: number = 4 * MIB;
  private readonly advisor: FieldAdvisor;
  private readonly plain: PlainRecords | undefined;
  /** What the records in `out` may hold before `plain` leaves the next to the builder, which checks the limits. */
  private readonly plainBytes: number;
  /** The run has stopped in the middle of a batch. */
  protected paused = false;
  /** The value of `delivery.serial` at the latest rest. */
  private rested = 0;

  constructor(
    private readonly definition: Definition,
    private readonly options: RecordOptions,
    mayWait = true,
    readonly planner: Planner = new Planner(new Routes(options.namespaces ?? {})),
  ) {
    const limits = resolveLimits(options.limits);
    planner.start(definition);
    this.walk = new Walk(new Automaton(planner.points, planner.routes.namespaces), limits);
    this.advisor = new FieldAdvisor(this.walk, definition, options.onWarning);
    planner.advisor = this.advisor;
    for (const plan of planner.plans) if (!plan.complete) this.advisor.watch(plan);
    this.delivery = new Delivery(options.onRecordError, mayWait, (match) => this.host.place(match));
    this.host = new Host(this.walk, options, limits, (match, value) => this.delivery.emit(match, value));
    this.builder = new Builder(this.walk, planner, this.host, this.delivery, this.advisor);
    this.plainBytes = Math.min(limits.recordBytes, limits.openBytes, 2 * this.pauseBytes);
    const mayBePlain =
      planner.kept.slots === 0 && !planner.hasChecks && planner.plans.every(({ complete }) => !complete);
    this.plain = mayBePlain ? new PlainRecords(this.walk, this.host, this.delivery, this.builder.lookBacks) : undefined;
  }

  get out(): T[] {
    return this.delivery.out as T[];
  }

  set out(out: T[]) {
    this.delivery.out = out;
    this.delivery.bytes = 0;
  }

  /** Whether no match is open, other than those that keep values for look-back, and no predicate is undecided. */
  get atRest(): boolean {
    const { walk, host } = this;
    const { height, inUndecided } = walk.states[walk.depth];
    if (inUndecided || walk.waitsFrom !== undefined) return false;
    for (let place = 1; place < height; place++) if (host.matches[place]?.goal.servesChildren === false) return false;
    return true;
  }

  consume(tokens: Tokens, from?: number, to?: number): Promise<void> | undefined {
    const { walk, builder, delivery } = this;
    delivery.waiting = undefined;
    if (!this.paused) walk.startBatch(tokens, from, to);
    else if (this.rests()) return PAUSE;
    this.paused = true;
    if (this.readPlain()) return PAUSE;
    for (;;) {
      const hit = walk.next();
      if (hit === Hit.Leaf) builder.leaf();
      else if (hit === Hit.Open) builder.open();
      else if (hit === Hit.End) {
        this.endStretch();
        if (!walk.nextStretch()) break;
      } else {
        if (hit === Hit.Close) builder.close();
        else builder.other();
        if (delivery.waiting !== undefined) return delivery.waiting;
        if (this.pauses() || (walk.state.base === 1 && this.readPlain())) return PAUSE;
      }
    }
    this.paused = false;
  }

  end(): void {
    const { onWarning } = this.options;
    if (!onWarning) return;
    if (this.delivery.serial === 0) onWarning(this.advisor.noMatch(this.definition));
    const warnings = this.fieldReports().flatMap((report) => (report.reason ? unmatchedField(report) : []));
    warnings.push(...unmatchedNames(this.nameReports()));
    for (const warning of new Map(warnings.map((each) => [each.message, each])).values()) onWarning(warning);
  }

  fieldReports(): FieldReport[] {
    return this.advisor.reports();
  }

  nameReports(): NameReport[] {
    return this.planner.routes.predicateNames.reports;
  }

  /** Is called before the tokens at hand are gone. */
  protected endStretch(): void {
    this.builder.endStretch();
  }

  /** Takes the records that come next by the fast path, for as long as it can. Returns whether the run is to pause. */
  private readPlain(): boolean {
    const { plain, delivery } = this;
    if (plain === undefined || this.pauseBytes < 0) return false;
    for (;;) {
      // The kernel would pass the end tag at which a rest is owed, such as that of an element with a predicate.
      if (this.onRest && this.rested !== delivery.serial) return false;
      const most = Math.min(this.onRest ? this.restsFrom - delivery.out.length : Infinity, Most.Tokens);
      if (most <= 0 || !plain.read(most, this.plainBytes, this.shortcut)) return false;
      if (this.pauses()) return true;
    }
  }

  private pauses(): boolean {
    const { delivery } = this;
    if (!(this.onRest !== undefined && this.rests()) && delivery.bytes <= this.pauseBytes) return false;
    delivery.bytes = 0;
    return true;
  }

  /** Calls `onRest` if it is due, and returns whether that asks for a pause. */
  private rests(): boolean {
    const { walk, delivery, onRest } = this;
    if (!onRest || this.rested === delivery.serial || !walk.closing || !this.atRest) return false;
    const index = walk.endInWindow();
    if (index < 0) return false;
    this.rested = delivery.serial;
    return onRest(index);
  }
}
