import { ByteBuffer } from "./buffer.ts";

/** How much of an element is held back to see whether it has text. */
const LOOKAHEAD = 65_536;
const NONE = -1;

/** An open element, or the top of the output. */
interface Level {
  /** The position of its first gap, or NONE while it has no child. */
  start: number;
  /** Whether white space came before its first child, which shows that its white space is layout. */
  spaced: boolean;
}

/**
 * Indentation. The serializer writes everything as it is given, and this notes the gaps between tags. A gap becomes a
 * line break as it is taken, unless text has since shown that it lies in mixed content. All decisions depend on
 * positions in the output only, so the result is the same however it is cut into chunks.
 */
export class Layout {
  private readonly source: ByteBuffer;
  private readonly result = new ByteBuffer();
  private readonly unit: string;
  private readonly newline: string;
  private readonly levels: Level[] = [{ start: NONE, spaced: false }];
  /** The start, end and depth of each gap that has not been taken. A depth of NONE removes the gap. */
  private readonly gaps: number[] = [];
  /** The outermost level that is written as it is, with all below it. */
  private keptFrom = Infinity;
  /** Where the white space since the last tag starts, and whether it has a line break. */
  private blank = NONE;
  private blankBreaks = false;
  /** The outermost level that can have text. */
  private readonly firstMixable: number;

  constructor(source: ByteBuffer, indent: number | string, newline: string, fragment: boolean) {
    this.source = source;
    this.unit = typeof indent === "number" ? " ".repeat(indent) : indent;
    this.newline = newline;
    this.firstMixable = fragment ? 0 : 1;
  }

  private get position(): number {
    return this.source.taken + this.source.length;
  }

  private get depth(): number {
    return this.levels.length - 1;
  }

  /** Call before an element, comment or instruction is written. */
  child(): void {
    const { depth } = this;
    const level = this.levels[depth];
    const first = level.start === NONE;
    if (first) level.spaced = this.blank !== NONE;
    // The space in `<p><b>a</b> <i>b</i></p>` is text.
    else if (this.blank !== NONE && !this.blankBreaks && !level.spaced && depth >= this.firstMixable) this.keep();
    if (depth >= this.keptFrom) return;
    if (first) level.start = this.blank === NONE ? this.position : this.blank;
    this.gap(first && depth === 0 ? NONE : depth);
  }

  /** Call after a start tag is written. */
  open(): void {
    this.levels.push({ start: NONE, spaced: false });
  }

  /** Call before an end tag is written. */
  close(): void {
    const { depth } = this;
    if (depth < this.keptFrom && this.levels[depth].start !== NONE) this.gap(depth - 1);
    if (depth === this.keptFrom) this.keptFrom = Infinity;
    this.blank = NONE;
    this.levels.pop();
  }

  /** Call before text is written. */
  text(text: string): void {
    if (this.depth >= this.keptFrom) return;
    if (this.blank === NONE) {
      this.blank = this.position;
      this.blankBreaks = false;
    }
    if (/[^ \t\r\n]/.test(text) || this.position - this.blank > LOOKAHEAD) this.keep();
    else this.blankBreaks ||= text.includes("\n");
  }

  /** Leaves the open element as it is given, from its start if that is still held. */
  keep(): void {
    const { depth, gaps } = this;
    this.blank = NONE;
    if (depth >= this.keptFrom) return;
    this.keptFrom = depth;
    const level = this.levels[depth];
    if (this.isHeld(level)) while (gaps.length > 0 && gaps[gaps.length - 3] >= level.start) gaps.length -= 3;
  }

  /** Moves what is decided, or with `all` everything, to the buffer that it returns. */
  settle(all: boolean): ByteBuffer {
    const { source, result, gaps } = this;
    const limit = all ? Infinity : this.firstUndecided();
    let from = 0;
    let i = 0;
    for (; i < gaps.length && gaps[i] < limit; i += 3) {
      result.copy(source.bytes, from, gaps[i] - source.taken);
      if (gaps[i + 2] !== NONE) result.ascii(this.newline);
      for (let level = 0; level < gaps[i + 2]; level++) result.ascii(this.unit);
      from = gaps[i + 1] - source.taken;
    }
    gaps.splice(0, i);
    const end = Math.min(limit - source.taken, source.length);
    result.copy(source.bytes, from, end);
    source.drop(end);
    return result;
  }

  private gap(depth: number): void {
    this.gaps.push(this.blank === NONE ? this.position : this.blank, this.position, depth);
    this.blank = NONE;
  }

  private isHeld(level: Level): boolean {
    return level.start !== NONE && this.position - level.start <= LOOKAHEAD;
  }

  private firstUndecided(): number {
    const end = Math.min(this.levels.length, this.keptFrom);
    for (let depth = this.firstMixable; depth < end; depth++) {
      if (this.isHeld(this.levels[depth])) return this.levels[depth].start;
    }
    return this.blank === NONE ? Infinity : this.blank;
  }
}
