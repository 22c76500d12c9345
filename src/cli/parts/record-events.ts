import type { XmlWarning } from "../../common/errors.ts";
import type { XmlEvent } from "../../common/event-types.ts";
import { resolveLimits } from "../../common/limits.ts";
import type { Definition } from "../../describe/definition.ts";
import type { ReadOptions } from "../../describe/options.ts";
import { EventBuilder } from "../../events/from-tokens.ts";
import { Advisor } from "../../match/advisor.ts";
import { Automaton } from "../../match/automaton.ts";
import { unmatchedNames } from "../../match/predicate-names.ts";
import { Routes } from "../../match/routes.ts";
import type { Goal } from "../../match/state.ts";
import { Hit, Walk } from "../../match/walk.ts";
import type { Tokens } from "../../scan/tokens.ts";

/** There is one path, and nothing more to know of where it leads. */
type Plain = Goal<Plain>;

/** Makes events from tokens, and tells which of them are the start tags that a top-level path matches. */
export class RecordEvents {
  private readonly walk: Walk<Plain>;
  private readonly advisor: Advisor<Plain>;
  private readonly routes: Routes;
  private readonly builder = new EventBuilder();

  constructor(
    private readonly definition: Definition,
    private readonly options: ReadOptions,
    private readonly each: (event: XmlEvent, isMatch: boolean) => void,
  ) {
    const [{ path }] = definition.targets;
    const { namespaces = {}, limits, onWarning } = options;
    this.routes = new Routes(namespaces);
    const goal: Plain = {};
    const points = path.routes.map((route) => this.routes.add(route, goal, true));
    this.walk = new Walk(new Automaton(points, namespaces), resolveLimits(limits));
    this.advisor = new Advisor(this.walk, [definition], () => path.source, onWarning);
  }

  consume(tokens: Tokens): void {
    const { walk } = this;
    walk.startBatch(tokens);
    do {
      let from = walk.from;
      for (let hit = walk.next(); hit !== Hit.End; hit = walk.next()) {
        if (hit !== Hit.Open || walk.state.accepts.length === 0) continue;
        this.give(from, walk.passed, true);
        from = walk.passed;
      }
      this.give(from, walk.to, false);
    } while (walk.nextStretch());
  }

  end(): void {
    this.builder.end();
    for (const event of this.builder.out.splice(0)) this.each(event, false);
    for (const warning of unmatchedNames(this.routes.predicateNames.reports)) this.options.onWarning?.(warning);
  }

  /** Says why the path has matched nothing in the whole input. */
  noMatch(): XmlWarning {
    return this.advisor.noMatch(this.definition);
  }

  private give(from: number, to: number, endsInMatch: boolean): void {
    this.builder.consume(this.walk.trail.tokens, from, to);
    const events = this.builder.out.splice(0);
    for (let n = 0; n < events.length; n++) this.each(events[n], endsInMatch && n === events.length - 1);
  }
}
