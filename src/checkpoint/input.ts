import type { Position } from "../common/errors.ts";
import type { Detected } from "../decode/detect.ts";
import { type Chunk, Input } from "../decode/input.ts";
import { type Label, LabelCheck } from "../decode/label-check.ts";

/** All that decides how the rest of an input is read. Checkpoints store it, so it is plain JSON. */
export interface Decoding {
  encoding: string;
  evidence: Detected["evidence"];
}

/** An input that can leave out a range of its source, and go on as if it had read that. */
export class ResumableInput extends Input {
  /** How many times a label has been adopted, which ends the check of the one before it. */
  labels = 0;
  private flushed = false;

  get decoding(): Decoding {
    return { encoding: this.encoding, evidence: this.evidence ?? "none" };
  }

  /** Whether a byte that is not ASCII could still bring a warning about the encoding's label. */
  get doubtsLabel(): boolean {
    return this.check instanceof LabelCheck && !this.check.done;
  }

  override push(chunk: Chunk): void {
    this.flushed = false;
    super.push(chunk);
  }

  /** Has `fill` hold back nothing of what has been pushed, though more may follow. */
  flush(): void {
    this.flushed = true;
  }

  /** Empties the window. The next byte pushed stands at the given position, after `dropped` bytes of UTF-8. */
  resume({ encoding, evidence }: Decoding, { line, column, offset }: Position, dropped: number): void {
    this.truncate(0);
    this.known = this.origin = { line, column, offset };
    this.knownIndex = 0;
    this.dropped = dropped;
    this.afterCr = false;
    this.chunk = new Uint8Array(0);
    this.chunkAt = 0;
    this.read = offset;
    this.evidence = evidence;
    this.offsets = this.check = this.charset = undefined;
    if (evidence === "bytes" || this.hints.encoding) this.use(encoding);
    else this.adopt({ encoding, origin: evidence === "none" ? "The declaration" : "The response's charset" });
  }

  /** Like `resume`, but keeps the encoding, and all that has been learnt of its label. */
  jumpTo(position: Position, dropped: number): void {
    const { check } = this;
    this.resume(this.decoding, position, dropped);
    this.check = check;
  }

  protected override adopt(label: Label): void {
    this.labels++;
    super.adopt(label);
  }

  protected override get hasAll(): boolean {
    return this.flushed || super.hasAll;
  }
}
