// Notices when the label that an input is read by does not fit it, which would garble its text in silence.
import type { SyntaxCode } from "../common/codes.ts";
import type { Place } from "../common/errors.ts";
import { asciiLength, CONVINCING, runEnd, Utf8Tally } from "./samples.ts";

/** Receives the warnings about an input's encoding. */
export interface Listener {
  /** The place of the next byte that will enter the window. */
  nextPlace(): Place;
  warn(code: SyntaxCode, message: string, place: Place): void;
}

/** An encoding that came from the input's own side, and may be wrong. */
export interface Label {
  encoding: string;
  origin: "The response's charset" | "The declaration" | "The meta element";
  /** Where the response's charset contradicts the declaration: the declaration's encoding. */
  declared?: string;
}

/** Looks at the input before it enters the window. It ends a step where it has something to say, so the place is exact. */
export interface Check {
  /** How many bytes of `ahead` may enter now, up to `most`; 0 to wait for more. With `isAll`, no more will come. */
  admit(ahead: Uint8Array, most: number, isAll: boolean): number;
  /** The document is over, so there will be no more evidence. */
  conclude(): void;
}

/** The start of a message about a label that the bytes refute, or that the declaration contradicts. */
export function mismatch({ origin, encoding, declared }: Label): string {
  return `${origin} says ${encoding}, but ${declared ? `the declaration says ${declared}` : "the bytes look like utf-8"}`;
}

/** The strict parser's check. It warns once, at the first character that is not ASCII, and changes nothing. */
export class LabelCheck implements Check {
  private readonly tally = new Utf8Tally();
  private place: Place | undefined;
  /** The label has been judged. */
  done = false;

  constructor(
    private readonly label: Label,
    private readonly listener: Listener,
  ) {}

  admit(ahead: Uint8Array, most: number, isAll: boolean): number {
    if (this.done) return most;
    const plain = asciiLength(ahead.subarray(0, most));
    if (plain > 0) return plain;
    const end = runEnd(ahead, 0, isAll);
    if (end === 0) return 0;
    const { tally } = this;
    this.place ??= this.listener.nextPlace();
    tally.add(ahead.subarray(0, end));
    if (this.label.declared || !tally.isValid || tally.count >= CONVINCING) this.conclude();
    return end;
  }

  conclude(): void {
    const { label, place, done } = this;
    this.done = true;
    if (done || !place || !(label.declared || this.tally.refutes(label.encoding))) return;
    const advice = "If its text is garbled, name the real encoding with the encoding option";
    this.listener.warn("encoding-mismatch", `${mismatch(label)}. It is read as ${label.encoding}. ${advice}`, place);
  }
}
