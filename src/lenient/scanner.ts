import { XmlSyntaxError, type XmlWarning } from "../common/errors.ts";
import { BYTE_CLASS, Byte, ByteClass } from "../decode/bytes.ts";
import { decodeAscii } from "../decode/strings.ts";
import type { ParseOptions } from "../scan/options.ts";
import { Scanner } from "../scan/scanner.ts";
import { Phase, Scan } from "../scan/state.ts";
import { Slot } from "../scan/tokens.ts";
import { LenientInput } from "./input.ts";
import { commentEnd, mendComment, mendInstruction } from "./markup.ts";
import type { LenientOptions } from "./repairer.ts";
import { type Fault, LenientState, TagFault } from "./state.ts";
import { TagReader } from "./tag-reader.ts";
import { mendEndTag, mendMismatch, mendStartTag } from "./tags.ts";
import { addText, mendText, takesText } from "./text.ts";
import { WindowsReferences } from "./windows-references.ts";

/** A stray quote hides a tag's end from the strict search, so an unfinished tag up to this size is always retried. */
const ALWAYS_RETRIED = 1024;

/** The fault of a well-formed start tag that has to be read again for such a reference as &#146; in a value. */
const WINDOWS_REFERENCE = new TagFault("invalid-character", "");

/** A construct that the strict parser has refused, and how far the search for its end has come. */
interface Broken {
  readonly fault: Fault;
  /** The repairs made before the fault. They are reported only for a DOCTYPE, whose earlier declarations stay in force. */
  readonly repairs: XmlWarning[];
  searched: number;
  tag: TagReader | undefined;
}

/**
 * The strict scanner, with a second try at each construct that it refuses. Well-formed input stays in the strict
 * code, but for references that mean windows-1252.
 */
export class LenientScanner extends Scanner {
  declare protected readonly state: LenientState;
  /** The construct at `pos`, while it waits for its end. */
  private broken: Broken | undefined;
  /** Text outside the root is being skipped, and has been reported. */
  private inJunk = false;
  /** Nothing but white space and junk has been read. */
  private first = true;
  /** How far into the input a "<" that proved to be text was followed. No byte is followed twice. */
  private followed = 0;
  private readonly windowsReferences = new WindowsReferences();

  constructor(options: ParseOptions, charset: string | undefined, own?: LenientOptions) {
    // The sender of a document that others may follow can be waiting for its answer.
    const mayLookAhead = options.documents !== "first" && options.documents !== "multiple";
    const input = new LenientInput({ encoding: options.encoding, charset }, mayLookAhead);
    super(options, charset, input, new LenientState(input, options, own));
  }

  protected override worthTrying(): boolean {
    return this.broken !== undefined || this.state.end <= ALWAYS_RETRIED || super.worthTrying();
  }

  protected override construct(start: number): number {
    const s = this.state;
    const inEntity = s.frames.length > 0;
    const next = inEntity ? super.construct(start) : this.read(start);
    if (next === Scan.Incomplete) s.repairs.length = 0;
    else if (s.repairs.length > 0) s.report();
    return next;
  }

  private read(start: number): number {
    const s = this.state;
    const isMarkup = s.bytes[start] === Byte.Lt && s.phase !== Phase.Cdata;
    let next: number | undefined;
    if (!isMarkup) next = this.inJunk ? this.skipJunk(start) : takesText(s) ? mendText(s, start) : undefined;
    else if (s.bytes[start + 1] === Byte.Slash && !this.broken) next = mendMismatch(s, start);
    if (next === undefined && !this.broken) next = this.strictly(start);
    if (next !== undefined) {
      if (isMarkup && next !== Scan.Incomplete) this.inJunk = this.first = false;
    } else next = this.mend(start, this.broken as Broken);
    return next;
  }

  /** Reads a construct by the strict rules. At a fault that can be mended, it undoes its work and sets `broken`. */
  private strictly(start: number): number | undefined {
    const s = this.state;
    const { phase, dtdClosed } = s;
    const { produced } = s.dtd;
    const { length } = s.tokens;
    try {
      const next = this.tryConstruct(start);
      if (next !== Scan.Incomplete) return next;
    } catch (error) {
      s.isTrying = false;
      s.refusal = this.mendableFault(error);
    }
    if (s.refusal) {
      this.broken = { fault: s.refusal, repairs: s.repairs.splice(0), searched: 0, tag: undefined };
      s.refusal = undefined;
      s.tokens.length = length;
      s.dtd.active.length = 0;
      s.blame = -1;
      s.tokenEnd.reset();
      // Leaving an element takes back the namespaces that its tag had declared.
      s.elements.push(0);
      s.elements.pop();
    }
    s.phase = phase;
    s.dtdClosed = dtdClosed;
    s.dtd.produced = produced;
    return this.broken ? undefined : Scan.Incomplete;
  }

