import type { SyntaxCode } from "../common/codes.ts";
import { quote } from "../common/errors.ts";
import { Byte, concatBytes, encodeStrictly } from "./bytes.ts";
import {
  canDetect,
  type Detected,
  detect,
  type EncodingHints,
  refuseLabel,
  unsupported,
  widthMismatch,
} from "./detect.ts";
import { type Check, type Label, LabelCheck, type Listener } from "./label-check.ts";
import { resolveEncoding } from "./labels.ts";
import { Offsets } from "./offsets.ts";
import { Transcoder } from "./transcoder.ts";
import { ByteWindow } from "./window.ts";

/** A piece of input: bytes in any encoding, or text that is already decoded. */
export type Chunk = Uint8Array | string;

/** A larger chunk is worked through in steps of this size, so that its records are not all held at once. */
export const STEP_BYTES = 65_536;

/** Fills a window from chunks in any encoding. UTF-8 is copied as it is, and checked by the scanner. */
export class Input extends ByteWindow {
  /** The encoding in force, by its name from `resolveEncoding`. */
  encoding = "utf-8";
  /** The step for UTF-8, which does not grow in the window. */
  utf8Step: number = STEP_BYTES;
  /** Input bytes moved into the window so far. */
  read = 0;
  /** No more will come into the window. */
  final = false;
  /** Receives warnings about the label. Without a listener, the strict parser does not check the label. */
  listener: Listener | undefined;
  /** What settled the encoding. It is undefined until enough bytes have come to tell. */
  protected evidence: Detected["evidence"] | undefined;
  protected check: Check | undefined;
  /** The encoding of the response's charset, while it is in force and no declaration has contradicted it. */
  protected charset: string | undefined;
  private ended = false;
  protected chunk: Uint8Array = new Uint8Array(0);
  protected chunkAt = 0;
  /** What is left of a string chunk. A high surrogate at its end waits here for its other half. */
  private text = "";
  private transcoder: Transcoder | undefined;

  constructor(protected hints: EncodingHints) {
    super();
  }

  /** Whether all that is still to scan is known to be well-formed UTF-8, with no U+FFFE or U+FFFF. */
  get isSoundUtf8(): boolean {
    return this.transcoder?.isSound === true;
  }

