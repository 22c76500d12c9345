import type { SyntaxCode } from "../common/codes.ts";
import { clip, type Place, quote, XmlLimitError, XmlSyntaxError } from "../common/errors.ts";
import { isChar } from "../common/grammar.ts";
import { type Limits, resolveLimits } from "../common/limits.ts";
import { objectArray } from "../common/objects.ts";
import { Byte, sequenceLength, wideCharLength } from "../decode/bytes.ts";
import type { Input } from "../decode/input.ts";
import type { Listener } from "../decode/label-check.ts";
import { Reference } from "../decode/references.ts";
import { decodeEscaped, decodeUtf8 } from "../decode/strings.ts";
import { Dtd, type EntityHost } from "../dtd/dtd.ts";
import { OpenElements } from "./elements.ts";
import type { ParseOptions } from "./options.ts";
import { TokenEnd } from "./token-end.ts";
import { MAX_ATTRIBUTES, Tokens } from "./tokens.ts";

/** Returned in place of the index after a construct, when the bytes at hand do not hold all of it. */
export const enum Scan {
  Incomplete = -1,
}

/** Where in a document the scanner is. */
export const enum Phase {
  /** Nothing has been read, so a declaration may come. */
  Start,
  Prolog,
  Content,
  /** Inside a CDATA section, which is passed on in parts. */
  Cdata,
  Epilog,
  Done,
}

/** The text that an entity reference interrupted. */
export interface Frame {
  readonly bytes: Uint8Array;
  /** The reference's bytes. */
  readonly start: number;
  readonly resume: number;
  readonly end: number;
  /** The entity must close just the elements that it opens. */
  readonly depth: number;
}

/** Faults that `lenient()` does not mend. */
const BEYOND_REPAIR = /^(empty-input|unexpected-end|invalid-entity)$/;
const DOCUMENTS = ["single", "multiple", "fragment", "first"];

/** All that the scanner knows between two constructs, and the making of its errors. */
export class ScanState implements EntityHost, Listener {
  /** The text being scanned: the input's window, or an entity's. `bytes[end]` is NUL. */
  bytes: Uint8Array;
  end = 0;
  /** Where the construct being read starts. */
  pos = 0;
  /** Where to report a fault that is found in a string made from the bytes; -1 for the construct's start. */
  blame = -1;
  phase = Phase.Start;
  readonly frames: Frame[] = objectArray();
  readonly elements = new OpenElements();
  readonly tokens: Tokens;
  readonly tokenEnd = new TokenEnd();
  limits: Limits;
  readonly maxAttributes: number;
  /** A character or reference that is cut in two must be able to wait for its rest, however low the limit is. */
  maxWaiting: number;
  readonly documents: NonNullable<ParseOptions["documents"]>;
  dtd: Dtd;
  /** No DOCTYPE may come any more, and the `dtd` option has been read. */
  dtdClosed = false;
  /** The `dtd` option is being read, so a fault is the caller's and not the document's. */
  inDtdOption = false;
  /** The input has been parsed before, as a checkpoint's skeleton has, so its line ends are not to be normalized again. */
  isReplay = false;
  /** How many start tags have been read. It numbers them for `Name.lastTag`. */
  tagCount = 0;
  /** The bytes of each attribute name in the tag being read, as pairs of start and end. */
  readonly nameRanges: number[] = [];

  constructor(
    readonly input: Input,
    readonly options: ParseOptions,
  ) {
    this.bytes = input.bytes;
    this.tokens = new Tokens(input);
    this.limits = resolveLimits(options.limits);
    this.maxAttributes = Math.min(this.limits.attributes, MAX_ATTRIBUTES);
    this.maxWaiting = Math.max(this.limits.tokenBytes, Reference.MaxLength);
    this.documents = options.documents ?? "single";
    if (!DOCUMENTS.includes(this.documents)) {
      throw new TypeError(`Bad documents option: expected one of ${DOCUMENTS.join(", ")}`);
    }
    if (typeof (options.dtd ?? "") !== "string") throw new TypeError("Bad dtd option: expected the DTD's text");
    this.dtd = new Dtd(this, options.entities);
    if (options.onWarning) input.listener = this;
  }

  nextPlace(): Place {
    return this.place(this.input.end);
  }

  warn(code: SyntaxCode, message: string, place: Place): void {
    this.options.onWarning?.({ code, message, ...place });
  }

  /** No more bytes will come after `end`. */
  get final(): boolean {
    return this.input.final || this.frames.length > 0;
  }

