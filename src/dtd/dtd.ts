import type { SyntaxCode } from "../common/codes.ts";
import { clip, quote } from "../common/errors.ts";
import { isChar, NCNAME } from "../common/grammar.ts";
import { type Limits, MIB } from "../common/limits.ts";

export interface Entity {
  readonly name: string;
  /** The replacement text. An external entity has none, since it is never loaded. */
  readonly text?: string;
  /** The text has no markup or references to read. */
  readonly plain?: boolean;
  /** Declared with NDATA. */
  readonly unparsed?: boolean;
  /** The text as UTF-8 with a closing NUL, once the scanner has needed it. */
  bytes?: Uint8Array;
}

/** An attribute's value, and the first entity in it that could not be replaced. */
export interface AttributeValue {
  value: string;
  entity?: string;
}

export interface AttributeDefinition {
  /** The attribute's type is not CDATA, so the spaces in its value are collapsed. */
  readonly tokenized: boolean;
  readonly fallback?: AttributeValue;
}

/** What is declared for one element's attributes. */
export interface AttributeList {
  readonly definitions: Map<string, AttributeDefinition>;
  readonly defaults: [name: string, fallback: AttributeValue][];
  /** Some definition can change a tag, by a default or by its type. */
  matters: boolean;
}

/** How the code that reads DTDs and entities reaches the scanner, which knows where it is. */
export interface EntityHost {
  readonly limits: Limits;
  fail(code: SyntaxCode, reason: string): never;
  exceed(limit: keyof Limits, what: string): never;
  /** The bytes of input up to the markup being read. */
  inputRead(): number;
  /** Text to stand for an entity that is not declared. Where it is `required`, the reference is otherwise a fault. */
  substitute?(name: string, required: boolean): string | undefined;
}

/** The advice in an error about an entity reference that cannot be replaced. */
export const SUPPLY_ENTITY = "Pass the DTD's text as the dtd option, or the entity in the entities option";

const PREDEFINED = new Map(Object.entries({ lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" }));
const REFERENCE = new RegExp(`&(?:#x([\\da-fA-F]+)|#(\\d+)|(${NCNAME}));`, "y");
const FREE_EXPANSION = 8 * MIB;

/** https://www.w3.org/TR/xml/#AVNormalize, for types other than CDATA. */
export function collapseSpaces(value: string): string {
  return value.replace(/ +/g, " ").replace(/^ | $/g, "");
}

/** The declarations in force for a document, and the rules and limits for using its entities. */
export class Dtd {
  readonly general = new Map<string, Entity>();
  readonly parameter = new Map<string, Entity>();
  readonly attributes = new Map<string, AttributeList>();
  standalone = false;
  /** The XML version that the declaration gives. The rules applied are always those of 1.0. */
  version = "1.0";
  /** There may be declarations that were not read: https://www.w3.org/TR/xml/#wf-entdeclared */
  partial = false;
  /** Characters that entities and defaults have produced. */
  produced = 0;
  /** The entities being expanded, outermost first. */
  readonly active: Entity[] = [];

  constructor(
    readonly host: EntityHost,
    private readonly extra: Record<string, string> = {},
  ) {}

  /** Reads the reference at `at`: https://www.w3.org/TR/xml/#NT-Reference. A character reference has no `name`. */
  readReference(text: string, at: number): { length: number; name?: string; char?: string } {
    REFERENCE.lastIndex = at;
    const match = REFERENCE.exec(text);
    if (!match) {
      const found = quote(text.slice(at, at + 20));
      this.host.fail(
        "invalid-reference",
        `Expected a reference such as &amp;, found ${found}. A plain & is written &amp;`,
      );
    }
    const [{ length }, hex, decimal, name] = match;
    if (name) return { length, name, char: PREDEFINED.get(name) };
    const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
    if (!isChar(code)) {
      const isOf11 = this.version === "1.1" && code > 0 && code < 0x20;
      const why = isOf11 ? "is allowed only in XML 1.1, which is read as 1.0" : "is not a character that XML allows";
      this.host.fail("invalid-character", `${clip(match[0])} ${why}`);
    }
    return { length, char: String.fromCodePoint(code) };
  }

  /** The entity for a reference. It has no text where the reference is legal and cannot be replaced. */
  find(name: string): Entity {
    const declared = this.general.get(name);
    if (declared?.text !== undefined) return declared;
    if (Object.hasOwn(this.extra, name)) return { name, text: String(this.extra[name]), plain: true };
    if (declared?.unparsed)
      this.host.fail("invalid-entity", `The unparsed entity &${clip(name)}; cannot be referred to`);
    if (declared) return declared;
    const required = !this.partial || this.standalone;
    const text = this.host.substitute?.(name, required);
    if (required && text === undefined) this.undeclared(name);
    return { name, text, plain: true };
  }

  undeclared(name: string): never {
    return this.host.fail("undeclared-entity", `The entity &${clip(name)}; is not declared. ${SUPPLY_ENTITY}`);
  }

  /** Counts output against the amplification limit. */
  spend(characters: number): void {
    const { host } = this;
    this.produced += characters;
    if (this.produced > FREE_EXPANSION && this.produced > host.limits.entityAmplification * host.inputRead()) {
      host.exceed("entityAmplification", "Entities and defaults expand to too many times the input");
    }
  }

  /** Starts to expand an entity; the caller pops `active` at its end. */
  enter(entity: Entity): void {
    const { host, active } = this;
    if (active.includes(entity)) host.fail("invalid-entity", `The entity ${quote(entity.name)} refers to itself`);
    if (active.length >= host.limits.entityDepth) host.exceed("entityDepth", "Entities are nested too deeply");
    this.spend(entity.text?.length ?? 0);
    active.push(entity);
  }

  /**
   * https://www.w3.org/TR/xml/#AVNormalize, for a literal whose line ends are already normalised. `onReference` is called
   * before each of the literal's own references is read.
   */
  attributeValue(literal: string, onReference?: () => void): AttributeValue {
    const result: AttributeValue = { value: "" };
    const parts: string[] = [];
    let length = 0;
    const append = (part: string): void => {
      length += part.length;
      if (length > this.host.limits.tokenBytes) this.host.exceed("tokenBytes", "An attribute value is too long");
      if (part) parts.push(part);
    };
    const spaced = (part: string): string => part.replace(/[\t\n\r]/g, " ");
    const frames = [{ text: literal, at: 0 }];
    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      const { text, at } = frame;
      const amp = text.indexOf("&", at);
      const run = text.slice(at, amp < 0 ? undefined : amp);
      if (run.includes("<"))
        this.host.fail("invalid-attribute", 'An attribute value cannot hold "<". It is written &lt;');
      append(spaced(run));
      if (amp < 0) {
        frames.pop();
        if (frames.length > 0) this.active.pop();
        continue;
      }
      if (frames.length === 1) onReference?.();
      const reference = this.readReference(text, amp);
      frame.at = amp + reference.length;
      if (reference.char) {
        append(reference.char);
        continue;
      }
      const entity = this.find(reference.name as string);
      if (entity.text === undefined) {
        if (this.general.has(entity.name)) {
          this.host.fail(
            "invalid-entity",
            `An attribute value cannot refer to the external entity &${clip(entity.name)};`,
          );
        }
        result.entity ??= entity.name;
        append(`&${entity.name};`);
        continue;
      }
      this.enter(entity);
      if (entity.plain) append(spaced(entity.text));
      frames.push({ text: entity.plain ? "" : entity.text, at: 0 });
    }
    result.value = parts.join("");
    return result;
  }
}
