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

export interface Predicate {
  /** Either this, counted from 1, or the rest. */
  readonly position?: number;
  readonly attribute?: NameTest;
  readonly value?: string;
  readonly negated?: boolean;
}

export interface Step {
  /** It follows `//`. */
  readonly deep: boolean;
  readonly test: NameTest;
  readonly predicates: Predicate[];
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
const SUBSET = "Paths have a/b, a//b, ../a, /a, *, a|b, a[@k], a[@k='v'], a[@k!='v'] and a[2]. For more, use xpath()";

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
    const [source, namespace, prefix = "", name] = take(NAME_TEST) ?? expected("a name");
    const anyPrefix = namespace !== undefined || prefix === "*" || source === "*";
    return { source, localName: name === "*" ? undefined : name, prefix: anyPrefix ? undefined : prefix, namespace };
  }

  function predicate(): Predicate {
    const position = take(/[1-9]\d*/y);
    if (position) return { position: Number(position[0]) };
    if (!take(/@/y)) expected('"@" or a position from 1');
    const attribute = nameTest();
    const operator = take(/!?=/y);
    if (!operator) return { attribute };
    const [literal] = take(/'[^']*'|"[^"]*"/y) ?? expected("a value in quotes");
    return { attribute, value: literal.slice(1, -1), negated: operator[0] === "!=" };
  }

  function route(): Route[] {
    const start = at;
    const steps: Step[] = [];
    let slash = take(/\/\/?/y)?.[0];
    let up = slash ? ABSOLUTE : 0;
    do {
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
          if (!take(/]/y)) expected('"]"');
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

  const routes = route();
  while (take(/\|/y)) routes.push(...route());
  if (at < source.length) expected("the end");
  return { source, routes };
}
