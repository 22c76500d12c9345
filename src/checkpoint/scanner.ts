import type { Position } from "../common/errors.ts";
import { encodeUtf8 } from "../decode/bytes.ts";
import { decodeUtf8 } from "../decode/strings.ts";
import type { Dtd } from "../dtd/dtd.ts";
import type { ParseOptions } from "../scan/options.ts";
import { startContent } from "../scan/prolog.ts";
import { Scanner } from "../scan/scanner.ts";
import { Phase } from "../scan/state.ts";
import { Flag, Kind } from "../scan/tokens.ts";
import type { Checkpoint, Piece, Prolog } from "./format.ts";
import { ResumableInput } from "./input.ts";
import type { ResumableRun } from "./run.ts";

/** The scanner's knowledge from one place on. The place is counted in UTF-8, like the window's `dropped`. */
interface Note extends Prolog {
  from: number;
  produced: number;
}

/** The strict scanner, able to say what it knew at any place in its latest batch, and to start from a checkpoint. */
export class ResumableScanner extends Scanner {
  /** Set where the input is only a part. It is called once all of that has been scanned and consumed. */
  onStop: (() => void) | undefined;
  private ended = false;
  private stopped = false;
  /** A run is behind the scanner, which may have read on into entities or into the next document. */
  private notes: Note[] = [];
  private dtd: Dtd = this.state.dtd;
  private doctype = "";
  private produced = 0;

  constructor(options: ParseOptions, charset?: string) {
    super(options, charset, new ResumableInput({ encoding: options.encoding, charset }));
  }

  get input(): ResumableInput {
    return this.state.input as ResumableInput;
  }

  /** How many elements are open after the latest batch. */
  get depth(): number {
    return this.state.elements.depth;
  }

  override get done(): boolean {
    return this.stopped || super.done;
  }

  /** Whether the root has begun, and all the bytes that were pushed have been scanned as whole constructs. */
  get isBetweenTags(): boolean {
    const { phase, pos, end } = this.state;
    return pos === end && (phase === Phase.Content || phase === Phase.Epilog);
  }

  override finish(): void {
    this.ended = true;
    if (this.onStop) this.input.flush();
    else super.finish();
  }

  override step(): boolean {
    if (this.notes.length > 1) this.notes = this.notes.slice(-1);
    if (super.step()) return true;
    if (this.ended && !this.done) this.onStop?.();
    this.stopped = this.ended;
    return false;
  }

  /** Scans all that has been pushed for a run that is muted, and so never waits. */
  scanFor(run: ResumableRun<unknown>): void {
    while (this.step()) while (run.consume(this.tokens));
  }

  /** What the scanner knew at an index of its window. Once a root has closed, its document's DTD is of no more use. */
  knownAt(index: number, isOutsideElements: boolean): Prolog & Pick<Checkpoint, "expansion"> {
    const read = this.input.dropped + index;
    let n = this.notes.length - 1;
    while (n > 0 && this.notes[n].from > read) n--;
    const { decoding, standalone, xmlVersion, doctype, produced } = this.notes[n];
    const hasEnded = isOutsideElements && this.state.documents !== "fragment";
    const prolog = hasEnded
      ? { standalone: false, xmlVersion: "1.0", doctype: "" }
      : { standalone, xmlVersion, doctype };
    return { decoding, ...prolog, expansion: [read, produced] };
  }

  /** Scans a checkpoint's DOCTYPE and skeleton for a run. The next byte pushed is then the one at its offset. */
  restore(checkpoint: Checkpoint, run: ResumableRun<unknown>): void {
    const { state, input } = this;
    const { doctype, decoding, expansion } = checkpoint;
    const moveTo = (encoding: Prolog["decoding"], position: Position): void => {
      if (state.pos < state.end) throw new SyntaxError("A piece of the skeleton ends inside its markup");
      input.resume(encoding, position, expansion[0]);
      state.pos = state.end = 0;
    };
    const replay = ([xml, , line = 0, column = 0, offset = 0]: Piece): void => {
      moveTo({ encoding: "utf-8", evidence: "bytes" }, { line, column, offset });
      this.push(encodeUtf8(xml));
      this.scanFor(run);
    };
    state.dtd.standalone = checkpoint.standalone;
    state.dtd.version = checkpoint.xmlVersion;
    if (doctype) replay([doctype, null]);
    startContent(state);
    // A tag in a skeleton may be longer than it was written, with its defaults and entities filled in and escaped anew.
    const { limits, maxWaiting } = state;
    Object.assign(state, { limits: { ...limits, tokenBytes: Infinity }, maxWaiting: Infinity, isReplay: true });
    run.restore(checkpoint, replay);
    Object.assign(state, { limits, maxWaiting, isReplay: false });
    if (state.elements.depth === 0 && state.documents !== "fragment") state.phase = Phase.Epilog;
    moveTo(decoding, { line: checkpoint.line, column: checkpoint.column, offset: checkpoint.offset });
    state.dtd.produced = expansion[1];
    this.sawMarkup = true;
    this.notes = [];
    this.note(0);
  }

  /** Goes on from another place between two tags, at which the same elements are open as here. */
  jumpTo(place: Position & Pick<Checkpoint, "expansion">): void {
    const { state } = this;
    this.input.jumpTo(place, place.expansion[0]);
    state.pos = state.end = 0;
    state.dtd.produced = place.expansion[1];
    this.notes = [];
    this.note(0);
  }

  protected override construct(start: number, alone?: boolean): number {
    const { state, tokens } = this;
    const { phase } = state;
    const first = tokens.length;
    const next = super.construct(start, alone || state.isReplay);
    // An entity can put a carriage return into CDATA, where the skeleton has no way to escape it.
    if (state.isReplay && (tokens.data[first] & Kind.Mask) === Kind.Cdata) tokens.data[first] &= ~Flag.Escaped;
    if (phase === Phase.Content || phase === Phase.Cdata) {
      if (state.dtd.produced !== this.produced) this.note(state.frames[0]?.resume ?? next);
    } else {
      // Even a root's start tag that has not all arrived ends the prolog.
      if (state.dtd !== this.dtd) this.doctype = "";
      this.dtd = state.dtd;
      if (tokens.length > first && tokens.event(first)?.type === "doctype") {
        this.doctype = decodeUtf8(state.bytes, start, next);
      }
      this.note(state.frames[0]?.resume ?? Math.max(next, start));
    }
    return next;
  }

  private note(index: number): void {
    const { input, doctype, notes } = this;
    const { standalone, version: xmlVersion, produced } = this.state.dtd;
    const { encoding, evidence } = input.decoding;
    const from = input.dropped + index;
    if (notes.at(-1)?.from === from) notes.pop();
    notes.push({ from, produced, decoding: { encoding, evidence }, standalone, xmlVersion, doctype });
    this.produced = produced;
  }
}
