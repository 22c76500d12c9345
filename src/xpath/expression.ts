import fontoxpath, { type Options } from "fontoxpath";
import { quote } from "../common/errors.ts";
import { functionNameResolver, registerFunctions, withPlainCalls } from "./functions.ts";
import { FACADE, type PathNode } from "./nodes.ts";
import { parse, type Resolve, resolveAlias, withAliases } from "./prefixes.ts";
import { serialize } from "./serialize.ts";

/** The namespace of a prefix that nothing binds. No document can hold this character, so no name matches. */
const UNBOUND = "\uFFFF";

/** fontoxpath keeps a compiled form for each set of namespaces for good, so a document must not be able to add many. */
const MOST_FORMS = 64;

const xmlSerializer: Options["xmlSerializer"] = {
  serializeToString: (node) => serialize(node as PathNode),
};

function namespaceOf(prefix: string, resolve: Resolve): string | null {
  return (resolveAlias(prefix, resolve) ?? UNBOUND) || null;
}

/** An XPath expression that is known to compile. */
export class Expression {
  private readonly source: string;
  /** The prefixes that the expression uses. */
  private readonly prefixes: string[];
  /** The sets of namespaces for which fontoxpath has compiled the expression. */
  private readonly forms = new Set<string>();

  constructor(
    expression: string,
    private readonly variables: Record<string, unknown>,
    resolve: Resolve,
  ) {
    const prefixes = new Set<string>();
    const namespaceResolver = (prefix: string): string | null => {
      prefixes.add(prefix);
      return namespaceOf(prefix, resolve);
    };
    registerFunctions();
    let aliased: string;
    try {
      // The expression is parsed alone first, since the brackets put around it below would make "a) + (b" valid.
      aliased = withPlainCalls(withAliases(expression, parse(expression)));
      // A branch that is not taken has its functions and variables checked, and needs no record.
      const unreached = `if (false()) then (${aliased}) else ()`;
      fontoxpath.evaluateXPathToStrings(unreached, null, null, variables, {
        namespaceResolver,
        functionNameResolver,
        disableCache: true,
      });
    } catch (cause) {
      throw new SyntaxError(`Bad XPath ${quote(expression)}: ${(cause as Error).message}`, { cause });
    }
    // Left to itself, fontoxpath would spell values as JavaScript does: Infinity for INF.
    this.source = `data((${aliased})) ! string()`;
    this.prefixes = [...prefixes];
  }

  /** The string value of each item. */
  evaluate(context: PathNode, resolve: Resolve): string[] {
    const { forms } = this;
    const form = this.prefixes.map((prefix) => namespaceOf(prefix, resolve)).join("\0");
    if (forms.size < MOST_FORMS) forms.add(form);
    return fontoxpath.evaluateXPathToStrings(this.source, context, FACADE, this.variables, {
      namespaceResolver: (prefix) => namespaceOf(prefix, resolve),
      functionNameResolver,
      disableCache: !forms.has(form),
      xmlSerializer,
    });
  }
}
