// Paths: the part of https://www.w3.org/TR/xpath-10/#location-paths that one forward pass can answer.
import { NCNAME } from "../common/grammar.ts";

/** What a name must be. A part that is undefined may be anything. */
export interface NameTest {
  /** As written. */
  readonly source: string;
  readonly localName?: string;
  /** `""` for a bare name, whose rule depends on where it stands. */
  readonly prefix?: string;
  readonly namespace?: string;
}

/** The operators and functions of a predicate. */
export type Operator = "or" | "and" | "=" | "!=" | "<" | "<=" | ">" | ">=" | "not" | "contains" | "starts-with";

/** What stands between brackets, or a part of that. A predicate that is only a number is a position, from 1. */
export type Expression =
  | { readonly kind: "literal"; readonly value: string | number }
  | { readonly kind: "nodes"; readonly routes: Route[] }
  | { readonly kind: "call"; readonly name: Operator; readonly args: Expression[] };

export interface Step {
  /** It follows `//`. */
  readonly deep: boolean;
  readonly test: NameTest;
  readonly predicates: Expression[];
}

/** `up` for a path that starts at the document. */
export const ABSOLUTE: number = Infinity;

/** One side of a union. */
export interface Route {
  /** How many `..` it starts with, or `ABSOLUTE`. */
  readonly up: number;
  readonly steps: Step[];
  readonly attribute?: NameTest;
}

export interface Path {
  readonly source: string;
  readonly routes: Route[];
}

/** What a path may end at. For `attribute`, a name alone needs no `@`. */
export type Ending = "element" | "attribute" | "either";

/** The step `//*`. */
export const ANY_DESCENDANT: Step = { deep: true, test: { source: "*" }, predicates: [] };

const NAME_TEST = new RegExp(`(?:\\{([^{}]*)\\}|(\\*|${NCNAME}):)?(\\*|${NCNAME})`, "y");
const SUBSET =
  "Paths have a/b, a//b, ../a, /a, *, a|b and a[2]. Predicates compare @k, b/c and . with = != < <= > >=, " +
  "and have and, or, not(), contains() and starts-with(). For more, use xpath()";

/** From the one that binds least tightly. */
const OPERATORS = [/or(?![\w.:-])/y, /and(?![\w.:-])/y, /!?=/y, /[<>]=?/y];

/** The position that a predicate asks for, if it is one. */
export function positionOf(predicate: Expression): number | undefined {
  return predicate.kind === "literal" && typeof predicate.value === "number" ? predicate.value : undefined;
}

/** Reads a path. One outside the subset is a `SyntaxError` that shows where. */
export function parsePath(source: string, ending: Ending): Path {
  if (typeof source !== "string") throw new TypeError(`Expected a path, found ${typeof source}`);
  let at = 0;

  function take(pattern: RegExp): RegExpExecArray | null {
    while (/\s/.test(source[at] ?? "")) at++;
    pattern.lastIndex = at;
    const match = pattern.exec(source);
    if (match) at += match[0].length;
    return match;
  }

  function expected(what: string): never {
    throw new SyntaxError(
      `Expected ${what} at column ${at + 1} of the path\n  ${source}\n  ${" ".repeat(at)}^\n${SUBSET}`,
    );
  }

  function nameTest(): NameTest {
    const call = take(/(?=([\w-]+)\s*\()/y)?.[1];
    if (call)
      expected(`a name (${call}() is not supported${call === "text" ? ": an element's path gives its text" : ""})`);
    const [source, namespace, prefix = "", name] = take(NAME_TEST) ?? expected("a name");
    const anyPrefix = namespace !== undefined || prefix === "*" || source === "*";
    return { source, localName: name === "*" ? undefined : name, prefix: anyPrefix ? undefined : prefix, namespace };
  }

  function need(mark: string): void {
    if (!take(new RegExp(`\\${mark}`, "y"))) expected(`"${mark}"`);
  }

  function operand(): Expression {
    const [string] = take(/'[^']*'|"[^"]*"/y) ?? [];
    if (string) return { kind: "literal", value: string.slice(1, -1) };
    const [number] = take(/-?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?/iy) ?? [];
    if (number) return { kind: "literal", value: Number(number) };
    const call = take(/(not|contains|starts-with|)\s*\(/y);
    if (call) {
      const name = call[1] as Operator | "";
      const args = [expression()];
      if (name && name !== "not") {
        need(",");
        args.push(expression());
      }
      need(")");
      return name ? { kind: "call", name, args } : args[0];
    }
    if (take(/(?=['"])/y)) expected("a path, a number or a value in quotes");
    return { kind: "nodes", routes: union("either", true) };
  }

  function expression(level = 0): Expression {
    if (level === OPERATORS.length) return operand();
    let left = expression(level + 1);
    for (let operator = take(OPERATORS[level]); operator; operator = take(OPERATORS[level])) {
      left = { kind: "call", name: operator[0] as Operator, args: [left, expression(level + 1)] };
    }
    return left;
  }

  function predicate(): Expression {
    const start = at;
    const result = expression();
    const position = positionOf(result) ?? 1;
    if (position >= 1 && Number.isInteger(position)) return result;
    at = start;
    return expected("a position from 1");
  }

  function route(ending: Ending, inPredicate: boolean): Route[] {
    const start = at;
    const steps: Step[] = [];
    let slash = take(/\/\/?/y)?.[0];
    let up = slash ? ABSOLUTE : 0;
    do {
      if (inPredicate && (up > 0 || take(/(?=\.\.)/y))) expected("a path inside the element");
      const deep = slash === "//";
      if (ending === "element" && take(/(?=@)/y)) expected("an element (for an attribute, use attr())");
      if (take(/@/y)) {
        const own = { up, steps, attribute: nameTest() };
        return deep ? [own, { ...own, steps: [...steps, ANY_DESCENDANT] }] : [own];
      }
      if (!deep && steps.length === 0 && up !== ABSOLUTE && take(/\.\./y)) up++;
      else if (deep || !take(/\.(?!\.)/y)) {
        const step: Step = { deep, test: nameTest(), predicates: [] };
        while (take(/\[/y)) {
          step.predicates.push(predicate());
          need("]");
        }
        steps.push(step);
      }
      slash = take(/\/\/?/y)?.[0];
    } while (slash);
    if (ending !== "attribute") return [{ up, steps }];
    const attribute = steps[0]?.test;
    if (source.slice(start, at).trim() !== attribute?.source) expected('"/@" and the name of an attribute');
    return [{ up, steps: [], attribute }];
  }

  function union(ending: Ending, inPredicate: boolean): Route[] {
    const routes = route(ending, inPredicate);
    while (take(/\|/y)) routes.push(...route(ending, inPredicate));
    return routes;
  }

  const routes = union(ending, false);
  if (at < source.length) expected("the end");
  return { source, routes };
}
