// Says why a field has no match: in the error for one that is needed, and in a warning for one that may be absent.
import { NOWHERE, quote, type XmlWarning } from "../common/errors.ts";
import { type Definition, type Op, Reads } from "../describe/definition.ts";
import { Failure } from "../describe/outcome.ts";
import { Advisor } from "../match/advisor.ts";
import { nearest, otherThanOwn, routesOf, sources, spell } from "../match/near.ts";
import { AS_WRITTEN, type Sighting, spellPath } from "../match/sightings.ts";
import type { Accept } from "../match/state.ts";
import type { Walk } from "../match/walk.ts";
import { ABSOLUTE, type Route } from "../path/syntax.ts";
import type { Name } from "../scan/names.ts";
import type { Match } from "./match.ts";
import { type Field, type Goal, type Plan, Role } from "./plan.ts";

/** What a run has learnt of one field. It is plain data, so that the reports on the parts of a file can be merged. */
export interface FieldReport {
  key: string;
  /** Its paths, as a message shows them. */
  paths: string;
  matched: boolean;
  /** It takes one match, and some record had more. */
  repeated: boolean;
  /** Where it has had no match: what the document has in its place, and the remedy. */
  reason?: string;
}

/** The most that a name may differ from one in a field's path to be suggested, as a share of its length. */
const NEAR = 0.5;
const LATE =
  "The document has it only after the record has opened, and a path looks back only at what has been read. " +
  "Make the ancestor the record, or select both with oneOf()";

function has(field: Field, what: "matched" | "repeated" | "late"): boolean {
  return field[what] || field.choices?.some((choice) => has(choice, what)) === true;
}

function mayBeAbsent({ optional, many, ops, choices = [] }: Definition): boolean {
  return (
    optional ||
    many ||
    ops.some((op) => op.rescues) ||
    choices.some((choice) => choice.many || choice.ops.some((op) => op.rescues))
  );
}

/** Whether a selector reads records, and has a `.catch()` for their errors. */
function catchesRecords({ targets, ops, choices }: Definition, caught = false): boolean {
  const catches = (all: readonly Op[]): boolean => caught || all.some((op) => op.catches);
  return (
    choices?.some((choice) => catchesRecords(choice, catches(ops))) ??
    targets.some((target) => target.reader.fields && (catches(ops) || catches(target.ops)))
  );
}

export function unmatchedField({ key, paths, reason }: FieldReport): XmlWarning {
  return { ...NOWHERE, code: "unmatched-field", message: `Field ${quote(key)}: ${paths} never matched. ${reason}` };
}

export class FieldAdvisor extends Advisor<Goal> {
  /** The plans that have had a match, each with the names of the first one's element and its ancestors. */
  private readonly recordPaths = new Map<Plan, Name[]>();
  private readonly plans: Plan[] = [];
  /** The fields for attributes that may be absent and have had no match. Only for those are all attributes looked at. */
  private readonly unseenAttributes = new Set<Field>();
  /** For each field that has been missed: the names that are near its own, among the first `count` of `list`. */
  private readonly near = new Map<Field, { list: Name[]; count: number; names: Name[]; paths: string }>();
  /** A `.catch()` may hide the error of a field that is needed, so such a field is warned of too. */
  private hidesErrors: boolean;

  constructor(
    walk: Walk<Goal>,
    definition: Definition,
    private readonly onWarning: ((warning: XmlWarning) => void) | undefined,
  ) {
    super(
      walk,
      [definition],
      (goal) => (goal.role === Role.Top ? definition.targets[goal.rank].path.source : undefined),
      onWarning,
    );
    this.hidesErrors = catchesRecords(definition);
  }

  watch(plan: Plan): void {
    this.plans.push(plan);
    for (const field of plan.fields) {
      this.hidesErrors ||= catchesRecords(field.definition);
      for (const route of routesOf(field.definition)) {
        this.sightings.watch(route);
        if (this.onWarning && route.attribute && route.up === 0 && (this.hidesErrors || mayBeAbsent(field.definition)))
          this.unseenAttributes.add(field);
      }
    }
    this.walk.observesAllAttributes = this.unseenAttributes.size > 0;
  }

  /** For every field, in the order in which they were planned. */
  reports(): FieldReport[] {
    return this.plans.flatMap((plan) =>
      plan.fields.map((field) => {
        const { key, definition } = field;
        const matched = has(field, "matched");
        const path = this.recordPaths.get(plan);
        const explains = !matched && path && (this.hidesErrors || mayBeAbsent(definition));
        const reason = explains ? (has(field, "late") ? LATE : this.explain(field, plan, path, () => true)) : undefined;
        return { key, paths: sources(definition), matched, repeated: has(field, "repeated"), reason };
      }),
    );
  }

