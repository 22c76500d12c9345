import type { SyntaxCode } from "../common/codes.ts";
import { quote } from "../common/errors.ts";
import { Byte, concatBytes, encodeUtf8, writeCodePoint } from "./bytes.ts";
import { type Detected, detect, type EncodingHints, HEAD_BYTES, unsupported } from "./detect.ts";
import { resolveEncoding } from "./labels.ts";
import { createTranscoder, INVALID, type Transcoder } from "./transcoders.ts";
import { ByteWindow } from "./window.ts";

/** A piece of input: bytes in any encoding, or text that is already decoded. */
export type Chunk = Uint8Array | string;

/** A larger chunk is worked through in steps of this size, so that its records are not all held at once. */
export const STEP_BYTES = 65_536;

const NO_BYTES: Uint8Array = new Uint8Array(0);

/** UTF-8 for `text`, with an invalid byte for each lone surrogate, where `TextEncoder` would put U+FFFD in silence. */
function encodeStrictly(text: string): Uint8Array {
  const bytes = encodeUtf8(text);
  if (bytes.length === text.length || !/\p{Cs}/u.test(text)) return bytes;
  let at = 0;
  for (const char of text) {
    const code = char.codePointAt(0) as number;
    if ((code & ~0x7ff) === 0xd800) bytes[at++] = Byte.Invalid;
    else at = writeCodePoint(bytes, at, code);
  }
  return bytes.subarray(0, at);
}

/** Feeds a window from chunks in any encoding. UTF-8 is copied as it is, and checked by the scanner. */
export class Input extends ByteWindow {
  /** The encoding in force, by its name from `resolveEncoding`. */
  encoding = "utf-8";
  /** Input bytes moved into the window so far. */
  read = 0;
  /** No more will come into the window. */
  final = false;
  /** Undefined until enough bytes have come to tell. */
  private evidence: Detected["evidence"] | undefined;
  private ended = false;
  private chunk = NO_BYTES;
  private chunkAt = 0;
  /** What is left of a string chunk. A high surrogate at its end waits here for its other half. */
  private text = "";
  private transcoder: Transcoder | undefined;
  /** The value of `read` after the last character that the transcoder finished. */
  private putUpTo = 0;

  constructor(private hints: EncodingHints) {
    super();
  }

  /** Takes the next chunk. It is borrowed until `fill` returns false. */
  push(chunk: Chunk): void {
    if (typeof chunk === "string") {
      if (this.transcoder) throw new TypeError(`Expected more ${this.encoding} bytes, found a string chunk`);
      if (!this.evidence) this.hints = { encoding: "utf-8" };
      else if (this.evidence === "none") this.evidence = "outside";
      this.text += chunk;
    } else {
      this.take(this.text ? concatBytes(encodeStrictly(this.text), chunk) : chunk);
      this.text = "";
    }
  }

  finish(): void {
    this.ended = true;
  }

  /** Appends the next step of input to the window. False when there is nothing new to scan. */
  fill(): boolean {
    if (this.final) return false;
    if (this.text && (!this.evidence || this.chunkAt === this.chunk.length)) this.encodeText();
    if (!this.evidence && !this.start()) return false;
    const step = this.chunk.subarray(this.chunkAt, this.chunkAt + STEP_BYTES);
    if (step.length === 0 && !this.ended) return false;
    this.chunkAt += step.length;
    this.final = step.length === 0;
    this.reserve(this.transcoder ? step.length * 3 + 8 : step.length);
    if (this.transcoder) this.transcode(this.transcoder, step);
    else {
      this.bytes.set(step, this.end);
      this.widths?.fill(1, this.end, this.end + step.length);
      this.end += step.length;
      this.read += step.length;
    }
    this.bytes[this.end] = 0;
    return true;
  }

  /** Applies the encoding of a declaration that ends at `index`, or says why that cannot be done. */
  declare(label: string | undefined, index: number): [SyntaxCode, string] | undefined {
    if (this.evidence === "outside" || (this.evidence === "bytes" && !label)) return;
    const encoding = label ? resolveEncoding(label) : "utf-8";
    if (!encoding) return ["unsupported-encoding", unsupported(label as string)];
    const isWide = encoding.startsWith("utf-16");
    if (this.evidence === "none" && !isWide) {
      if (encoding !== this.encoding) this.switchTo(encoding, index);
    } else if (!this.encoding.startsWith(encoding === "us-ascii" ? "utf-8" : encoding)) {
      const reason = `The declaration says ${quote(label as string)}, but the bytes are ${this.encoding}`;
      return ["encoding-mismatch", `${reason}. Name the real encoding with the encoding option`];
    }
  }

  /** The input after the tag that ends at `index`, as it came, up to the end of the current chunk. */
  rest(index: number): { bytes: Uint8Array; text: string } {
    this.rewind(index);
    return { bytes: new Uint8Array(this.chunk.subarray(this.chunkAt)), text: this.text };
  }

  /** Reads the input again from `index`, which must be in the latest step, in another encoding. */
  private switchTo(encoding: string, index: number): void {
    this.rewind(index);
    this.use(encoding);
  }

  /** Appends one character from the transcoder. */
  private put(code: number): void {
    const widths = this.widths as Uint8Array;
    const width = this.read - this.putUpTo;
    const start = this.end;
    // Only shift sequences with no character between them can be too wide to record, and those are invalid.
    if (code === INVALID || width > 0xff) this.bytes[this.end++] = Byte.Invalid;
    else this.end = writeCodePoint(this.bytes, start, code);
    widths[start] = width;
    for (let at = start + 1; at < this.end; at++) widths[at] = 0;
    this.putUpTo = this.read;
  }

  private rewind(index: number): void {
    const offset = this.offsetAt(index);
    this.chunkAt -= this.read - offset;
    this.read = offset;
    this.end = index;
    this.bytes[index] = 0;
  }

  /** Reads what comes next in `encoding`. */
  protected use(encoding: string): void {
    this.encoding = encoding;
    this.putUpTo = this.read;
    this.transcoder = createTranscoder(encoding, (code) => this.put(code));
    if (this.transcoder) this.widths ??= new Uint8Array(this.bytes.length).fill(1);
  }

  private take(bytes: Uint8Array): void {
    this.chunk = this.chunkAt < this.chunk.length ? concatBytes(this.chunk.subarray(this.chunkAt), bytes) : bytes;
    this.chunkAt = 0;
  }

  private encodeText(): void {
    const { text } = this;
    let length = Math.min(text.length, STEP_BYTES);
    const mayGoOn = length < text.length || !this.ended;
    if (mayGoOn && (text.charCodeAt(length - 1) & 0xfc00) === 0xd800) length--;
    this.take(encodeStrictly(text.slice(0, length)));
    this.text = text.slice(length);
  }

  private start(): boolean {
    if (this.chunk.length < HEAD_BYTES && !this.ended) {
      this.chunk = new Uint8Array(this.chunk);
      return false;
    }
    const { encoding, evidence, mark } = detect(this.chunk, this.hints);
    this.evidence = evidence;
    this.chunkAt = this.read = this.origin.offset = mark;
    this.use(encoding);
    return true;
  }

  private transcode(transcoder: Transcoder, step: Uint8Array): void {
    for (let at = 0; at < step.length; at++) {
      this.read++;
      transcoder.write(step[at]);
    }
    if (this.final && transcoder.pending()) this.put(INVALID);
  }
}
