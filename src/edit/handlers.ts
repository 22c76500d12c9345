import { noMatch } from "../build/near.ts";
import { isThenable } from "../common/objects.ts";
import { type Accept, Automaton } from "../path/automaton.ts";
import type { Route } from "../path/syntax.ts";
import { attributesEnd, Slot, type Tokens } from "../scan/tokens.ts";
import type { EditedElement } from "./element.ts";
import type { EditOptions } from "./options.ts";
import { RecordRun } from "./records.ts";
import type { Rule } from "./rules.ts";

/** A rule, as one stream uses it. */
export interface Handler {
  readonly rule: Rule;
  /** Only for a rule with a selector. */
  readonly run: RecordRun | undefined;
  matched: boolean;
}

/** Undefined where the work has been done without waiting. */
export type Wait = PromiseLike<unknown> | undefined;

/** The rules of one stream: which of them an element matches, and the calling of their handlers. */
export class Handlers {
  readonly automaton: Automaton<Handler>;
  private readonly all: Handler[];
  private readonly runs: RecordRun[];

  constructor(
    rules: Rule[],
    private readonly tokens: Tokens,
    private readonly options: EditOptions,
  ) {
    this.all = rules.map((rule) => ({
      rule,
      run: rule.holds ? new RecordRun(rule.definition, options) : undefined,
      matched: false,
    }));
    this.runs = this.all.flatMap(({ run }) => run ?? []);
    const routes = this.all.flatMap((handler) =>
      handler.rule.definition.targets.flatMap(({ path }) =>
        path.routes.map((route): [Route, Handler] => [route, handler]),
      ),
    );
    this.automaton = new Automaton(routes, options.namespaces ?? {}, true);
  }

  startBatch(): void {
    for (const run of this.runs) run.startBatch();
  }

  /** Brings the selectors to the end of the batch. Where it gives a promise, call it again after that. */
  endBatch(): Wait {
    for (const run of this.runs) {
      const wait = run.advance(this.tokens);
      if (wait) return wait;
    }
  }

  /** Those whose selectors match the start tag at `index`, if there are any. */
  holders(accepts: Accept<Handler>[], index: number): Handler[] | undefined {
    const { tokens } = this;
    let holders: Handler[] | undefined;
    for (const { goal, finder } of accepts) {
      if (!goal.run || holders?.includes(goal)) continue;
      if (finder && finder.find(tokens, index + Slot.Size, attributesEnd(tokens.data[index], index)) < 0) continue;
      holders ??= [];
      holders.push(goal);
    }
    return holders;
  }

  /** Calls the handlers of the paths that a start tag has matched. */
  atStart(accepts: Accept<Handler>[], element: EditedElement, from = 0): Wait {
    for (let n = from; n < accepts.length; n++) {
      const { goal } = accepts[n];
      if (goal.run) continue;
      goal.matched = true;
      const { handler } = goal.rule;
      const result = handler(element);
      if (isThenable(result)) return Promise.resolve(result).then(() => this.atStart(accepts, element, n + 1));
    }
  }

  /** Calls the handlers of `holders` at the end tag of the `serial`th element, once for each value. */
  atEnd(holders: Handler[], element: EditedElement, serial: number, from = 0): Wait {
    for (let n = from; n < holders.length; n++) {
      const { handler } = holders[n].rule;
      const run = holders[n].run as RecordRun;
      let result: unknown = run.advance(this.tokens, serial);
      while (!isThenable(result) && run.out.length > 0) result = handler(element, run.out.shift());
      if (isThenable(result)) return Promise.resolve(result).then(() => this.atEnd(holders, element, serial, n));
    }
  }

  /** Warns of the rules that matched nothing. */
  end(): void {
    for (const { rule, run, matched } of this.all) {
      if (run) run.end();
      else if (!matched) this.options.onWarning?.(noMatch(rule.definition, this.tokens.names.list));
    }
  }
}
