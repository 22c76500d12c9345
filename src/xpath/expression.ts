import fontoxpath, { type Options } from "fontoxpath";
import { Document, type Element, type Node, serializeToWellFormedString } from "slimdom";
import { quote } from "../common/errors.ts";

/** Gives the namespace for a prefix, with `""` for that of bare element names. */
export type Resolve = (prefix: string) => string;

/** fontoxpath keeps a compiled form for each set of namespaces for good, so a document must not be able to add many. */
const MOST_FORMS = 64;

const xmlSerializer: Options["xmlSerializer"] = {
  serializeToString: (node) => serializeToWellFormedString(node as Node),
};

/** An XPath expression that is known to compile. */
export class Expression {
  private readonly source: string;
  /** Those that it uses. */
  private readonly prefixes: string[];
  /** The sets of namespaces for which fontoxpath has it compiled. */
  private readonly forms = new Set<string>();

  constructor(
    expression: string,
    private readonly variables: Record<string, unknown>,
    resolve: Resolve,
  ) {
    const prefixes = new Set<string>();
    const namespaceResolver = (prefix: string): string | null => {
      prefixes.add(prefix);
      return resolve(prefix) || null;
    };
    try {
      // On its own first, since the brackets that are put around it could make sense of a text such as "a) + (b".
      fontoxpath.parseScript(expression, { annotateAst: false }, new Document());
      // A branch that is not taken has its functions and variables checked, and needs no record.
      const unreached = `if (false()) then (${expression}) else ()`;
      fontoxpath.evaluateXPathToStrings(unreached, null, null, variables, { namespaceResolver, disableCache: true });
    } catch (cause) {
      throw new SyntaxError(`Bad XPath ${quote(expression)}: ${(cause as Error).message}`, { cause });
    }
    // Left to itself, fontoxpath would spell values as JavaScript does: Infinity for INF.
    this.source = `data((${expression})) ! string()`;
    this.prefixes = [...prefixes];
  }

  /** The string value of each item. */
  evaluate(context: Element, resolve: Resolve): string[] {
    const { forms } = this;
    const form = this.prefixes.map(resolve).join("\0");
    if (forms.size < MOST_FORMS) forms.add(form);
    return fontoxpath.evaluateXPathToStrings(this.source, context, null, this.variables, {
      namespaceResolver: (prefix) => resolve(prefix) || null,
      disableCache: !forms.has(form),
      xmlSerializer,
    });
  }
}
