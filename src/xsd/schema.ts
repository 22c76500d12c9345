import type { Ancestor } from "../describe/definition.ts";
import type { XmlTree } from "../events/node.ts";
import { type Compiled, compile, expand, release, type SchemaSource, type SchemaText } from "./compile.ts";
import { Declarations } from "./declarations.ts";
import { followReferences, parseTree, resolveLocation, type SchemaNode } from "./documents.ts";
import { findFaults } from "./faults.ts";
import { Wrappers, withoutMarks } from "./wrappers.ts";

/** What is wrong with a record. */
export interface Verdict {
  /** The first few faults, each with the steps from the record to its element. */
  listed: { message: string; steps: string[] }[];
  count: number;
}

/** A schema's documents as trees, which are read only once an element other than the root is checked. */
interface Model {
  trees: Map<string, XmlTree>;
  roots: SchemaNode[];
  declarations: Declarations;
}

/** Frees a schema once no selector or stream can use it. libxml2-wasm does not do that for a validator. */
const finalizer = /* @__PURE__ */ new FinalizationRegistry(release);

/** A compiled XML Schema, which can check an element wherever the schema declares it. */
export class Schema {
  private readonly main: string;
  /** The documents that libxml2 asked for, by resolved location. */
  private readonly supplied = new Map<string, { location: string; text: SchemaText }>();
  private readonly compiled: Compiled;
  private cachedModel: Model | undefined;
  /** The schema with a wrapper for each local declaration. It is compiled when the first is needed. */
  private wrapped: { wrappers: Wrappers; compiled: Compiled } | undefined;

  constructor(private readonly source: SchemaSource) {
    this.main = resolveLocation(source.location ?? "");
    const find = (location: string): SchemaText | undefined => {
      const text = source.find(location);
      if (text !== undefined) this.supplied.set(resolveLocation(location), { location, text });
      return text;
    };
    this.compiled = this.compile({ ...source, find });
  }

  /** Whether an element with this expanded name may be a document's root. */
  declaresRoot(name: string): boolean {
    return this.model.declarations.isGlobal(name);
  }

  /** Checks `xml`, which is the text of the element `name` inside `ancestors`. */
  check(xml: string, name: string, ancestors: Ancestor[]): Verdict {
    const local = ancestors.length > 0 ? this.model.declarations.findLocal(ancestors, name) : undefined;
    let { compiled } = this;
    let document = xml;
    if (local) {
      this.wrapped ??= this.compileWrapped();
      compiled = this.wrapped.compiled;
      document = this.wrapped.wrappers.tags(local).join(xml);
    }
    const { listed, count } = findFaults(compiled.validator, document);
    const undeclared = `The schema does not declare it ${ancestors.length > 0 ? "at this path, or " : ""}globally`;
    return {
      count,
      listed: listed.map(({ message, path }) => ({
        message: withoutMarks(message.trim()).replace(/No matching global declaration .* root(?=\.$)/, undeclared),
        steps: path.split("/").slice(local ? 3 : 2),
      })),
    };
  }

  private compile(source: SchemaSource): Compiled {
    const compiled = compile(source);
    finalizer.register(this, compiled);
    return compiled;
  }

  private get model(): Model {
    if (this.cachedModel) return this.cachedModel;
    const { source, supplied, main } = this;
    const trees = new Map<string, XmlTree>();
    const read = (resolved: string): XmlTree | undefined => {
      const found = resolved === main ? source : supplied.get(resolved);
      if (found && !trees.has(resolved))
        trees.set(resolved, parseTree(expand(found.text, found.location, source.find)));
      return trees.get(resolved);
    };
    const roots = followReferences(main, read);
    this.cachedModel = { trees, roots, declarations: new Declarations(roots) };
    return this.cachedModel;
  }

  private compileWrapped(): { wrappers: Wrappers; compiled: Compiled } {
    const { trees, roots } = this.model;
    const wrappers = new Wrappers(roots);
    const textAt = (resolved: string): string | undefined => wrappers.texts.get(trees.get(resolved) as XmlTree);
    const find = (location: string): SchemaText | undefined =>
      textAt(resolveLocation(location)) ?? this.source.find(location);
    return { wrappers, compiled: this.compile({ ...this.source, text: textAt(this.main) as string, find }) };
  }
}
