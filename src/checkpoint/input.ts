import type { Position } from "../common/errors.ts";
import { Input } from "../decode/input.ts";
import { LabelCheck } from "../decode/label-check.ts";

/** An input that can leave out a range of its source, and go on as if it had read that. */
export class ResumableInput extends Input {
  /** Whether a byte that is not ASCII could still bring a warning about the encoding's label. */
  get doubtsLabel(): boolean {
    return this.check instanceof LabelCheck && !this.check.done;
  }

  /** Like `resume`, but keeps the encoding, and all that has been learnt of its label. */
  jumpTo(position: Position, dropped: number): void {
    const { check } = this;
    this.resume(this.decoding, position, dropped);
    this.check = check;
  }
}
