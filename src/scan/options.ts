import type { XmlWarning } from "../common/errors.ts";
import type { Limits } from "../common/limits.ts";
import type { Chunk } from "../decode/input.ts";
import type { Tokens } from "./tokens.ts";

/** How to read a document. */
export interface ParseOptions {
  /** Overrides detection, which goes: byte-order mark, the response's charset, the declaration, UTF-8. */
  encoding?: string;
  /**
   * - `"single"`, the default: one document.
   * - `"multiple"`: documents back to back.
   * - `"fragment"`: any content, or a declaration alone.
   * - `"first"`: stop at the root's end tag, and give the bytes after it to `onRest`.
   */
  documents?: "single" | "multiple" | "fragment" | "first";
  /** With `documents: "first"`: receives the bytes after the root. Without it, the source is cancelled there. */
  onRest?: (rest: ReadableStream<Uint8Array>) => unknown;
  /** Extra entities, from name to plain text. */
  entities?: Record<string, string>;
  /** The text of an external DTD. Nothing external is ever loaded. */
  dtd?: string;
  /** `lenient()` or `html()` from `xmlsift/lenient`, in place of the strict parser. */
  parser?: XmlParser;
  limits?: Partial<Limits>;
  /** Adds `line`, `column` and `offset` to each event. */
  positions?: boolean;
  /** Receives each repair made, and hints such as a selector that matched nothing. */
  onWarning?: (warning: XmlWarning) => void;
  /** Receives the bytes read from the source so far, before gzip is unpacked. Strings count as UTF-8. */
  onProgress?: (progress: { bytes: number }) => void;
  /** Aborting cancels the source, and fails the stream with the signal's reason. */
  signal?: AbortSignal;
  /** @internal How much of a large chunk of UTF-8 makes one batch. */
  stepBytes?: number;
}

/** Turns pieces of input into batches of tokens. It is synchronous; the stream adapters drive it. */
export interface Tokenizer<Piece = Chunk> {
  /** The current batch, which is valid until the next `step`. */
  readonly tokens: Tokens;
  /** The tokenizer has made its last batch. */
  readonly done: boolean;
  /** Takes the next piece, and may borrow it until `step` returns false. */
  push(piece: Piece): void;
  /** Says that the input has ended. */
  finish(): void;
  /** Makes the next batch; false when that needs more input. A fault is thrown after the tokens that precede it. */
  step(): boolean;
  /** Says that the consumer wants no more, so that a warning that was waiting for more evidence is given now. */
  abandon?(): void;
  /** With `documents: "first"`, once done: what was pushed after the root. */
  rest?(): { bytes: Uint8Array; text: string };
}

/** The key under which an `XmlParser` keeps its factory. It is the same in every copy of the library. */
export const TOKENIZE: unique symbol = Symbol.for("xmlsift.tokenize");

/** A value for the `parser` option. */
export interface XmlParser {
  readonly [TOKENIZE]: (options: ParseOptions, charset: string | undefined) => Tokenizer;
}
