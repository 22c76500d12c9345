// Turns a selector's description into the goals and plans of one stream.
import { type Definition, type Op, type Reader, Reads, type Target } from "../describe/definition.ts";
import { Failure } from "../describe/outcome.ts";
import { routesOf } from "../match/near.ts";
import type { Point, Routes } from "../match/routes.ts";
import { ABSOLUTE, ANY_DESCENDANT, type Route } from "../path/syntax.ts";
import { objectMaker } from "./objects.ts";
import { Field, Goal, type GoalOptions, Plan, Role, type Source } from "./plan.ts";

const SELF: Route = { up: 0, steps: [] };
const EVERY_ELEMENT: Route = { up: 0, steps: [ANY_DESCENDANT] };

/** A function in `lazy` may make a new selector at each call. Past this many, plans are made as documents need them. */
const MOST_PLANS_AHEAD = 500;

export class Planner {
  /** The routes that start at the document. */
  readonly points: Point<Goal>[] = [];
  /** All records' plans, and all fields with their choices, in the order made. */
  readonly plans: Plan[] = [];
  /** The slots and routes of what any element keeps, in case a record inside it looks back. */
  readonly kept: Plan = new Plan(undefined);
  readonly ancestor: Goal = new Goal({ reads: Reads.Fields }, Role.Ancestor, this.kept);
  /** Objects that users' functions have made of kept values. Records share those, and get copies of all others. */
  readonly shared: WeakSet<object> = new WeakSet();
  hasChecks = false;
  /** Is told of each plan once it has been filled in. */
  advisor: { watch(plan: Plan): void } | undefined;
  /** By reader. A plan for kept values differs from one for a record's own. */
  private readonly known = [new Map<Reader, Plan>(), new Map<Reader, Plan>()];
  private started = false;

  constructor(readonly routes: Routes) {}

  /** Plans the top-level selector. */
  start({ targets }: Definition): void {
    // Matches on one element end in the reverse order of their start.
    for (let rank = targets.length - 1; rank >= 0; rank--) {
      const target = targets[rank];
      const goal = this.goal(target, Role.Top, { ops: target.ops, rank }, false);
      for (const route of target.path.routes) this.points.push(this.routes.add(route, goal, true));
    }
    for (let n = 0; n < this.plans.length && n < MOST_PLANS_AHEAD; n++) this.plans[n].complete?.();
    this.started = true;
    const { points } = this.kept;
    if (points.length > 0 || this.hasChecks) this.points.push(this.routes.add(EVERY_ELEMENT, this.ancestor, false));
    // The document is the root's parent, and so an ancestor too.
    this.points.push(...points);
  }

  /** `keeping` is for a goal whose value is kept for records to look back for, or is part of such a value. */
  protected goal({ reader, checks = [] }: Target, role: Role, options: GoalOptions, keeping: boolean): Goal {
    const plan = reader.reads === Reads.Fields ? this.plan(reader, keeping) : undefined;
    const goal = new Goal(reader, role, plan, checks.length > 0, options);
    this.hasChecks ||= checks.length > 0;
    for (const capture of checks) {
      goal.checks.push(this.routes.add(SELF, new Goal({ reads: Reads.Capture, capture }, Role.Check), false));
    }
    return goal;
  }

  private plan(reader: Reader, keeping: boolean): Plan {
    const known = this.known[Number(keeping)];
    const plan = known.get(reader) ?? new Plan(reader.assemble);
    if (known.has(reader)) return plan;
    known.set(reader, plan);
    this.plans.push(plan);
    // V8 takes a function that is written straight into a property for a method, and puts it among the old objects.
    // From there it would keep the whole run alive, which doubles the cost of a small document.
    const complete = (): void => {
      const { fields = [] } = reader;
      plan.complete = undefined;
      plan.slots = fields.length;
      plan.create = objectMaker(fields.map(([key]) => key));
      for (const [key, definition] of fields) {
        plan.fields.push(this.field(plan, key, definition, plan.fields.length, keeping));
      }
      plan.isPlain = !plan.assemble && plan.fields.every(({ plain }) => plain);
      this.advisor?.watch(plan);
    };
    plan.complete = complete;
    return plan;
  }

  private field(plan: Plan, key: string, definition: Definition, slot: number, keeping: boolean): Field {
    const { targets, choices, many, ops } = definition;
    const field = new Field(key, definition, keeping ? this.forKeeping(ops) : ops, slot);
    field.choices = choices?.map((choice) => this.field(plan, key, choice, plan.slots++, keeping));
    const routes = choices ? [] : routesOf(definition);
    if (routes.some(({ up }) => up > 0)) {
      if (this.started) throw new TypeError(`"${key}" looks back, so lazy() must give the same selector at each call`);
      plan.lookBacks.push(field);
      field.sources = [...new Set(routes.map(({ up }) => up))].map((up) => {
        const own = plan.slots++;
        return {
          up,
          routes: routes.filter((route) => route.up === up),
          from: up > 0 ? this.kept.slots++ : own,
          slot: own,
        };
      });
    }
    field.plain = !choices && !field.sources && !(many && ops.length > 0);
    for (const source of field.sources ?? [{ up: 0, routes, from: slot, slot }]) {
      for (let rank = 0; rank < targets.length; rank++) this.follow(plan, field, source, rank, keeping);
    }
    return field;
  }

  /** Adds the routes by which one of a field's targets comes from one source. */
  private follow(plan: Plan, field: Field, { up, from }: Source, rank: number, inKept: boolean): void {
    const { targets, many } = field.definition;
    const target = targets[rank];
    const routes = target.path.routes.filter((route) => route.up === up);
    if (routes.length === 0) return;
    const kept = up > 0;
    const keeping = kept || inKept;
    // A later match is better than a default, which waits for the end of the record.
    const own = many ? target.ops : target.ops.filter((op) => !op.rescues);
    const ops = keeping ? this.forKeeping(own) : own;
    const byToken = !!plan.assemble && field.plain && target.ops.length === 0 && plan.fields.length === from;
    if (byToken) plan.tokenSlots.push(from);
    const goal = this.goal(target, Role.Field, { ops, field, slot: from, rank, kept, byToken }, keeping);
    const points = up === ABSOLUTE ? this.points : (kept ? this.kept : plan).points;
    for (const route of routes) points.push(this.routes.add(route, goal, false));
  }

  /** A value that is kept may never be wanted, so what a user's function throws on it waits until it is. */
  private forKeeping(ops: readonly Op[]): Op[] {
    return ops.map((op) => ({
      ...op,
      apply: (value, site) => {
        try {
          const result = op.apply(value, site);
          const isUsers = op.shares || op.rescues || op.catches;
          if (isUsers && typeof result === "object" && result) this.shared.add(result);
          return result;
        } catch (cause) {
          return new Failure("invalid-value", "", { cause, fatal: true });
        }
      },
    }));
  }
}
