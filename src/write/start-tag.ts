import { quote } from "../common/errors.ts";
import { bindingFault, NCNAME } from "../common/grammar.ts";
import { Context, type Fail, type Output } from "./output.ts";
import type { Scope } from "./scope.ts";
import { prefixOf } from "./values.ts";

const enum Byte {
  Space = 0x20,
  Quote = 0x22,
  LessThan = 0x3c,
  Equals = 0x3d,
}

/** An attribute whose meaning can be checked only once all of the tag's declarations are known. */
interface Prefixed {
  name: string;
  prefix: string;
  namespace: string | undefined;
}

/** Writes start tags, up to but without the `>`, with the namespace declarations that they need and no others. */
export class StartTag {
  /** Set where a DTD may give `xmlns` attributes by default, so that one which looks needless is not. */
  keepsDeclarations = false;
  private readonly out: Output;
  private readonly scope: Scope;
  private readonly fail: Fail;
  private readonly prefixed: Prefixed[] = [];
  private name = "";
  private prefix = "";
  private depth = 0;

  constructor(out: Output, scope: Scope, fail: Fail) {
    this.out = out;
    this.scope = scope;
    this.fail = fail;
  }

  begin(name: string, depth: number): void {
    this.prefix = prefixOf(name, this.fail);
    this.name = name;
    this.depth = depth;
    this.out.byte(Byte.LessThan);
    this.out.string(name, Context.Markup);
  }

  /** `entity` names the one reference that `value` holds as written. */
  attribute(name: string, value: string, namespace?: string, entity?: string): void {
    const prefix = prefixOf(name, this.fail);
    if (prefix === "xmlns" || name === "xmlns") {
      if (!this.declare(name.slice("xmlns:".length), value) && !this.keepsDeclarations) return;
    } else if (prefix) this.prefixed.push({ name, prefix, namespace: namespace || undefined });
    else if (namespace) {
      this.fail("invalid-namespace", `The attribute ${quote(name)} needs a prefix to be in ${quote(namespace)}`);
    }
    this.write(name, value, entity);
  }

  /** Where `namespace` is undefined, the element takes the one that its prefix has here. */
  finish(namespace: string | undefined): void {
    const { prefix, prefixed } = this;
    if (prefix || namespace !== undefined || prefixed.length > 0)
      this.resolve(prefix ? namespace || undefined : namespace);
  }

  private resolve(namespace: string | undefined): void {
    const { prefixed, scope } = this;
    const names = [{ name: this.name, prefix: this.prefix, namespace }, ...prefixed];
    for (const { prefix, namespace } of names) {
      if (namespace === undefined || scope.lookup(prefix) === namespace || scope.isBoundAt(prefix, this.depth))
        continue;
      this.declare(prefix, namespace);
      this.write(prefix ? `xmlns:${prefix}` : "xmlns", namespace);
    }
    for (const name of names) this.verify(name);
    if (prefixed.length > 1) this.checkDistinct();
    prefixed.length = 0;
  }

  private verify({ name, prefix, namespace }: Prefixed): void {
    const found = this.scope.lookup(prefix);
    if (found === undefined) {
      this.fail("undeclared-prefix", `The prefix of ${quote(name)} is not declared. Add an xmlns:${prefix} attribute`);
    }
    if (namespace !== undefined && found !== namespace) {
      const reason = `${quote(name)} has the namespace ${quote(namespace)}, but its tag puts it in ${quote(found)}`;
      this.fail("invalid-namespace", reason);
    }
  }

  private checkDistinct(): void {
    const seen = new Set<string>();
    for (const { name, prefix } of this.prefixed) {
      const expanded = `{${this.scope.lookup(prefix)}}${name.slice(prefix.length + 1)}`;
      if (seen.has(expanded)) this.fail("duplicate-attribute", `Two attributes are both ${quote(expanded)}`);
      seen.add(expanded);
    }
  }

  /** Gives whether the declaration changes anything. */
  private declare(prefix: string, namespace: string): boolean {
    const fault = bindingFault(prefix, namespace);
    if (fault) this.fail("invalid-namespace", fault);
    const changes = this.scope.lookup(prefix) !== namespace;
    this.scope.bind(prefix, namespace, this.depth);
    return changes;
  }

  private write(name: string, value: string, entity?: string): void {
    const { out } = this;
    out.byte(Byte.Space);
    out.string(name, Context.Markup);
    out.byte(Byte.Equals);
    out.byte(Byte.Quote);
    if (entity === undefined) out.string(value, Context.DoubleQuoted);
    else this.writeWithReference(name, value, entity);
    out.byte(Byte.Quote);
  }

  private writeWithReference(name: string, value: string, entity: string): void {
    // Of several, any could be text that was written with `&amp;`, and the event does not tell which.
    const [before, reference, after, more] = value.split(new RegExp(`(&${NCNAME};)`));
    if (reference !== `&${entity};` || more !== undefined) {
      const reason = `The attribute ${quote(name)} needs the entity ${quote(entity)}`;
      this.fail("unresolved-entity", `${reason}. Give it to the parser with the dtd or entities option`);
    }
    this.out.string(before, Context.DoubleQuoted);
    this.out.string(reference, Context.Markup);
    this.out.string(after, Context.DoubleQuoted);
  }
}
