// Seeded documents of many similar records, and seeded selectors for them.
import type * as xmlsift from "xmlsift";
import type { AnySelector, Selector } from "xmlsift";
import { random } from "../support/chunks.ts";

export class Job {
  private readonly next: () => number;
  /** How often a record is odd. Jobs differ in this, so that both long plain runs and constant faults occur. */
  private readonly oddness: number;

  constructor(
    seed: number,
    private readonly library: typeof xmlsift,
  ) {
    this.next = random(seed);
    this.oddness = this.pick(0, 0.01, 0.01, 0.1);
  }

  pick<T>(...items: T[]): T {
    return items[Math.floor(this.next() * items.length)];
  }

  document(): string {
    const group = () => this.pick("g", "g", "p:g");
    const parts = Array.from({ length: 30 }, () => {
      const records = Array.from({ length: this.pick(0, 1, 1, 3) }, () => this.element("i", 0)).join("\n");
      const name = group();
      return this.pick(records, records, `<${name} xmlns:q="urn:q" k="1">${records}</${name}>`, this.element("a", 1));
    });
    const declarations = 'xmlns:p="urn:p" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
    return `<!DOCTYPE r SYSTEM "r.dtd" [<!ENTITY e "7">]><r ${declarations}>${parts.join("\n")}</r>`;
  }

  selector(): AnySelector {
    const { element, oneOf } = this.library;
    const record = element(
      this.pick("i", "i", "i", "/r/i", "g/i", "i[@k]", "i[@k='1']", "i[a]", "i|g"),
      this.fields(0),
    );
    return this.pick<() => AnySelector>(
      () => record,
      () => record,
      () => record.map((value) => JSON.stringify(value)).filter((json) => json.length % 3 > 0),
      () => record.catch(null),
      () => oneOf({ record, other: element("/r/a", this.fields(1)) }),
    )();
  }

  private odd<T>(usual: T, ...odd: T[]): T {
    return this.next() < this.oddness ? this.pick(...odd) : usual;
  }

  private value(): string {
    const usual = this.pick("1", "1", "0", "25", "", " 3 ", "&#49;", "&e;");
    return this.odd(usual, "é", "x", "1.5", "&unknown;", "90071992547409931");
  }

  private element(base: string, depth: number): string {
    const name = this.odd(base, `p:${base}`, "i", "new");
    const attributes = ["k", "v"].map((key) => this.pick("", ` ${key}="${this.value()}"`, ` ${key}="1"`)).join("");
    const more = this.odd("", ' xsi:nil="true"', ' xmlns="urn:p"', ' p:k="1"', ' xsi:nil="false"');
    const count = depth === 0 ? this.pick(0, 2, 3, 4) : depth === 1 ? this.pick(0, 0, 1, 2) : 0;
    const children = Array.from({ length: count }, () => this.element(this.pick("a", "b", "p:a"), depth + 1));
    const text = () => this.pick(this.value(), this.value(), `<![CDATA[1]]>`, `1<!--c-->2`, "");
    const content = children.join(this.pick("", " ")) + (count === 0 ? text() : this.pick("", "", "4"));
    return content ? `<${name}${attributes}${more}>${content}</${name}>` : `<${name}${attributes}${more}/>`;
  }

  private fields(depth: number): Record<string, AnySelector> {
    const count = this.pick(1, 2, 3, 4, depth === 0 ? 10 : 0);
    return Object.fromEntries(Array.from({ length: count }, (_, n) => [`f${n}`, this.field(depth)]));
  }

  private field(depth: number): AnySelector {
    const { firstOf } = this.library;
    const selector = this.match(depth);
    return this.pick<() => AnySelector>(
      () => this.odd<AnySelector>(selector.optional(), selector),
      () => selector.optional(),
      () => selector.default("none"),
      () => selector.many(),
      () => selector.many(),
      () => selector.many().optional(),
      () => selector.catch("caught"),
      () => firstOf(selector, this.match(depth)).optional(),
    )();
  }

  private match(depth: number): Selector<unknown> {
    const { attr, element, text } = this.library;
    const path = this.pick("a", "a", "b", "a/b", "a|b", "*", "p:a", ".//b", ".", "a[@k='1']", "b[. = 1]");
    if (depth < 2 && this.next() < 0.25) return element(this.odd(path, "a[2]", "a|a/b"), this.fields(depth + 1));
    const read = this.pick(
      text(path),
      text(path),
      text(path, { own: true }),
      attr("k"),
      attr(`${path}/@v`.replace("|", "/@k|")),
    );
    return this.pick<Selector<unknown>>(
      read,
      read,
      read,
      read.int(),
      read.number(),
      read.trim(),
      this.odd(read, read.map(String)),
      read.trim().int(),
    );
  }
}