  /** Runs the strict parser, and keeps it from reading past a reference that means windows-1252. */
  private tryConstruct(start: number): number {
    const s = this.state;
    const { bytes, tokens, elements } = s;
    const isMarkup = bytes[start] === Byte.Lt;
    const second = bytes[start + 1];
    const hasNoReferences = s.phase === Phase.Cdata || (isMarkup && (second === Byte.Bang || second === Byte.Question));
    if (hasNoReferences) return super.construct(start, true);
    const reference = this.windowsReferences.next(s.input, start);
    const { depth } = elements;
    s.isTrying = true;
    const next = super.construct(start, reference < s.end);
    s.isTrying = false;
    if (next <= reference) return next;
    if (isMarkup) {
      if (elements.depth > depth) elements.pop();
      s.refusal = WINDOWS_REFERENCE;
      return Scan.Incomplete;
    }
    tokens.data[tokens.length - Slot.Size + Slot.End] = reference;
    return reference;
  }

  /** What the strict parser has thrown, as a fault to mend. Anything else is thrown on. */
  private mendableFault(error: unknown): Fault {
    if (error instanceof TagFault) return error;
    if (!(error instanceof XmlSyntaxError && this.state.mendable(error.code))) throw error;
    const { code, reason, line, column, offset, path } = error;
    return { code, reason, place: { line, column, offset, path } };
  }

  private mend(start: number, broken: Broken): number {
    const s = this.state;
    const { length } = s.tokens;
    let next = s.bytes[start] === Byte.Lt ? this.mendMarkup(start, broken) : undefined;
    if (next === Scan.Incomplete) return next;
    if (next === undefined) next = this.notMarkup(start, broken.fault);
    else this.inJunk = false;
    if (s.tokens.length > length) this.first = false;
    if (s.phase === Phase.Start) s.phase = Phase.Prolog;
    this.broken = undefined;
    this.sawMarkup = true;
    s.tokenEnd.reset();
    return next;
  }

  /** Returns the index after the markup at `start`, or undefined if its "<" starts none. */
  private mendMarkup(start: number, broken: Broken): number | undefined {
    const s = this.state;
    const { bytes, tokenEnd } = s;
    const { fault } = broken;
    const second = bytes[start + 1];
    // What has no end within the limit stays unfinished, and the scanner reports that.
    const end = Math.min(s.end, start + s.maxWaiting);
    let next: number;
    if (second === Byte.Question) {
      next = tokenEnd.instruction(bytes, start, end);
      mendInstruction(s, next, this.first, fault);
    } else if (second === Byte.Slash) {
      next = tokenEnd.tag(bytes, start, end);
      if (next < 0) return Scan.Incomplete;
      if (bytes[next - 1] === Byte.Lt) next--;
      if (!mendEndTag(s, start, next, fault)) return undefined;
    } else if (fault.code === "invalid-comment") {
      next = commentEnd(bytes, start + (broken.searched || "<!----".length), end);
      broken.searched = end - start;
      if (next < 0) return Scan.Incomplete;
      if (next - start > s.limits.tokenBytes) s.tooLong();
      mendComment(s, next, fault);
    } else if (second === Byte.Bang && decodeAscii(bytes, start, start + "<!DOCTYPE".length) === "<!DOCTYPE") {
      next = tokenEnd.doctype(bytes, start, end);
      s.repairs.push(...broken.repairs);
      s.repairFault(fault, "The DOCTYPE was dropped from there on");
    } else return this.mendTag(start, end, broken);
    return next;
  }

  private mendTag(start: number, end: number, broken: Broken): number | undefined {
    const s = this.state;
    const offset = s.input.dropped + start;
    if (!(BYTE_CLASS[s.bytes[start + 1]] & ByteClass.Name)) return undefined;
    if (offset < this.followed && broken.fault !== WINDOWS_REFERENCE) return undefined;
    broken.tag ??= new TagReader(s.maxAttributes);
    const { tag } = broken;
    tag.read(s.bytes.subarray(start, end));
    if (tag.isTag === undefined) return Scan.Incomplete;
    if (tag.isTag && mendStartTag(s, start, tag, broken.fault)) return start + tag.length;
    this.followed = offset + tag.length - 1;
    return undefined;
  }

  /** Passes over one byte: as text where text may stand, and elsewhere as the start of junk. */
  private notMarkup(start: number, fault: Fault): number {
    const s = this.state;
    s.repairs.length = 0;
    if (takesText(s)) {
      if (s.bytes[start] !== Byte.Lt) s.repairFault(fault, "It was kept as text");
      else s.repair(fault.code, 'Found a "<" that starts no markup. It was kept as text', start);
      return addText(s, start, { text: String.fromCharCode(s.bytes[start]), next: start + 1 });
    }
    if (!this.inJunk) s.repairFault(fault, "All up to the next markup was dropped");
    this.inJunk = true;
    return start + 1;
  }

  private skipJunk(start: number): number {
    const { bytes, end } = this.state;
    let at = start;
    while (at < end && bytes[at] !== Byte.Lt) at++;
    return at;
  }
}