  /** Takes the next chunk. It is borrowed until `fill` returns false. */
  push(chunk: Chunk): void {
    if (typeof chunk === "string") {
      if (this.transcoder) throw new TypeError(`Expected more ${this.encoding} bytes, found a string chunk`);
      if (!this.evidence) this.hints = { encoding: "utf-8" };
      else if (this.evidence === "none") this.evidence = "outside";
      this.check = this.charset = undefined;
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
    if (!this.evidence && !this.start()) return this.wait();
    const ahead = this.chunk.subarray(this.chunkAt);
    if (ahead.length === 0 && !this.ended) return false;
    const most = this.transcoder ? STEP_BYTES : this.utf8Step;
    const length = this.check && ahead.length > 0 ? this.check.admit(ahead, most, this.hasAll) : most;
    if (length === 0) return this.wait();
    this.append(ahead.subarray(0, length));
    return true;
  }

  /** Applies the encoding of a declaration that ends at `index`, or says why that cannot be done. */
  declare(
    label: string | undefined,
    index: number,
    origin: Label["origin"] = "The declaration",
  ): [SyntaxCode, string] | undefined {
    const encoding = label ? resolveEncoding(label) : "utf-8";
    if (this.evidence === "outside" && label && encoding) this.compareWithCharset(encoding, index);
    if (this.evidence === "outside" || (this.evidence === "bytes" && !label)) return;
    if (!encoding) return ["unsupported-encoding", unsupported(label as string)];
    const isWide = encoding.startsWith("utf-16");
    if (this.evidence === "none" && !isWide) {
      if (encoding === this.encoding) return;
      this.rewind(index);
      this.adopt({ encoding, origin });
    } else if (!this.encoding.startsWith(encoding === "us-ascii" ? "utf-8" : encoding)) {
      const reason = `The declaration says ${quote(label as string)}, but the bytes are ${this.encoding}`;
      return ["encoding-mismatch", `${reason}. Name the real encoding with the encoding option`];
    }
  }

  /** Gives any warning about the label that was waiting for more evidence. */
  concludeCheck(): void {
    this.check?.conclude();
  }

  /** The input after the tag that ends at `index`, as it came, up to the end of the current chunk. */
  rest(index: number): { bytes: Uint8Array; text: string } {
    this.rewind(index);
    return { bytes: new Uint8Array(this.chunk.subarray(this.chunkAt)), text: this.text };
  }

  /** Whether the label's check must make do with the bytes at hand, and not wait for more. */
  protected get hasAll(): boolean {
    return this.ended;
  }

  protected detect(head: Uint8Array, hints: EncodingHints): Detected {
    const labelled = detect(head, hints);
    const reason = widthMismatch(head, labelled);
    // A fragment in UTF-16 may start with any text, which its bytes do not give away.
    if (reason && (head[0] === Byte.Lt || !labelled.encoding.startsWith("utf-16"))) refuseLabel(reason);
    return labelled;
  }

  /** Reads what comes next in `encoding`. */
  protected use(encoding: string): void {
    this.encoding = encoding;
    this.transcoder = undefined;
    if (encoding !== "utf-8") {
      this.offsets ??= new Offsets(this.offsetAt(0), this.read);
      this.transcoder = new Transcoder(encoding, this, this.offsets);
    }
    this.offsets?.restart(this.bytes, this.end, this.read, this.transcoder?.widths);
  }

  /** Reads what comes next by a label that may be wrong. */
  protected adopt(label: Label): void {
    const { listener } = this;
    const isDoubtful = label.declared || !label.encoding.startsWith("utf-");
    this.concludeCheck();
    this.check = listener && isDoubtful ? new LabelCheck(label, listener) : undefined;
    this.use(label.encoding);
  }

  /** The response's charset stays in force, but a declaration that could give other text puts it in doubt. */
  private compareWithCharset(declared: string, index: number): void {
    const { charset } = this;
    const agrees = declared === charset || (declared === "iso-8859-1" && charset === "windows-1252");
    if (!charset || agrees || /^(us-ascii|utf-16)/.test(declared) || charset.startsWith("utf-16")) return;
    this.charset = undefined;
    this.rewind(index);
    this.adopt({ encoding: charset, origin: "The response's charset", declared });
  }

  /** Takes back the window from `index`, which must be in the latest step, so that its input is read again. */
  private rewind(index: number): void {
    const offset = this.offsetAt(index);
    this.chunkAt -= this.read - offset;
    this.read = offset;
    this.truncate(index);
    if (this.offsets) this.offsets.end = offset;
  }

  private append(step: Uint8Array): void {
    const { transcoder } = this;
    this.chunkAt += step.length;
    this.read += step.length;
    this.final = step.length === 0;
    this.reserve(transcoder ? step.length * 3 + 16 : step.length);
    if (!transcoder) {
      this.bytes.set(step, this.end);
      this.end += step.length;
      if (this.offsets) this.offsets.end = this.read;
    } else if (this.final) transcoder.finish(this.read);
    else transcoder.write(step, this.read);
    this.bytes[this.end] = 0;
  }

  /** Copies what is left of the chunk, which is only borrowed, until more has come. */
  private wait(): false {
    this.chunk = new Uint8Array(this.chunk.subarray(this.chunkAt));
    this.chunkAt = 0;
    return false;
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
    if (!this.ended && !canDetect(this.chunk)) return false;
    const { encoding, evidence, mark, isCharset } = this.detect(this.chunk, this.hints);
    this.evidence = evidence;
    this.chunkAt = this.read = this.origin.offset = mark;
    this.charset = isCharset ? encoding : undefined;
    if (isCharset) this.adopt({ encoding, origin: "The response's charset" });
    else this.use(encoding);
    return true;
  }
}
