// Turns a definition into what one stream needs in order to run it.

import { type Definition, type Op, type Reader, Reads, type Target } from "../describe/definition.ts";
import { Failure } from "../describe/outcome.ts";
import { Automaton } from "../path/automaton.ts";
import { ABSOLUTE, type Route } from "../path/syntax.ts";
import type { Namespaces } from "../path/tests.ts";

/** Where a goal's values go. */
export const enum Into {
  /** A slot of the owner's, which keeps the first. */
  First,
  /** An array in a slot of the owner's. */
  Many,
  /** Out of the stream. */
  Top,
  /** A function that a callback registered. */
  Handler,
  /** Nowhere, unless it is a failure, which becomes the owner's. */
  Check,
}

/** A target, with its place. */
export class Goal {
  readonly reads: Reads;
  /** A leaf element's text can be delivered at its start tag, with no match made for it. */
  readonly direct: boolean;
  readonly located: boolean;
  readonly numeric: Op["numeric"];
  /** Its value goes into a slot with no change, or none but a conversion to a number. */
  readonly plain: boolean;
  /** How many captures it has begun. */
  captured = 0;

  constructor(
    readonly reader: Reader,
    readonly into: Into,
    readonly slot = 0,
    readonly ops: readonly Op[] = [],
    readonly plan: Plan | undefined = undefined,
    readonly checks: readonly Goal[] | undefined = undefined,
    looksBack = false,
  ) {
    this.reads = reader.reads;
    this.located = ops.some((op) => op.located);
    this.direct = into <= Into.Many && reader.reads <= Reads.OwnText && !this.located && !checks && !looksBack;
    this.numeric = ops[0]?.numeric;
    this.plain = into <= Into.Many && ops.length === (this.numeric ? 1 : 0);
  }
}

/** A field whose value was read before its record opened. */
export interface LookBack {
  readonly slot: number;
  readonly many: boolean;
  /** Which ancestor has it, and in which of its slots. */
  readonly up: number;
  readonly from: number;
}

/** How to fill and finish a record. */
export interface Plan {
  readonly automaton: Automaton<Goal>;
  readonly keys: string[];
  /** No key is `__proto__`, so plain assignment sets them all. */
  readonly assignable: boolean;
  readonly definitions: Definition[];
  /** The slots that start as arrays. */
  readonly arrays: number[];
  readonly lookBacks: LookBack[];
}

/** The routes that are followed from every element, or from the document, in case a record comes to look back. */
class Kept {
  readonly routes: [Route, Goal][] = [];
  readonly arrays: number[] = [];
  slots = 0;
}

/** A value that is kept may never be wanted, so what a user's function throws on it waits until it is. */
function deferErrors(op: Op): Op {
  return {
    ...op,
    apply(value, site) {
      try {
        return op.apply(value, site);
      } catch (cause) {
        return new Failure("invalid-value", "", { cause, fatal: true });
      }
    },
  };
}

export class Planner {
  /** All that have been made, so that they can be told when the names change. */
  readonly automata: Automaton<Goal>[] = [];
  /** Some reader is given events. */
  captures = false;
  /** Some target has checks, which may ask for its ancestors. */
  checks = false;
  private readonly ancestors = new Kept();
  private readonly document = new Kept();

  constructor(readonly namespaces: Namespaces) {}

  top({ targets }: Definition): Automaton<Goal> {
    // Matches on one element end in the reverse order of their start.
    const routes = [...targets].reverse().flatMap((target) => {
      const goal = this.goal(target, Into.Top, 0, target.ops);
      return target.path.routes.map((route): [Route, Goal] => [route, goal]);
    });
    return this.automaton(routes, true);
  }

  /** After `top`: the goal that each element, or else the document, is to be a match of. */
  kept(absolute: boolean): Goal | undefined {
    const { routes, arrays } = absolute ? this.document : this.ancestors;
    if (routes.length === 0) return undefined;
    const plan = {
      automaton: this.automaton(routes, false),
      keys: [],
      assignable: true,
      definitions: [],
      arrays,
      lookBacks: [],
    };
    return new Goal({ reads: Reads.Fields }, Into.Check, 0, [], plan);
  }

  private automaton(routes: [Route, Goal][], top: boolean): Automaton<Goal> {
    const automaton = new Automaton(routes, this.namespaces, top);
    this.automata.push(automaton);
    return automaton;
  }

  private goal({ reader, checks }: Target, into: Into, slot: number, ops: readonly Op[], looksBack = false): Goal {
    this.captures ||= reader.reads === Reads.Capture || checks !== undefined;
    this.checks ||= checks !== undefined;
    const checkGoals = checks?.map((capture) => new Goal({ reads: Reads.Capture, capture }, Into.Check));
    return new Goal(reader, into, slot, ops, reader.fields && this.plan(reader.fields), checkGoals, looksBack);
  }

  private plan(fields: [string, Definition][]): Plan {
    const routes: [Route, Goal][] = [];
    const arrays: number[] = [];
    const lookBacks: LookBack[] = [];
    fields.forEach(([, { targets, many }], slot) => {
      const into = many ? Into.Many : Into.First;
      if (many) arrays.push(slot);
      const levels = new Set(targets.flatMap(({ path }) => path.routes.map(({ up }) => up)));
      for (const up of [...levels].sort((a, b) => b - a)) {
        const kept = up === 0 ? undefined : up === ABSOLUTE ? this.document : this.ancestors;
        const from = kept ? kept.slots++ : slot;
        if (kept) lookBacks.push({ slot, many, up, from });
        if (many) kept?.arrays.push(from);
        for (const target of targets) {
          const own = target.path.routes.filter((route) => route.up === up);
          if (own.length === 0) continue;
          // A later match is better than a default, which waits for the end of the record.
          const ops = many ? target.ops : target.ops.filter((op) => !op.rescues);
          const goal = this.goal(target, into, from, kept ? ops.map(deferErrors) : ops, kept !== undefined);
          for (const route of own) (kept?.routes ?? routes).push([route, goal]);
        }
      }
    });
    const keys = fields.map(([key]) => key);
    const definitions = fields.map(([, definition]) => definition);
    return {
      automaton: this.automaton(routes, false),
      keys,
      assignable: !keys.includes("__proto__"),
      definitions,
      arrays,
      lookBacks,
    };
  }
}
