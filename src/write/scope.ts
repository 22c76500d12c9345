import { XML_NAMESPACE } from "../common/grammar.ts";

/** Gives the namespace that a prefix has around the output, which is `""` for an undeclared default. */
export type Resolve = (prefix: string) => string | undefined;

interface Binding {
  prefix: string;
  namespace: string;
  depth: number;
  shadowed: Binding | undefined;
}

/** The namespace declarations that are in force at the end of the output. */
export class Scope {
  private readonly current = new Map<string, Binding>();
  private readonly stack: Binding[] = [];
  private readonly outer: Resolve | undefined;

  constructor(outer?: Resolve) {
    this.outer = outer;
  }

  lookup(prefix: string): string | undefined {
    if (prefix === "xml") return XML_NAMESPACE;
    return this.current.get(prefix)?.namespace ?? this.outer?.(prefix) ?? (prefix ? undefined : "");
  }

  isDeclared(prefix: string): boolean {
    return this.current.has(prefix);
  }

  /** Whether the element at `depth` has settled what `prefix` means. */
  isBoundAt(prefix: string, depth: number): boolean {
    return this.current.get(prefix)?.depth === depth;
  }

  bind(prefix: string, namespace: string, depth: number): void {
    const binding: Binding = { prefix, namespace, depth, shadowed: this.current.get(prefix) };
    this.current.set(prefix, binding);
    this.stack.push(binding);
  }

  /** Ends the declarations of the element at `depth`. */
  leave(depth: number): void {
    const { stack } = this;
    while (stack.length > 0 && stack[stack.length - 1].depth === depth) {
      const { prefix, shadowed } = stack[stack.length - 1];
      if (shadowed) this.current.set(prefix, shadowed);
      else this.current.delete(prefix);
      stack.length--;
    }
  }
}
