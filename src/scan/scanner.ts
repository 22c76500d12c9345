import { clip } from "../common/errors.ts";
import { MIB } from "../common/limits.ts";
import { Byte, ByteClass, skip } from "../decode/bytes.ts";
import { type Chunk, Input } from "../decode/input.ts";
import { adoptTokens, leaveEntity, reference } from "./entities.ts";
import { FastPath } from "./fast-path.ts";
import { markup } from "./markup.ts";
import { type ParseOptions, TOKENIZE, type Tokenizer, type XmlParser } from "./options.ts";
import { AFTER_ROOT, startContent } from "./prolog.ts";
import { Phase, Scan, ScanState } from "./state.ts";
import { endTag, startTag } from "./tags.ts";
import { cData, charData } from "./text.ts";
import { Kind, Slot, type Tokens } from "./tokens.ts";

/** Entities can make any number of tokens from a few bytes, so a batch ends after this many integers. */
const BATCH_LENGTH = 65_536 * Slot.Size;

/** Reads the construct at `start` inside an element, and returns the index after it. */
function content(s: ScanState, start: number): number {
  const { bytes } = s;
  if (bytes[start] !== Byte.Lt) {
    const next = charData(s, start);
    return next === start ? reference(s, start) : next;
  }
  const second = bytes[start + 1];
  if (second === Byte.Slash) return endTag(s, start);
  return second === Byte.Bang || second === Byte.Question ? markup(s, start) : startTag(s, start);
}

/** Reads the construct at `start` before or after the root: https://www.w3.org/TR/xml/#NT-Misc */
function misc(s: ScanState, start: number): number {
  const { bytes, documents } = s;
  const second = bytes[start + 1];
  let next = skip(bytes, start, ByteClass.Space);
  const isFragment = documents === "fragment";
  if (bytes[start] === Byte.Lt) {
    if (start + (second === Byte.Bang ? 2 : 1) >= s.end) return Scan.Incomplete;
    const isCdata = second === Byte.Bang && bytes[start + 2] === Byte.OpenBracket;
    const isMarkup = second === Byte.Bang || second === Byte.Question || second === Byte.Slash;
    if (!isMarkup || (isCdata && isFragment)) startContent(s);
    next = content(s, start);
  } else if (isFragment) {
    // White space may be the start of text, or may stand before a DOCTYPE.
    if (next === start) startContent(s);
    else if (next < s.end && bytes[next] !== Byte.Lt) startContent(s);
    next = content(s, start);
  } else if (next > start) {
    if (documents === "multiple") return next;
  } else if (documents === "multiple" && bytes[start] === 0xef && second === 0xbb && bytes[start + 2] === 0xbf) {
    return start + 3;
  } else {
    const advice = s.phase === Phase.Epilog ? `the end after the root element (${AFTER_ROOT})` : '"<"';
    return s.unexpected("outside-root", advice, start);
  }
  if (s.phase === Phase.Start && next !== Scan.Incomplete) s.phase = Phase.Prolog;
  return next;
}

/** The strict parser: bytes in, batches of tokens out, resumable at any byte. */
export class Scanner implements Tokenizer {
  readonly tokens: Tokens;
  protected readonly state: ScanState;
  /** The bytes that the unfinished token at `pos` had when it was last tried; 0 when there is none. */
  private tried = 0;
  /** The last batch was full, so the window holds more to scan. */
  private paused = false;
  /** Where the tokens of the construct being read begin. They are taken back if it proves unfinished or at fault. */
  private committed = 0;
  /** Something other than white space has been read. */
  protected sawMarkup = false;
  private readonly fastPath = new FastPath();
  private fault: { error: unknown } | undefined;

  constructor(
    options: ParseOptions,
    charset?: string,
    input: Input = new Input({ encoding: options.encoding, charset }),
    state: ScanState = new ScanState(input, options),
  ) {
    this.state = state;
    input.utf8Step = options.stepBytes ?? input.utf8Step;
    this.tokens = this.state.tokens;
  }

  get done(): boolean {
    return this.state.phase === Phase.Done;
  }

  push(chunk: Chunk): void {
    this.state.input.push(chunk);
  }

