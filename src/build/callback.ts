// The callback form of `element`. Each registration is a path that is followed for as long as the element is open.

import { type Reader, Reads } from "../describe/definition.ts";
import type { NodeContext } from "../describe/node-context.ts";
import type { Failure } from "../describe/outcome.ts";
import { Automaton } from "../path/automaton.ts";
import { type Ending, parsePath } from "../path/syntax.ts";
import type { Namespaces } from "../path/tests.ts";
import { Match } from "./match.ts";
import { Goal, Into } from "./plan.ts";

/** What the callback form needs from the run. */
export interface CallbackHost {
  follow(automaton: Automaton<Goal>, owner: Match): void;
  attributes(each: (name: string, value: string) => unknown): Failure | undefined;
}

const TEXT: Reader = { reads: Reads.Text };
const NESTED: Reader = { reads: Reads.Callback };

/** Paths that are put together from data could be endless. */
const MOST_PATHS = 1000;

export class Callbacks {
  /** By how the path may end, and its text. */
  readonly automata = new Map<string, Automaton<Goal>>();

  constructor(
    private readonly host: CallbackHost,
    private readonly namespaces: Namespaces,
  ) {}

  /** Runs a callback for the element that has just opened, and returns what it does. */
  run(match: Match, callback: (node: NodeContext) => unknown): unknown {
    const { host } = this;
    const texts: [Automaton<Goal>, Match][] = [];
    let running = true;
    const check = (handler: unknown): void => {
      if (typeof handler !== "function") throw new TypeError(`Expected a function, found ${typeof handler}`);
      if (!running) throw new TypeError("A node's handlers must be registered while its own callback runs");
    };
    const register = (path: string, ending: Ending, handler: unknown): [Automaton<Goal>, Match] => {
      check(handler);
      const owner = new Match(match.host, match.goal, match, match.depth, match.index, 0);
      owner.extras = { handler: handler as () => unknown };
      return [this.automaton(path, ending), owner];
    };
    const result = callback({
      element: (path, inner) => host.follow(...register(path, "element", inner)),
      attr: (name, handler) => host.follow(...register(name, "attribute", handler)),
      attrs(handler) {
        check(handler);
        const failure = host.attributes(handler);
        if (failure) match.fail(failure);
      },
      text(path: string | ((text: string) => unknown), handler?: (text: string) => unknown) {
        texts.push(typeof path === "string" ? register(path, "either", handler) : register(".", "either", path));
      },
      onClose(handler) {
        match.more.closers = [...(match.more.closers ?? []), { apply: () => handler(), waits: true }];
      },
    });
    running = false;
    // Matches on one element end in the reverse order of their start.
    for (const text of texts.reverse()) host.follow(...text);
    return result;
  }

  private automaton(path: string, ending: Ending): Automaton<Goal> {
    const key = `${ending} ${path}`;
    let automaton = this.automata.get(key);
    if (!automaton) {
      const { routes } = parsePath(path, ending);
      if (routes.some(({ up }) => up > 0)) {
        throw new TypeError(
          `A callback's path cannot look back, as "${path}" does. Select the ancestor, or use a field map`,
        );
      }
      const goal = new Goal(ending === "element" ? NESTED : TEXT, Into.Handler);
      automaton = new Automaton(
        routes.map((route) => [route, goal]),
        this.namespaces,
        false,
      );
      if (this.automata.size >= MOST_PATHS) this.automata.clear();
      this.automata.set(key, automaton);
    }
    return automaton;
  }
}
