// Plans a selector so that its run can be recorded in a checkpoint, and replayed from one.
import { type Goal, type GoalOptions, Role } from "../build/plan.ts";
import { Planner } from "../build/planner.ts";
import { type Definition, Reads, type Target } from "../describe/definition.ts";
import { type Guard, type Point, PositionGuard, Routes } from "../match/routes.ts";
import type { Expression, Route } from "../path/syntax.ts";
import type { Count } from "./format.ts";

/** Numbers the predicates that apply outside records, and notes which of them each open element has passed. */
export class ResumableRoutes extends Routes {
  /** While a start tag of a skeleton is replayed: the predicates that it passed, by what the skeleton may now lack. */
  replayed: number[] | null = null;
  /** `passed` has, by depth, the number of the latest element that passed the guard. */
  private readonly numbered: { guard: Guard; passed: number[] }[] = [];
  /** Whether a skeleton may hold records, as it does where fields look back into earlier ones. */
  mayHoldRecords = true;
  /** While a route is added: whether it applies outside records, and if it leads to them, its last predicates. */
  private isOutsideRecords = false;
  private onRecords: Expression[] | undefined;

  override add<G>(route: Route, goal: G, top: boolean): Point<G> {
    this.isOutsideRecords = top || (goal as Goal).kept;
    this.onRecords = top ? route.steps.at(-1)?.predicates : undefined;
    return super.add(route, goal, top);
  }

  passedBy(depth: number, serial: number): number[] {
    return this.numbered.flatMap(({ passed }, n) => (passed[depth] === serial ? n : []));
  }

  /** The counts among the children of the open elements. A count stops at its position, since all later ones fail alike. */
  counts(serials: number[], open: number): Count[] {
    const counts: Count[] = [];
    for (let n = 0; n < this.numbered.length; n++) {
      const { guard } = this.numbered[n];
      for (let depth = 1; guard instanceof PositionGuard && depth <= open + 1; depth++) {
        const counter = guard.counters[depth];
        if (counter?.parent === (serials[depth - 2] ?? 0))
          counts.push([n, depth, Math.min(counter.count, guard.position)]);
      }
    }
    return counts;
  }

  restore(counts: Count[], serials: number[]): void {
    for (const [n, depth, count] of counts) {
      const guard = this.numbered[n]?.guard;
      if (guard instanceof PositionGuard) guard.counters[depth] = { parent: serials[depth - 2] ?? 0, last: 0, count };
    }
  }

  protected override guard(predicate: Expression): Guard {
    const guard = super.guard(predicate);
    if (!this.isOutsideRecords) return guard;
    const routes = this;
    const passed: number[] = [];
    const n = this.numbered.push({ guard, passed }) - 1;
    const isOnRecords = this.onRecords?.includes(predicate);
    const isNoted = (): boolean => !isOnRecords || this.mayHoldRecords;
    return {
      get keepsTrack() {
        return guard.keepsTrack || isNoted();
      },
      get readsContent() {
        return guard.readsContent && !routes.replayed;
      },
      test(trail) {
        const passes = routes.replayed?.includes(n) ?? guard.test(trail);
        if (isNoted()) passed[trail.depth] = passes ? trail.serial : 0;
        return passes;
      },
    };
  }
}

export class ResumablePlanner extends Planner {
  declare readonly routes: ResumableRoutes;
  /** The goals of top-level paths, and those whose values are kept for look-back. */
  readonly topGoals: Goal[] = [];
  readonly keptGoals: Goal[] = [];
  /** All about the selector that decides what a checkpoint holds. Keys and conversions do not. */
  readonly paths: unknown[] = [];
  /** Some value that is kept has an `onClose` or a check, which are told of positions. */
  keptValuesSeePositions = false;
  /** Some value that is kept is a record whose own fields look back. */
  keptValuesLookBack = false;

  protected override goal(target: Target, role: Role, options: GoalOptions, keeping: boolean): Goal {
    const goal = super.goal(target, role, options, keeping);
    const { path, reader, checks = [] } = target;
    const { kept, isList, reads, field } = goal;
    if (role === Role.Top) this.topGoals.push(goal);
    if (kept) this.keptGoals.push(goal);
    this.paths.push([path.source, !path.routes[0].attribute, kept && [isList, reads === Reads.Attributes]]);
    if (keeping) {
      const looksBack = ({ targets, choices = [] }: Definition): boolean =>
        choices.some(looksBack) || targets.some(({ path }) => path.routes.some(({ up }) => up > 0));
      this.keptValuesLookBack ||= reader.fields?.some(([, definition]) => looksBack(definition)) === true;
      this.keptValuesSeePositions ||=
        checks.length > 0 || [...goal.ops, ...(field?.ops ?? [])].some((op) => op.located);
    }
    return goal;
  }
}