  finish(): void {
    this.state.input.finish();
  }

  abandon(): void {
    this.state.input.concludeCheck();
  }

  rest(): { bytes: Uint8Array; text: string } {
    return this.state.input.rest(this.state.pos);
  }

  step(): boolean {
    if (this.fault) throw this.fault.error;
    const { state: s, tokens } = this;
    if (this.done || (!this.paused && !this.refill())) return false;
    s.elements.startBatch(tokens);
    this.committed = 0;
    try {
      if (this.worthTrying()) this.scan();
      if (s.input.final && !this.paused && !this.done) this.endOfInput();
      if (this.done) s.input.concludeCheck();
    } catch (error) {
      this.fault = { error };
      s.input.concludeCheck();
      tokens.length = this.committed;
      if (s.bytes[s.pos] === Byte.Lt && s.phase !== Phase.Cdata) tokens.add(Kind.Break, 0, 0, 0);
    }
    this.sawMarkup ||= tokens.length > 0;
    return true;
  }

  /** Reads the construct at `start`, or unless `alone` as many as the kernel takes, and returns the index after. */
  protected construct(start: number, alone = false): number {
    const s = this.state;
    const { phase } = s;
    if (phase !== Phase.Content && phase !== Phase.Cdata) return misc(s, start);
    const next = s.frames.length === 0 && !alone ? this.fastPath.scan(s) : start;
    if (next > start) return next;
    return phase === Phase.Content ? content(s, start) : cData(s, start);
  }

  private refill(): boolean {
    this.fastPath.unload();
    return this.state.refill(this.state.pos);
  }

  /** An unfinished tag is read again only when its end has come or it has doubled, which keeps the cost linear. */
  protected worthTrying(): boolean {
    const { bytes, end, final, tokenEnd, maxWaiting } = this.state;
    if (end >= 2 * this.tried || final || end > maxWaiting) return true;
    const isTag = bytes[0] === Byte.Lt && this.tried > 1 && bytes[1] !== Byte.Bang && bytes[1] !== Byte.Question;
    return !isTag || tokenEnd.tag(bytes, 0, end) >= 0;
  }

  private scan(): void {
    const { state: s, tokens } = this;
    const budget = s.dtd.produced + MIB;
    this.paused = false;
    while (s.phase !== Phase.Done) {
      this.committed = tokens.length;
      if (tokens.length >= BATCH_LENGTH || s.dtd.produced > budget) {
        this.paused = true;
        return;
      }
      const { bytes } = s;
      const inEntity = s.frames.length > 0;
      const next = s.pos < s.end ? this.construct(s.pos) : Scan.Incomplete;
      if (next === Scan.Incomplete) {
        tokens.length = this.committed;
        if (!inEntity) break;
        leaveEntity(s);
        continue;
      }
      if (inEntity) adoptTokens(s, this.committed, bytes);
      s.pos = next;
      if (this.tried > 0) {
        this.tried = 0;
        s.tokenEnd.reset();
      }
    }
    if (s.phase === Phase.Done) return;
    this.tried = s.end - s.pos;
    if (this.tried > s.maxWaiting) s.tooLong();
  }

  private endOfInput(): void {
    const s = this.state;
    const { phase, elements, documents } = s;
    const unfinished = s.pos < s.end || phase === Phase.Cdata;
    const ended = (expected: string): never =>
      s.fail("unexpected-end", `Expected ${expected}, found the end of the input. It may have been cut off`, s.end);
    if (elements.depth > 0) ended(`</${clip(elements.top.name)}>`);
    if (unfinished) ended("the rest of the markup or character");
    const empty = !this.sawMarkup && this.tokens.length === 0;
    if (phase !== Phase.Epilog && documents !== "fragment" && !(documents === "multiple" && empty)) {
      if (empty) s.fail("empty-input", "The input is empty: expected a root element");
      ended("a root element");
    }
    s.phase = Phase.Done;
  }
}

/** The `parser` option of a reader that takes no other parser. Its errors do not recommend `lenient()`. */
export const STRICT_ONLY: XmlParser = { [TOKENIZE]: (options, charset) => new Scanner(options, charset) };