  missingField(field: Field, { goal, depth }: Match): Failure {
    const { definition } = field;
    const { serials, names } = this.walk.trail;
    const routes = routesOf(definition);
    const wantsAttribute = routes.some(({ attribute }) => attribute);
    const isHeld = ({ seenAt, isAttribute }: Name): boolean =>
      isAttribute ? wantsAttribute && seenAt >= serials[depth] : seenAt > serials[depth];
    const known = this.nearNames(field);
    const held = known.names.filter(isHeld);
    const near = spell(held.length > 1 ? nearest(definition, held, NEAR) : held);
    const others = otherThanOwn(definition, near);
    const reason = this.explain(field, goal.plan as Plan, names.slice(0, depth + 1), isHeld);
    const hints = [`Expected a match for ${known.paths} that is not empty, nil or filtered out, found none`];
    if (reason) hints.push(reason);
    else if (others.length > 0) hints.push(`The record holds ${others.join(", ")}`);
    if (routes.some(({ up }) => up > 0))
      hints.push("A path that looks back finds only what had been read when the record opened");
    hints.push("If it may be absent, add .optional() or .default()");
    return new Failure("missing-field", hints.join(". "), { near });
  }

  protected override reached(accepts: Accept<Goal>[]): boolean {
    const { walk, recordPaths, unseenAttributes } = this;
    let taken = false;
    for (const { goal } of accepts) {
      const { plan, field } = goal;
      if (plan && !recordPaths.has(plan)) recordPaths.set(plan, walk.trail.names.slice(0, walk.trail.depth));
      if (!field || goal.kept) continue;
      field.matched = taken = true;
    }
    for (const field of unseenAttributes) if (has(field, "matched")) unseenAttributes.delete(field);
    walk.observesAllAttributes = unseenAttributes.size > 0;
    return taken;
  }

  /** Many records may miss one field, so each name's distance is worked out only once. */
  private nearNames(field: Field): { names: Name[]; paths: string } {
    const { definition } = field;
    const { list } = this.walk.trail.tokens.names;
    let known = this.near.get(field);
    if (known?.list !== list) known = { list, count: 0, names: [], paths: sources(definition) };
    if (known.count < list.length) {
      for (const name of list.slice(known.count)) known.names.push(...nearest(definition, [name], NEAR));
      known.count = list.length;
    }
    this.near.set(field, known);
    return known;
  }

  /** `isHeld` says whether a name that was seen inside some record was also in the one that is meant. */
  private explain(field: Field, plan: Plan, path: Name[], isHeld: (name: Name) => boolean): string | undefined {
    let byName: string | undefined;
    let byDepth: string | undefined;
    for (const route of routesOf(field.definition)) {
      for (const sighting of this.sightings.of(route)) {
        const { names, attribute, goals, taken } = sighting;
        const inside = goals.findLastIndex(
          (all, n) => (attribute || n < names.length - 1) && all.some((goal) => goal.plan === plan),
        );
        if (route.up === 0 && (inside < 0 || !isHeld(attribute ?? names[names.length - 1]))) continue;
        const base = route.up === 0 ? inside + 1 : Math.max(path.length - route.up, 0);
        const isBelowBase = route.up === 0 || names.slice(0, base).every(({ name }, n) => name === path[n].name);
        const difference = isBelowBase ? this.sightings.compare(route, sighting, base, false) : undefined;
        // The path is right, and it is its predicates, or the record, that have no match.
        if (difference === AS_WRITTEN) return undefined;
        const isCaptured = goals.slice(base, -1).some((all) => all.some(({ reads }) => reads === Reads.Capture));
        if (taken || (route.up === 0 && isCaptured)) continue;
        byName ??= difference;
        const other = route.up === 0 || inside < 0 ? this.otherPath(route, sighting, base, path) : undefined;
        byDepth ??= other && `The document has it at another depth. Write ${other}`;
      }
    }
    return byName ?? byDepth;
  }

  /** The path to a sighting from the record, if it is what the route names at another depth. */
  private otherPath(route: Route, sighting: Sighting<Goal>, base: number, path: Name[]): string | undefined {
    const { names, attribute } = sighting;
    if (route.up === 0 || route.up === ABSOLUTE) {
      if (!this.sightings.isAtOtherDepth(route, sighting, base)) return undefined;
      return (route.up === 0 ? "" : "/") + spellPath(names.slice(base), attribute);
    }
    for (let from = 0; from < path.length && (from === 0 || names[from - 1]?.name === path[from - 1].name); from++) {
      if (this.sightings.compare(route, sighting, from, false) !== AS_WRITTEN) continue;
      return "../".repeat(path.length - from) + spellPath(names.slice(from), attribute);
    }
  }
}
