// Makes well-formed documents that use the whole grammar, and damages them.
import { random, toBytes } from "../support/chunks.ts";

const NAMES = ["a", "b", "item", "p:a", "q:a", "é", "名前", "x-1.y", "_", "__proto__"];
const ATTRIBUTES = ["id", "k", "p:k", "q:j", "xml:lang", "ü", "constructor"];
const SPACES = [" ", " ", "\n", "\t", "\r\n", "  "];
const WORDS = ["text", " ", "\n", "\r\n", "\r", "\t", "é", "€", "𐍈", ">", "] ", "]] ", "-x", "? ", "1"];
const REFERENCES = [
  "&amp;",
  "&lt;",
  "&gt;",
  "&quot;",
  "&apos;",
  "&#10;",
  "&#13;",
  "&#x20;",
  "&#x10348;",
  "&#00000000000000065;",
];
const DECLARATIONS = [
  "<!ELEMENT a (#PCDATA|b|item)*>",
  "<!ELEMENT b (a,(item|b+)?,p:a*)>",
  "<!ELEMENT item EMPTY>",
  '<!ATTLIST a k NMTOKENS " x  y " j CDATA #FIXED "f&#9;g">',
  "<!ATTLIST b k (one|two) 'one' id NMTOKEN #IMPLIED>",
  '<!ATTLIST item xmlns CDATA "urn:d" n NOTATION (n) #IMPLIED>',
  '<!NOTATION n PUBLIC "-//n//EN">',
  '<!ENTITY picture SYSTEM "picture.gif" NDATA n>',
  "<!ENTITY % more \"<!ENTITY late 'late'>\">%more;",
  "<!-- ]> ' -->",
  '<?pi ]> " ?>',
];
const ENTITIES = `<!ENTITY t "one\ttwo&#38;#60;"><!ENTITY u '&t;"&t;'><!ENTITY m "<b k='&t;'>]>&#10;<!--c--></b>">`;

/** What a mutation inserts. */
// biome-ignore format: a list of short items
const PIECES = [
  "<", ">", "/", "&", ";", '"', "'", "=", " ", ":", "-", "--", "?", "!", "[", "]", "]]>", "%", "#", "(", ")", "|", "*",
  "\r", "\n", "\0", "\x01", "\uFFFE", "\uFEFF", "\u0300", "×", "é", "x", "1", "<a>", "</a>", "<b/>", "<!--", "-->",
  "<![CDATA[", "<?", "?>", '<?xml version="1.0"?>', "<!DOCTYPE a>", "&t;", "&m;", "&late;", "&picture;", "&nbsp;",
  "%more;", "&#0;", "&#xD83D;", "&#x110000;", "&#", ' k="1"', " k=1", ' q:k="1"', ' xmlns:q="urn:p"', ' xmlns:p=""',
  ' xmlns=""', ' xmlns:xml="urn:x"', "xmlns:", "z:",
];

/** Draws documents from one seed. */
export class Generator {
  readonly next: () => number;
  private hasEntities = false;

  constructor(seed: number) {
    this.next = random(seed);
  }

