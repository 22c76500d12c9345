import type { Place } from "../common/errors.ts";
import { declaredPrefix, XSI_NAMESPACE } from "../common/grammar.ts";
import { objectArray } from "../common/objects.ts";
import type { Name } from "../scan/names.ts";
import { attributesEnd, Flag, Slot, type Tokens } from "../scan/tokens.ts";

/** The open elements at the token that a walk has come to. The scanner is always further on. */
export class Trail {
  tokens!: Tokens;
  /** The index of the latest start tag. */
  index = 0;
  /** How many elements are open. */
  depth = 0;
  /** By depth: each open element's name, and its number in document order. Entries from `depth` on are stale. */
  readonly names: Name[] = objectArray();
  readonly serials: number[] = [];
  serial = 0;
  /** By depth: the expanded name in each open element's `xsi:type`, where `noteType` is called. */
  readonly types: (string | undefined)[] = [];
  /** Namespace declarations, outermost first. Those of closed elements are weeded out late, so a close costs nothing. */
  declared: { depth: number; serial: number; prefix: string; uri: string }[] = [];

  /** Enters the element whose start tag is at `index`. To leave one, lower `depth`. */
  push(index: number, name: Name): void {
    const depth = this.depth++;
    this.index = index;
    this.names[depth] = name;
    this.serials[depth] = name.seenAt = ++this.serial;
  }

  /** Takes back the latest `push`. */
  unpush(): void {
    this.depth--;
    this.serial--;
  }

  /** The path of the first `length` open elements. */
  path(length: number = this.depth): string {
    return `/${this.names
      .slice(0, length)
      .map(({ name }) => name)
      .join("/")}`;
  }

  place(index: number): Place {
    return { ...this.tokens.position(index), path: this.path() };
  }

  /** The names and token indexes of the latest start tag's attributes. */
  *attributes(): Generator<[Name, number]> {
    const { data, names } = this.tokens;
    const end = attributesEnd(data[this.index], this.index);
    for (let at = this.index + Slot.Size; at < end; at += Slot.Size) yield [names.list[data[at + Slot.Name]], at];
  }

  /** Whether the latest start tag has `xsi:nil="true"`. */
  isNil(): boolean {
    if (this.tokens.data[this.index] >> Flag.CountShift === 0) return false;
    for (const [{ localName, namespace }, at] of this.attributes()) {
      if (localName === "nil" && namespace === XSI_NAMESPACE) return /^\s*(true|1)\s*$/.test(this.tokens.text(at));
    }
    return false;
  }

  /** Notes the `xsi:type` of the latest start tag, which decides how a schema declares the elements inside it. */
  noteType(): void {
    this.types[this.depth - 1] = undefined;
    if (this.tokens.data[this.index] >> Flag.CountShift === 0) return;
    for (const [{ localName, namespace }, at] of this.attributes()) {
      if (localName !== "type" || namespace !== XSI_NAMESPACE) continue;
      const [name, prefix = ""] = this.tokens.text(at).trim().split(":").reverse();
      this.types[this.depth - 1] = `{${this.namespaces().get(prefix) ?? ""}}${name}`;
    }
  }

  /** Notes the declarations of the latest start tag, for `namespaces`. */
  declare(): void {
    this.weed();
    for (const [{ name }, at] of this.attributes()) {
      const prefix = declaredPrefix(name);
      if (prefix === undefined) continue;
      this.declared.push({ depth: this.depth - 1, serial: this.serial, prefix, uri: this.tokens.text(at) });
    }
  }

  /** The prefixes in scope, with `""` for the default namespace. */
  namespaces(): Map<string, string> {
    this.weed();
    return new Map(this.declared.map(({ prefix, uri }) => [prefix, uri]));
  }

  private weed(): void {
    const { declared } = this;
    for (let last = declared.at(-1); last; last = declared.at(-1)) {
      if (last.depth < this.depth && this.serials[last.depth] === last.serial) break;
      declared.pop();
    }
  }
}
