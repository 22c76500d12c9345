import { quote } from "../common/errors.ts";
import { bindingFault, NCNAME } from "../common/grammar.ts";
import { Context, type Escaper, Mark } from "./escaper.ts";
import type { Fail } from "./fail.ts";
import { checkName, type Name } from "./names.ts";
import type { Scope } from "./scope.ts";

/** An attribute whose meaning can be checked only once all of the tag's declarations are known. */
interface Prefixed {
  name: string;
  prefix: string;
  namespace: string | undefined;
}

/** Writes start tags, up to but without the `>`, with the namespace declarations that they need and no others. */
export class StartTag {
  /**
   * Set where a DTD may give `xmlns` attributes by default, so that a declaration which looks needless is still
   * written.
   */
  keepsDeclarations = false;
  private readonly out: Escaper;
  private readonly scope: Scope;
  private readonly fail: Fail;
  private readonly prefixed: Prefixed[] = [];
  private depth = 0;

  constructor(out: Escaper, scope: Scope, fail: Fail) {
    this.out = out;
    this.scope = scope;
    this.fail = fail;
  }

  begin(name: Name, depth: number): void {
    this.depth = depth;
    this.out.name(Mark.LessThan, name, Mark.None);
  }

  /** `entity` names the one reference that `value` holds as written. */
  attribute(name: string, value: string, namespace?: string, entity?: string): void {
    const checked = checkName(name, this.fail);
    const { prefix } = checked;
    if (checked.declares) {
      if (!this.declare(name.slice("xmlns:".length), value) && !this.keepsDeclarations) return;
    } else if (prefix) this.prefixed.push({ name, prefix, namespace: namespace || undefined });
    else if (namespace) {
      this.fail("invalid-namespace", `The attribute ${quote(name)} needs a prefix to be in ${quote(namespace)}`);
    }
    this.write(checked, value, entity);
  }

  /** Where `namespace` is undefined, the element takes the one that its prefix has here. */
  finish(name: Name, namespace: string | undefined): void {
    if (name.prefix) this.resolve(name, namespace || undefined);
    else if (this.prefixed.length > 0 || (namespace !== undefined && namespace !== this.scope.lookup(""))) {
      this.resolve(name, namespace);
    }
  }

  private resolve(element: Name, namespace: string | undefined): void {
    const { prefixed, scope } = this;
    const names = [{ name: element.text, prefix: element.prefix, namespace }, ...prefixed];
    for (const { prefix, namespace } of names) {
      if (namespace === undefined || scope.lookup(prefix) === namespace || scope.isBoundAt(prefix, this.depth))
        continue;
      this.declare(prefix, namespace);
      this.write(checkName(prefix ? `xmlns:${prefix}` : "xmlns", this.fail), namespace);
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
    // The xml prefix needs no declaration, but a first one repeats none, and is part of the canonical form.
    const changes = prefix === "xml" ? !this.scope.isDeclared(prefix) : this.scope.lookup(prefix) !== namespace;
    this.scope.bind(prefix, namespace, this.depth);
    return changes;
  }

  private write(name: Name, value: string, entity?: string): void {
    const { out } = this;
    out.name(Mark.Space, name, Mark.EqualsQuote);
    if (entity === undefined) out.string(value, Context.DoubleQuoted);
    else this.writeWithReference(name.text, value, entity);
    out.byte(Mark.Quote);
  }

  private writeWithReference(name: string, value: string, entity: string): void {
    // Where a value has several references, any could be text that was written with `&amp;`, and the event does not
    // tell which.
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
