import { quote } from "../common/errors.ts";
import { NCNAME, normalizeLineEnds, QNAME } from "../common/grammar.ts";
import type { EntityHost } from "./dtd.ts";

const SPACE = /[ \t\r\n]+/y;
const LITERAL = /"[^"]*"|'[^']*'/y;
const PLAIN_NAME = new RegExp(NCNAME, "y");
const QUALIFIED_NAME = new RegExp(QNAME, "y");

/** Reads the text of a DOCTYPE, an external DTD or a parameter entity, piece by piece from the index `at`. */
export class DtdReader {
  at = 0;

  constructor(
    readonly text: string,
    readonly host: EntityHost,
    /** The text is as it was in the input, so its line ends are not yet normalised. */
    private readonly raw = false,
  ) {}

  /** Takes a string, or a match of a sticky pattern, if it is next. */
  take(wanted: string | RegExp): string | undefined {
    let found: string | undefined;
    if (typeof wanted === "string") found = this.text.startsWith(wanted, this.at) ? wanted : undefined;
    else {
      wanted.lastIndex = this.at;
      found = wanted.exec(this.text)?.[0];
    }
    this.at += found?.length ?? 0;
    return found;
  }

  need(wanted: string | RegExp, what: string = `"${wanted}"`): string {
    return this.take(wanted) ?? this.expected(what);
  }

  expected(what: string): never {
    const found = this.at < this.text.length ? quote(this.text.slice(this.at, this.at + 20)) : "its end";
    return this.host.fail("invalid-doctype", `Expected ${what} in the DTD, found ${found}`);
  }

  space(): boolean {
    return this.take(SPACE) !== undefined;
  }

  needSpace(): void {
    this.need(SPACE, "white space");
  }

  /** An entity's, notation's or instruction's name. */
  plainName(): string {
    return this.need(PLAIN_NAME, "a name");
  }

  /** An element's or attribute's name. */
  qualifiedName(): string {
    return this.need(QUALIFIED_NAME, "a name");
  }

  get atLiteral(): boolean {
    return this.text[this.at] === '"' || this.text[this.at] === "'";
  }

  /** Takes a quoted value, and gives it without the quotes. */
  literal(): string {
    return this.normalize(this.need(LITERAL, "a quoted value").slice(1, -1));
  }

  /** Takes the text up to and including the next `end`, and gives it without `end`. */
  until(end: string): string {
    const start = this.at;
    const stop = this.text.indexOf(end, start);
    this.at = stop < 0 ? this.text.length : stop;
    this.need(end);
    return this.normalize(this.text.slice(start, stop));
  }

  private normalize(text: string): string {
    return this.raw ? normalizeLineEnds(text) : text;
  }
}
