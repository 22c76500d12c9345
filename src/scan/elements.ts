import { XML_NAMESPACE, XMLNS_NAMESPACE } from "../common/grammar.ts";
import { type Binding, type Name, NameTable } from "./names.ts";
import type { Tokens } from "./tokens.ts";

/** A declaration in force, and what its prefix meant before. */
interface Declared {
  binding: Binding;
  before: string | undefined;
  depth: number;
}

/** The elements that are open, and the namespaces that they declare. */
export class OpenElements {
  names = new NameTable();
  /** The name id of each open element; entries from `depth` on are stale. */
  readonly ids: number[] = [];
  depth = 0;
  /** The depth inside the innermost element that declares a namespace, or 0. */
  declaringDepth = 0;
  /** Goes up whenever a prefix changes its meaning. */
  revision = 0;
  private readonly declared: Declared[] = [];
  private readonly bindings = new Map<string, Binding>([
    ["", { uri: "" }],
    ["xml", { uri: XML_NAMESPACE }],
    ["xmlns", { uri: XMLNS_NAMESPACE }],
  ]);

  /** The innermost open element. */
  get top(): Name {
    return this.names.list[this.ids[this.depth - 1]];
  }

  get path(): string {
    let path = "";
    for (let level = 0; level < this.depth; level++) path += `/${this.names.list[this.ids[level]].name}`;
    return path || "/";
  }

  /** The binding of `prefix`. Where the prefix is not declared, the binding or its `uri` is undefined. */
  binding(prefix: string): Binding | undefined {
    return this.bindings.get(prefix);
  }

  /** Binds a prefix for the element that is about to be pushed. */
  declare(prefix: string, uri: string): void {
    const binding = this.bindings.get(prefix) ?? { uri: undefined };
    this.bindings.set(prefix, binding);
    this.declaringDepth = this.depth + 1;
    this.declared.push({ binding, before: binding.uri, depth: this.declaringDepth });
    this.bind(binding, uri);
  }

  push(id: number): void {
    this.ids[this.depth++] = id;
  }

  pop(): void {
    if (this.depth-- === this.declaringDepth) this.undeclare();
  }

  /** Empties `tokens` for the next batch. This is the one time at which a full table of names is replaced. */
  startBatch(tokens: Tokens): void {
    tokens.clear();
    if (this.names.full) this.renewNames();
    tokens.names = this.names;
  }

  /** Starts a new table of names that holds only those still needed. */
  private renewNames(): void {
    const old = this.names.list;
    this.names = new NameTable();
    for (let depth = 0; depth < this.depth; depth++) {
      const { name, namespace, spelling } = old[this.ids[depth]];
      const renewed = this.names.intern(name, namespace, false);
      renewed.spelling = spelling;
      this.ids[depth] = renewed.id;
    }
    this.names.makeRoom();
    for (const [prefix, { uri }] of this.bindings) if (uri === undefined) this.bindings.delete(prefix);
  }

  private undeclare(): void {
    const { declared } = this;
    while (this.declaringDepth > this.depth) {
      const { binding, before } = declared.pop() as Declared;
      this.bind(binding, before);
      this.declaringDepth = declared.at(-1)?.depth ?? 0;
    }
  }

  private bind(binding: Binding, uri: string | undefined): void {
    if (binding.uri === uri) return;
    binding.uri = uri;
    this.revision++;
  }
}
