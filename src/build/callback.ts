// The callback form of `element`. Each registration is a path that is followed for as long as the element is open.
import { type Reader, Reads } from "../describe/definition.ts";
import type { NodeContext } from "../describe/node-context.ts";
import type { Point, Routes } from "../match/routes.ts";
import type { Trail } from "../match/trail.ts";
import { type Ending, parsePath } from "../path/syntax.ts";
import type { Match } from "./match.ts";
import { Goal, Role } from "./plan.ts";
import { eachAttribute } from "./values.ts";

const TEXT: Reader = { reads: Reads.Text };
const NESTED: Reader = { reads: Reads.Callback };

/** Paths that are put together from data could be endless. */
const MOST_PATHS = 1000;

export class Callbacks {
  /** By the text of a path, then by how it may end, and then by the number of the registration in its callback. */
  private readonly points = new Map<string, Record<Ending, Point<Goal>[][]>>();

  constructor(
    private readonly trail: Trail,
    private readonly routes: Routes,
    /** Starts to follow routes from the element that has just opened, for the match at a place. */
    private readonly follow: (points: Point<Goal>[], place: number) => void,
  ) {}

  /** Runs a callback for the element that has just opened, and returns what it does. */
  run(match: Match, place: number, callback: (node: NodeContext) => unknown): unknown {
    const { more } = match;
    const handlers: ((value: never) => unknown)[] = [];
    const texts: Point<Goal>[][] = [];
    let running = true;
    more.handlers = handlers;
    const check = (handler: unknown): void => {
      if (typeof handler !== "function") throw new TypeError(`Expected a function, found ${typeof handler}`);
      if (!running) throw new TypeError("A node's handlers must be registered while its own callback runs");
    };
    const register = (path: string, ending: Ending, handler: unknown): Point<Goal>[] => {
      check(handler);
      return this.pointsOf(path, ending, handlers.push(handler as () => unknown) - 1);
    };
    const result = callback({
      element: (path, inner) => this.follow(register(path, "element", inner), place),
      attr: (name, handler) => this.follow(register(name, "attribute", handler), place),
      attrs: (handler) => {
        check(handler);
        const failure = eachAttribute(this.trail, handler);
        if (failure) match.fail(failure);
      },
      text(path: string | ((text: string) => unknown), handler?: (text: string) => unknown) {
        texts.push(typeof path === "string" ? register(path, "either", handler) : register(".", "either", path));
      },
      onClose(handler) {
        more.closers = [...(more.closers ?? []), { apply: () => handler(), waits: true }];
      },
    });
    running = false;
    // Matches on one element end in the reverse order of their start.
    for (const points of texts.reverse()) this.follow(points, place);
    return result;
  }

  private pointsOf(path: string, ending: Ending, slot: number): Point<Goal>[] {
    const known = this.points.get(path) ?? { element: [], attribute: [], either: [] };
    let points = known[ending][slot];
    if (!points) {
      const { routes } = parsePath(path, ending);
      if (routes.some(({ up }) => up > 0)) {
        throw new TypeError(
          `A callback's path cannot look back, as "${path}" does. Select the ancestor, or use a field map`,
        );
      }
      const goal = new Goal(ending === "element" ? NESTED : TEXT, Role.Handler, undefined, false, { slot });
      points = routes.map((route) => this.routes.add(route, goal, false));
      if (this.points.size >= MOST_PATHS) this.points.clear();
      known[ending][slot] = points;
      this.points.set(path, known);
    }
    return points;
  }
}
