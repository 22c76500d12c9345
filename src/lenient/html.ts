import { Byte } from "../decode/bytes.ts";
import type { Chunk } from "../decode/input.ts";
import type { ParseOptions, Tokenizer } from "../scan/options.ts";
import type { Tokens } from "../scan/tokens.ts";
import { mendByte, mendRange } from "./characters.ts";
import { HtmlInput, htmlEncoding } from "./html-input.ts";
import { SpanningParser } from "./html-parser.ts";
import { HtmlTokens } from "./html-tokens.ts";
import { LenientState } from "./state.ts";

const PIECE_BYTES = 4096;

/**
 * Gives decoded text to htmlparser2. The text goes in pieces that end after each ">", wherever the chunks were cut,
 * so that no result can depend on the chunks, and so that a `meta` element can change how what follows is decoded.
 */
export class HtmlTokenizer implements Tokenizer {
  readonly tokens: Tokens;
  done = false;
  private readonly input: HtmlInput;
  private readonly state: LenientState;
  private readonly builder: HtmlTokens;
  private readonly parser: SpanningParser;
  /** How many bytes of the next piece are known not to end it. */
  private searched = 0;
  private sawCharset = false;
  private fault: { error: unknown } | undefined;

  constructor(options: ParseOptions, charset: string | undefined) {
    if (options.documents === "first")
      throw new TypeError('html() reads to the end, and cannot take documents: "first"');
    this.input = new HtmlInput({ encoding: options.encoding, charset: charset && htmlEncoding(charset) });
    this.input.isInHead = () => /\/(head|title)(\/|$)/.test(this.state.elements.path);
    this.state = new LenientState(this.input, options);
    this.tokens = this.state.tokens;
    this.builder = new HtmlTokens(this.state);
    this.parser = new SpanningParser(this.builder, this.builder);
  }

  push(chunk: Chunk): void {
    this.state.input.push(chunk);
  }

  finish(): void {
    this.state.input.finish();
  }

  step(): boolean {
    if (this.fault) throw this.fault.error;
    if (this.done || !this.refill()) return false;
    const { state: s, builder } = this;
    s.elements.startBatch(this.tokens);
    try {
      for (let end = this.pieceEnd(); end > builder.given; end = this.pieceEnd()) this.parsePiece(end);
      if (s.input.final) this.end();
    } catch (error) {
      this.fault = { error };
    }
    return true;
  }

  private refill(): boolean {
    const { builder } = this;
    const read = builder.index;
    builder.given -= read;
    builder.index = 0;
    return this.state.refill(read);
  }

  /** The end of the next piece, or its start if it has not all come. */
  private pieceEnd(): number {
    const { bytes, end, final } = this.state;
    const { given, index } = this.builder;
    const most = given + PIECE_BYTES;
    // The parser's time for one construct grows with the square of its pieces, so a long one gets no short pieces.
    const least = given - index > PIECE_BYTES ? PIECE_BYTES / 2 : 0;
    let at = given + Math.max(this.searched, least);
    while (at < end && at < most && bytes[at] !== Byte.Gt) at++;
    this.searched = at < end ? 0 : at - given;
    if (at >= end) return final ? end : given;
    if (at < most) return at + 1;
    for (let back = 0; back < 4; back++) if ((bytes[at - back] & 0xc0) !== 0x80) return at - back;
    return at;
  }

  private parsePiece(end: number): void {
    const { state: s, builder } = this;
    const text = mendRange(s, builder.given, end, mendByte);
    s.report();
    builder.given = end;
    this.parser.write(text);
    s.pos = builder.index;
    if (end - builder.index > s.maxWaiting) s.tooLong();
    // A piece that ends with ">" was parsed as soon as it had come, so the input after it can still be read again.
    if (builder.charset && !this.sawCharset && s.bytes[end - 1] === Byte.Gt) this.declare(builder.charset, end);
  }

  /** Applies the first `meta` element's charset. Like a declaration, it gives way to a byte-order mark, a charset and the option. */
  private declare(label: string, index: number): void {
    const { state: s } = this;
    this.sawCharset = true;
    this.input.awaitsMeta = false;
    const fault = this.input.appliedMeta ? undefined : s.input.declare(htmlEncoding(label), index, "The meta element");
    s.end = s.input.end;
    if (fault) s.repair(fault[0], `${fault[1]}. The input is read as ${s.input.encoding}`, index);
    s.report();
  }

  private end(): void {
    const { state: s } = this;
    if (s.input.dropped + s.end === 0 && s.documents === "single") s.fail("empty-input", "The input is empty");
    this.builder.ended = true;
    this.parser.end();
    this.builder.closeAll();
    this.done = true;
  }
}
