import { isThenable } from "../common/objects.ts";
import { encodeUtf8 } from "../decode/bytes.ts";
import { type Chunk, type Input, STEP_BYTES } from "../decode/input.ts";
import type { Tokenizer } from "../scan/options.ts";
import { STRICT_ONLY } from "../scan/scanner.ts";
import { furthestToken, Slot } from "../scan/tokens.ts";
import { createTokenizer } from "../stream/drive.ts";
import type { Feed, Read } from "../stream/feed.ts";
import type { Producer } from "../write/producer.ts";
import { Documents } from "./documents.ts";
import { Follower } from "./follower.ts";
import { Handlers } from "./handlers.ts";
import type { EditOptions } from "./options.ts";
import type { Rule } from "./rules.ts";
import { Splicer } from "./splicer.ts";

/**
 * One edit of one input. Each step of input goes both to the scanner and onto a tape. The scanner's tokens say where
 * the rules apply, and all else is copied from the tape, never having been made into events or strings.
 */
export class Editor implements Producer {
  private readonly scanner: Tokenizer;
  private readonly input: Input;
  private readonly splicer: Splicer;
  private readonly documents: Documents;
  private readonly handlers: Handlers;
  private readonly follower: Follower;
  /** What is left of the latest chunk. */
  private rest: Chunk = "";
  /** The first half of a surrogate pair that a string ended with. The scanner has it, and the tape not yet. */
  private half = "";
  private inBatch = false;
  /** A handler may abort the stream, in the middle of a batch. */
  private stopped = false;

  constructor(
    private readonly feed: Feed<Chunk>,
    rules: Rule[],
    options: EditOptions,
  ) {
    const { selfClosing, escapeNewlines, invalidCharacters, documents } = options;
    this.scanner = createTokenizer({ ...options, parser: STRICT_ONLY });
    const { tokens } = this.scanner;
    this.input = tokens.source as Input;
    this.splicer = new Splicer({ selfClosing, escapeNewlines, invalidCharacters }, documents);
    this.documents = new Documents(this.splicer.tape, options);
    this.handlers = new Handlers(rules, options);
    this.follower = new Follower(tokens, this.handlers, this.splicer, this.documents, options);
  }

  run(): boolean | PromiseLike<unknown> {
    const { scanner, splicer, follower } = this;
    while (!this.inBatch) {
      if (scanner.step()) this.startBatch();
      else if (scanner.done) return this.end();
      else if (this.rest.length > 0) this.step();
      else {
        // White space between documents has no tokens.
        follower.settle(Math.max(splicer.settled, this.input.offsetAt(0)));
        const read = this.feed.read();
        if (isThenable(read)) return read.then((settled) => this.receive(settled));
        this.receive(read);
      }
    }
    while (!this.stopped) {
      const spliced = splicer.run();
      if (spliced !== true) return spliced;
      const followed = follower.run();
      if (followed === true) return this.endBatch();
      if (followed !== false) return followed;
    }
    return true;
  }

  take(): Uint8Array {
    this.splicer.flush();
    return this.splicer.tape.take();
  }

  stop(reason: unknown): void {
    this.stopped = true;
    this.feed.cancel(reason);
    this.splicer.cancel(reason);
  }

  private receive({ done, value }: Read<Chunk>): void {
    if (done) this.scanner.finish();
    else this.rest = value;
  }

  /** Takes a step of the chunk, so that a huge one is not copied whole. */
  private step(): void {
    const { rest, scanner } = this;
    const { tape } = this.splicer;
    if (typeof rest === "string") {
      const text = rest.slice(0, STEP_BYTES);
      const joined = this.half + text;
      this.half = /[\uD800-\uDBFF]/.test(text.slice(-1)) ? text.slice(-1) : "";
      this.documents.decoded = true;
      this.rest = rest.slice(STEP_BYTES);
      scanner.push(text);
      tape.addInput(encodeUtf8(this.half ? joined.slice(0, -1) : joined));
    } else {
      const bytes = rest.subarray(0, STEP_BYTES);
      this.rest = rest.subarray(STEP_BYTES);
      scanner.push(bytes);
      tape.addInput(bytes);
    }
  }

  private startBatch(): void {
    this.inBatch = true;
    this.documents.detect();
    this.follower.startBatch();
  }

  private endBatch(): false {
    const { follower, input } = this;
    const { tokens } = this.scanner;
    this.inBatch = false;
    const last = furthestToken(tokens);
    const offset = input.offsetAt(last < 0 ? 0 : tokens.data[last + Slot.End]);
    follower.settle(offset);
    follower.checkSize(offset);
    return false;
  }

  private end(): true {
    this.splicer.settled = this.splicer.tape.end;
    this.handlers.end();
    return true;
  }
}
