import { clip, quote, type XmlWarning } from "../common/errors.ts";
import { positionOf, type Route } from "../path/syntax.ts";
import type { Name } from "../scan/names.ts";
import type { Accept, Goal } from "./state.ts";
import type { Walk } from "./walk.ts";

/** Whether a route ends in a plain name, where `*`, `*:name` or a position would say more. */
function endsInName({ steps }: Route): boolean {
  const last = steps.at(-1);
  if (!last || last.predicates.some(positionOf)) return false;
  return last.test.localName !== undefined && !last.test.source.startsWith("*");
}

function inNamespace({ name, namespace }: Name): string {
  return `${clip(name)} (${namespace ? clip(namespace, 200) : "no namespace"})`;
}

/** Warns where a top-level path matches more than its writer is likely to have meant. */
export class Ambiguity<G extends Goal<G>> {
  /** The first name that each route matched. */
  private readonly firstNames = new Map<Route, Name>();
  private readonly warned = new Set<string>();

  constructor(
    private readonly walk: Walk<G>,
    /** The path of a goal as it was written, or undefined if the goal is not a top-level one. */
    private readonly sourceOf: (goal: G) => string | undefined,
    private readonly onWarning: (warning: XmlWarning) => void,
  ) {}

  /** Is told of the goals that a new kind of element reaches, or a new kind of attribute on it. */
  reached(accepts: Accept<G>[]): void {
    const { states, trail } = this.walk;
    const { names, depth } = trail;
    const name = names[depth - 1];
    for (const { goal, routes, filter } of accepts) {
      const source = this.sourceOf(goal);
      if (source === undefined || !routes.every(endsInName)) continue;
      const [route] = routes;
      const isOuter = (outer: Name, n: number): boolean =>
        n < depth - 1 &&
        outer.localName === name.localName &&
        states[n + 1].accepts.some((accept) => accept.goal === goal);
      // An attribute holds no other match, so only its element's namespace can be in doubt.
      const outer = filter ? -1 : names.findIndex(isOuter);
      if (outer >= 0 && routes.some(({ steps }) => steps.some(({ deep }) => deep))) continue;
      const first = this.firstNames.get(route) ?? name;
      this.firstNames.set(route, first);
      if (outer >= 0) {
        const remedy = `For the outer ones alone, write ${clip(trail.path(outer + 1), 200)}. For all, start the path with //`;
        this.warn(`${quote(source)} matches an element inside another match`, `. ${remedy}`);
      } else if (first.namespace !== name.namespace && routes.every(({ steps }) => steps.at(-1)?.test.prefix === "")) {
        const remedy = `For one, write {${clip(first.namespace, 200)}}${name.localName}. For all, write *:${name.localName}`;
        const found = `: ${inNamespace(first)} and ${inNamespace(name)}. ${remedy}`;
        this.warn(`${quote(source)} matches elements of different namespaces`, found);
      }
    }
  }

  private warn(cause: string, detail: string): void {
    if (this.warned.has(cause)) return;
    this.warned.add(cause);
    const { trail } = this.walk;
    this.onWarning({ ...trail.place(trail.index), code: "ambiguous-path", message: cause + detail });
  }
}