  /** Drops the window's first `count` bytes, and reads on. False when there is nothing new to scan. */
  refill(count: number): boolean {
    const { input } = this;
    input.drop(count);
    this.pos = 0;
    const filled = input.fill();
    this.bytes = input.bytes;
    this.end = input.end;
    return filled;
  }

  inputRead(): number {
    return this.input.dropped + (this.frames[0]?.start ?? this.pos);
  }

  /** The position and path of the index `at`. Inside an entity's text, they are those of the reference to it. */
  place(at: number = this.blame < 0 ? this.pos : this.blame): Place {
    const { line, column, offset } = this.input.locate(this.frames[0]?.start ?? at);
    return { line, column, offset, path: this.elements.path };
  }

  /** Whether `lenient()` mends a fault with this code at the point that has been reached. */
  mendable(code: SyntaxCode): boolean {
    const inEntity = this.dtd.active.length > 0;
    return !BEYOND_REPAIR.test(code) && !this.inDtdOption && (!inEntity || code === "undeclared-entity");
  }

  fail(code: SyntaxCode, reason: string, at?: number): never {
    // Check tokenBytes first, so that an overlong token gives the same error whether it arrives in one chunk or in many.
    if (at !== undefined && at - this.pos >= this.maxWaiting) this.tooLong();
    const entity = this.dtd.active.at(-1);
    if (entity) reason = `In the entity "${clip(entity.name)}": ${reason}`;
    if (this.mendable(code) && !this.options.parser) {
      reason += ". The option parser: lenient(), from xmlsift/lenient, mends this";
    }
    throw new XmlSyntaxError(code, reason, this.place(at));
  }

  tooManyAttributes(): never {
    return this.exceed("attributes", "An element has too many attributes");
  }

  tooDeep(): never {
    return this.exceed("depth", "Elements are nested too deeply");
  }

  exceed(limit: keyof Limits, what: string): never {
    throw new XmlLimitError(limit, this.limits, what, this.place(this.pos));
  }

  tooLong(): never {
    return this.exceed("tokenBytes", "A tag, comment, instruction or DOCTYPE is too long");
  }

  /** Fails on the character at `at`, unless it has not all arrived. */
  unexpected(code: SyntaxCode, expected: string, at: number): Scan.Incomplete {
    const byte = this.bytes[at];
    const length = byte < Byte.NonAscii ? Number(isChar(byte)) : wideCharLength(this.bytes, at);
    if (length === 0) return this.badCharacter(at);
    return this.refuse(code, `Expected ${expected}, found ${quote(decodeEscaped(this.bytes, at, at + length, 0))}`, at);
  }

  /** Fails like `fail`. Under `lenient()` it returns, and so must the caller, since a throw costs more than a repair. */
  refuse(code: SyntaxCode, reason: string, at?: number): Scan.Incomplete {
    return this.fail(code, reason, at);
  }

  /** Lets `lenient()` refuse an attribute value, as written, before reading its references has thrown. */
  refusesValue?(literal: string): boolean;

  /** Fails on bytes that are no XML character, unless they may be the start of one. */
  badCharacter(at: number): Scan.Incomplete {
    const { bytes, input } = this;
    const byte = bytes[at];
    const length = sequenceLength(byte);
    let present = 1;
    while (present < length && (bytes[at + present] & 0xc0) === 0x80) present++;
    if (at >= this.end || (present < length && at + present >= this.end)) return Scan.Incomplete;
    const isNonCharacter = present === 3 && byte === 0xef;
    if (byte < Byte.NonAscii || isNonCharacter) {
      const code = decodeUtf8(bytes, at, at + length).charCodeAt(0);
      const name = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
      this.fail("invalid-character", `The character ${name} is not allowed in XML`, at);
    }
    const found =
      byte === Byte.Invalid ? "an invalid sequence" : `the invalid byte 0x${byte.toString(16).toUpperCase()}`;
    const reason = `Expected ${input.encoding} text, found ${found}. Name the real encoding with the encoding option`;
    return this.fail("invalid-bytes", reason, at);
  }

  /** The string for a range that no scanning loop has checked. The range must end before an ASCII byte, or with one. */
  checkedText(start: number, end: number): string {
    const { bytes } = this;
    for (let at = start; at < end; ) {
      const byte = bytes[at];
      const length = byte >= Byte.NonAscii ? wideCharLength(bytes, at) : byte >= Byte.Space || isChar(byte) ? 1 : 0;
      if (length === 0) this.badCharacter(at);
      at += length || 1;
    }
    return decodeEscaped(bytes, start, end, 0);
  }
}
