import { quote } from "../common/errors.ts";
import { isChar } from "../common/grammar.ts";
import { ByteBuffer } from "./buffer.ts";
import type { Fail } from "./fail.ts";
import type { Name } from "./names.ts";

/** The characters that the output's final encoding has, where that is not all of Unicode. */
export interface Repertoire {
  name: string;
  /** Whether the encoding has a character beyond ASCII. */
  has(code: number): boolean;
  /** ASCII characters whose bytes some readers take for others. They are written as references where XML has any. */
  disputed: string;
}

/** Where a string is written, which decides what is escaped. Each is a bit in `ESCAPED`. */
export const enum Context {
  Text = 1,
  OneLineText = 2,
  DoubleQuoted = 4,
  SingleQuoted = 8,
  Cdata = 16,
  /** Names, comments and the like, where there are no references. */
  Markup = 32,
}

/** Punctuation, with its first character in the low byte. */
export const enum Mark {
  None = 0,
  Space = 0x20,
  Quote = 0x22,
  LessThan = 0x3c,
  GreaterThan = 0x3e,
  LessThanSlash = 0x2f3c,
  EqualsQuote = 0x223d,
}

function markLength(mark: Mark): number {
  return mark > 0xff ? 2 : mark === Mark.None ? 0 : 1;
}

/** Characters written between two checks for room. */
const STEP = 4096;
const MOST_BYTES_FOR_A_UNIT = 3;

/** Any character but the ASCII that stands for itself everywhere. A long text without one is left to the runtime. */
const NOT_PLAIN = /[^ !#-%(-;=?-~]/;
const ENCODER = /* @__PURE__ */ new TextEncoder();

const NAMED: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&apos;" };

const ESCAPED = /* @__PURE__ */ escapeTable("");

/** For each ASCII character, the contexts in which it cannot stand for itself. */
function escapeTable(disputed: string): Uint8Array {
  const quoted = Context.DoubleQuoted | Context.SingleQuoted;
  const parsed = quoted | Context.Text | Context.OneLineText;
  const table = new Uint8Array(0x80).fill(0xff, 0, 0x20);
  const set = (characters: string, contexts: number): void => {
    for (const character of characters) table[character.charCodeAt(0)] = contexts;
  };
  set("&<>", parsed);
  set('"', Context.DoubleQuoted);
  set("'", Context.SingleQuoted);
  set("\t", quoted);
  set("\n", quoted | Context.OneLineText);
  set(`\r${disputed}`, parsed | Context.Cdata);
  return table;
}

function unicodeName(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** A buffer of UTF-8 that checks, escapes and encodes a string in one pass. */
export class Escaper extends ByteBuffer {
  private readonly fail: Fail;
  private readonly repertoire: Repertoire | undefined;
  private readonly escaped: Uint8Array;

  constructor(fail: Fail, repertoire?: Repertoire) {
    super();
    this.fail = fail;
    this.repertoire = repertoire;
    this.escaped = repertoire?.disputed ? escapeTable(repertoire.disputed) : ESCAPED;
  }

  /** Whether the final encoding has every character of `text`. */
  canEncode(text: string): boolean {
    const { repertoire } = this;
    if (!repertoire) return true;
    return Array.from(text).every((character) =>
      character < "\x80" ? !repertoire.disputed.includes(character) : repertoire.has(character.codePointAt(0) ?? 0),
    );
  }

  /** Writes a name between two bits of punctuation, each of up to two ASCII bytes. */
  name(before: Mark, { text, words }: Name, after: Mark): void {
    this.reserve(text.length + 8);
    const { view } = this;
    view.setUint16(this.length, before, true);
    const at = this.length + markLength(before);
    if (words) {
      for (let i = 0; i < words.length; i++) view.setInt32(at + 4 * i, words[i], true);
      this.length = at + text.length;
    } else {
      this.length = at;
      this.string(text, Context.Markup);
      this.reserve(2);
    }
    this.view.setUint16(this.length, after, true);
    this.length += markLength(after);
  }

  string(text: string, context: Context): void {
    const { escaped } = this;
    if (text.length > STEP && !this.repertoire && !NOT_PLAIN.test(text)) {
      const bytes = this.reserve(text.length);
      this.length += ENCODER.encodeInto(text, bytes.subarray(this.length)).written;
      return;
    }
    let i = 0;
    while (i < text.length) {
      const end = Math.min(text.length, i + STEP);
      const bytes = this.reserve((end - i) * MOST_BYTES_FOR_A_UNIT);
      let at = this.length;
      for (; i < end; i++) {
        const code = text.charCodeAt(i);
        if (code < 0x80) {
          if (escaped[code] & context) break;
          bytes[at++] = code;
        } else if (code >= 0xd800 || this.repertoire) break;
        else at = encodeCharacter(bytes, at, code);
      }
      this.length = at;
      if (i < end) i += this.unusual(text, i, context);
    }
  }

  /** Writes a character that may need a reference or be forbidden. Gives its length in code units. */
  private unusual(text: string, index: number, context: Context): number {
    const code = text.codePointAt(index) ?? 0;
    if (!isChar(code)) {
      const near = quote(text.slice(Math.max(0, index - 20), index + 20));
      const remedy = 'The option invalidCharacters can "drop" or "replace" it, and binary() writes any data';
      this.fail("invalid-character", `XML cannot hold ${unicodeName(code)}, found in ${near}. ${remedy}`);
    }
    if (code >= 0x80 && (!this.repertoire || this.repertoire.has(code))) {
      this.length = encodeCharacter(this.reserve(4), this.length, code);
    } else if (context === Context.Markup) {
      const where = `${quote(text)}, where XML has no character references`;
      this.fail("unencodable-character", `${this.repertoire?.name} cannot encode ${unicodeName(code)} in ${where}`);
    } else {
      this.ascii(context === Context.Cdata ? `]]>&#${code};<![CDATA[` : (NAMED[text[index]] ?? `&#${code};`));
    }
    return code > 0xffff ? 2 : 1;
  }
}

/** Puts a character beyond ASCII at `at` as UTF-8, and gives the position after it. */
function encodeCharacter(bytes: Uint8Array, start: number, code: number): number {
  let at = start;
  if (code < 0x800) bytes[at++] = 0xc0 | (code >> 6);
  else {
    if (code < 0x10000) bytes[at++] = 0xe0 | (code >> 12);
    else {
      bytes[at++] = 0xf0 | (code >> 18);
      bytes[at++] = 0x80 | ((code >> 12) & 0x3f);
    }
    bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
  }
  bytes[at++] = 0x80 | (code & 0x3f);
  return at;
}