  below(bound: number): number {
    return Math.floor(this.next() * bound);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** A well-formed document, mostly in UTF-8. */
  document(): Uint8Array {
    const encoding = this.pick(["", "", "", "UTF-8", "UTF-8", "UTF-16", "ISO-8859-1"]);
    this.hasEntities = this.next() < 0.5;
    const standalone = this.pick(["", "", ' standalone="yes"', " standalone='no'"]);
    const declaration = encoding && `<?xml version="1.0" encoding="${encoding}"${standalone}?>`;
    const doctype = this.hasEntities ? this.doctype() : "";
    const root = this.element(0, ' xmlns:p="urn:p" xmlns:q="urn:q"');
    const text = declaration + this.misc() + doctype + this.misc() + root + this.misc();
    if (encoding === "UTF-16") return new Uint8Array(Buffer.from(`\uFEFF${text}`, "utf16le"));
    if (encoding === "ISO-8859-1") return new Uint8Array(Buffer.from(text.replace(/[^\0-\xFF]/g, "ñ"), "latin1"));
    return toBytes(this.next() < 0.1 ? `\uFEFF${text}` : text);
  }

  /** A document after up to three mutations, which may or may not leave it well-formed. */
  mutant(): Uint8Array {
    let bytes = this.document();
    const isWide = bytes[0] === 0xff;
    for (let count = this.pick([1, 1, 1, 2, 3]); count > 0; count--) bytes = this.mutate(bytes, isWide);
    return bytes;
  }

  private mutate(bytes: Uint8Array, isWide: boolean): Uint8Array {
    const unit = isWide && this.next() < 0.95 ? 2 : 1;
    const place = (): number => unit * this.below(bytes.length / unit + 1);
    const at = place();
    const from = place();
    const piece = Buffer.from(this.pick(PIECES), isWide ? "utf16le" : "utf8");
    const [removed, inserted] = this.pick<[number, ArrayLike<number>]>([
      [0, piece],
      [0, piece],
      [1, piece],
      [1, []],
      [1 + this.below(12), []],
      [1, new Array(unit).fill(this.below(256))],
      [0, bytes.subarray(from, from + unit * this.below(24))],
      [this.next() < 0.3 ? bytes.length : 2, []],
    ]);
    return new Uint8Array(
      Buffer.concat([bytes.subarray(0, at), Uint8Array.from(inserted), bytes.subarray(at + removed * unit)]),
    );
  }

  private some(most: number, make: () => string): string {
    return Array.from({ length: this.below(most + 1) }, make).join("");
  }

  private subset<T>(items: T[], share: number): T[] {
    return items.filter(() => this.next() < share);
  }

  private words(): string {
    return this.some(3, () => this.pick(WORDS));
  }

  private characters(): string {
    const references = this.hasEntities ? [...REFERENCES, "&t;", "&u;", "&t;", "&u;"] : REFERENCES;
    return this.some(3, () => this.pick(this.next() < 0.6 ? WORDS : references));
  }

  private misc(): string {
    return this.some(1, () => this.pick([this.pick(SPACES), `<!--${this.words()}-->`, `<?pi ${this.words()}?>`]));
  }

  private doctype(): string {
    const id = this.pick(["", "", "", ' SYSTEM "a.dtd"', ` PUBLIC "-//a//EN" 'a>.dtd'`]);
    return `<!DOCTYPE a${id} [${ENTITIES}${this.subset(DECLARATIONS, 0.25).join(this.pick(SPACES))}]>`;
  }

  private element(
    depth: number,
    declarations: string = this.pick(["", "", "", ' xmlns="urn:e"', ' xmlns:p="urn:r"']),
  ): string {
    const name = this.pick(NAMES);
    const attributes = this.subset(ATTRIBUTES, 0.2).map((attribute) => {
      const quote = this.pick(['"', "'"]);
      return `${this.pick(SPACES)}${attribute}${this.pick(["=", "=", " = "])}${quote}${this.characters()}${quote}`;
    });
    const tag = `<${name}${declarations}${attributes.join("")}${this.pick(["", "", " "])}`;
    if (depth > 0 && this.next() < 0.25) return `${tag}/>`;
    return `${tag}>${this.some(depth < 3 ? 4 : 0, () => this.content(depth))}</${name}${this.pick(["", "", "\n"])}>`;
  }

  private content(depth: number): string {
    const kind = this.next();
    if (kind < 0.4) return this.element(depth + 1);
    if (kind < 0.75) return this.characters();
    if (kind < 0.85) return `<![CDATA[${this.words()}<&${this.pick(["", "]", "]]"])}]]>`;
    return kind < 0.92 && this.hasEntities ? "&m;" : this.misc();
  }
}
