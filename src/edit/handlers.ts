import { resolveLimits } from "../common/limits.ts";
import { isThenable } from "../common/objects.ts";
import { Advisor } from "../match/advisor.ts";
import { Automaton } from "../match/automaton.ts";
import { readsContent } from "../match/expressions.ts";
import { routesOf } from "../match/near.ts";
import { unmatchedNames } from "../match/predicate-names.ts";
import { Routes } from "../match/routes.ts";
import type { Accept, Goal } from "../match/state.ts";
import { Walk } from "../match/walk.ts";
import { Slot } from "../scan/tokens.ts";
import type { EditedElement } from "./element.ts";
import type { EditOptions } from "./options.ts";
import { RecordRun } from "./records.ts";
import type { Rule } from "./rules.ts";

/** A rule, as one stream uses it. */
export interface Handler extends Goal<Handler> {
  readonly rule: Rule;
  /** The run that reads the rule's records. A rule with a path has none. */
  readonly run: RecordRun | undefined;
  /** Whether the handler is called at the end tag: its rule has a selector, or a predicate on its element's content. */
  readonly holds: boolean;
  matched: boolean;
}

/** A promise to wait for, or undefined where the work has been done without waiting. */
export type Wait = PromiseLike<unknown> | undefined;

/** The rules of one stream: which of them an element matches, and the calling of their handlers. */
export class Handlers {
  readonly walk: Walk<Handler>;
  readonly all: Handler[];
  /** The handler that was last called at an end tag, and the value that it was given. */
  called: Handler | undefined;
  record: unknown;
  private readonly runs: RecordRun[];
  private readonly routes: Routes;
  private readonly advisor: Advisor<Handler> | undefined;

  constructor(
    rules: Rule[],
    private readonly options: EditOptions,
  ) {
    const { namespaces = {}, limits, onWarning } = options;
    this.all = rules.map((rule) => ({
      rule,
      run: rule.holds ? new RecordRun(rule.definition, options) : undefined,
      holds: rule.holds || routesOf(rule.definition).some(({ steps }) => steps.at(-1)?.predicates.some(readsContent)),
      matched: false,
    }));
    this.runs = this.all.flatMap(({ run }) => run ?? []);
    this.routes = new Routes(namespaces);
    const points = this.all.flatMap((handler) =>
      routesOf(handler.rule.definition).map((route) => this.routes.add(route, handler, true)),
    );
    this.walk = new Walk(new Automaton(points, namespaces), resolveLimits(limits));
    // A selector's run gives its own warnings.
    const paths = rules.flatMap(({ holds, definition }) => (holds ? [] : definition));
    const sourceOf = ({ rule, run }: Handler): string | undefined =>
      run ? undefined : rule.definition.targets[0].path.source;
    this.advisor = onWarning && new Advisor(this.walk, paths, sourceOf, onWarning);
  }

  startStretch(): void {
    for (const run of this.runs) run.given = this.walk.from;
  }

  /** Brings the selectors to the token at `to`. Where it gives a promise, call it again after that. */
  catchUp(to: number): Wait {
    for (const run of this.runs) {
      const wait = run.advance(this.walk.trail.tokens, to);
      if (wait) return wait;
    }
  }

  /** The handlers that match the latest start tag and wait for its end tag, if there are any. */
  holders(accepts: Accept<Handler>[]): Handler[] | undefined {
    const { trail, at, passed } = this.walk;
    let holders: Handler[] | undefined;
    for (const { goal, filter } of accepts) {
      if (!goal.holds || holders?.includes(goal)) continue;
      if (filter && filter.find(trail.tokens, at + Slot.Size, passed) < 0) continue;
      holders ??= [];
      holders.push(goal);
      goal.matched = true;
    }
    return holders;
  }

  /** Calls the handlers of the paths that a start tag has matched. */
  atStart(accepts: Accept<Handler>[], element: EditedElement, from = 0): Wait {
    for (let n = from; n < accepts.length; n++) {
      const { goal } = accepts[n];
      if (goal.holds) continue;
      goal.matched = true;
      const { handler } = goal.rule;
      const result = handler(element);
      if (isThenable(result)) return Promise.resolve(result).then(() => this.atStart(accepts, element, n + 1));
    }
  }

  /** Calls the handlers of `holders` at the end tag of the `serial`th element, once for each value. */
  atEnd(holders: Handler[], element: EditedElement, serial: number, from = 0): Wait {
    for (let n = from; n < holders.length; n++) {
      const { rule, run } = holders[n];
      const { handler } = rule;
      this.called = holders[n];
      let result = run ? run.advance(this.walk.trail.tokens, this.walk.passed, serial) : handler(element);
      while (run && !isThenable(result) && run.out.length > 0) {
        this.record = run.out.shift();
        result = handler(element, this.record);
      }
      const next = run ? n : n + 1;
      if (isThenable(result)) return Promise.resolve(result).then(() => this.atEnd(holders, element, serial, next));
    }
  }

  /** Warns of the rules, and the names in their predicates, that matched nothing. */
  end(): void {
    for (const { rule, run, matched } of this.all) {
      if (run) run.end();
      else if (!matched && this.advisor) this.options.onWarning?.(this.advisor.noMatch(rule.definition));
    }
    const toldByRuns = new Set(this.runs.flatMap((run) => run.nameReports().map(({ source }) => source)));
    const reports = this.routes.predicateNames.reports.filter(({ source }) => !toldByRuns.has(source));
    for (const warning of unmatchedNames(reports)) this.options.onWarning?.(warning);
  }
}
