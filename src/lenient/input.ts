import type { SyntaxCode } from "../common/codes.ts";
import { Byte } from "../decode/bytes.ts";
import { type Detected, detect, type EncodingHints, widthMismatch } from "../decode/detect.ts";
import { Input } from "../decode/input.ts";
import { type Check, type Label, mismatch } from "../decode/label-check.ts";
import { asciiLength } from "../decode/samples.ts";
import { fittingEncoding, SAMPLE_BYTES } from "./fitting.ts";

/** How many bytes at the start are outside 0x80 to 0x9F, where ISO-8859-1 has controls that no text uses. */
function lengthBeforeControl(bytes: Uint8Array): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) {
    const word = view.getInt32(at);
    if (word & ~(word << 1) & ~(word << 2) & 0x80808080) break;
  }
  while (at < bytes.length && (bytes[at] & 0xe0) !== Byte.NonAscii) at++;
  return at;
}

/** An input that changes its encoding at the first byte that belies the label, and reports that as a repair. */
export class LenientInput extends Input implements Check {
  /** The label in force, until a byte that is not ASCII has put it to the test. */
  private doubted: Label | undefined;

  /** With `mayLookAhead` false, a label is judged without waiting for more than the next tag. */
  constructor(
    hints: EncodingHints,
    private readonly mayLookAhead: boolean,
  ) {
    super(hints);
  }

  admit(ahead: Uint8Array, most: number, isAll: boolean): number {
    const step = ahead.subarray(0, most);
    if (this.doubted || this.encoding === "us-ascii") {
      const plain = asciiLength(step);
      if (plain > 0) return plain;
      if (this.doubted && !this.judge(this.doubted, ahead, isAll)) return 0;
    }
    if (this.encoding === "us-ascii")
      this.change("invalid-bytes", "Expected us-ascii text, found other bytes", "utf-8");
    if (this.encoding !== "iso-8859-1") return most;
    const sound = lengthBeforeControl(step);
    if (sound > 0) return sound;
    const reason = `Expected iso-8859-1 text, found the control 0x${step[0].toString(16).toUpperCase()}`;
    this.change("encoding-mismatch", reason, "windows-1252");
    return most;
  }

  /** Nothing waits for the document's end, since a label is judged before the first byte that depends on it. */
  conclude(): void {}

  protected override use(encoding: string): void {
    super.use(encoding);
    this.check = this;
  }

  protected override adopt(label: Label): void {
    this.use(label.encoding);
    this.doubted = label.declared || !/^(utf-|us-ascii)/.test(label.encoding) ? label : undefined;
  }

  /** A charset that is wrong about whether the input is UTF-16 is dropped at once. */
  protected override detect(head: Uint8Array, hints: EncodingHints): Detected {
    const labelled = detect(head, hints);
    const reason = widthMismatch(head, labelled);
    if (!reason) return labelled;
    const seen = detect(head, {});
    this.report("encoding-mismatch", reason, seen.encoding);
    return seen;
  }

  /** Settles the encoding by the bytes ahead. False if more of them are needed. */
  private judge(label: Label, ahead: Uint8Array, isAll: boolean): boolean {
    const encoding = fittingEncoding(label, ahead, this.mayLookAhead ? SAMPLE_BYTES : 0, isAll);
    if (!encoding) return false;
    this.doubted = undefined;
    if (label.declared || encoding !== label.encoding) this.change("encoding-mismatch", mismatch(label), encoding);
    return true;
  }

  private change(code: SyntaxCode, reason: string, encoding: string): void {
    this.report(code, reason, encoding);
    this.use(encoding);
  }

  private report(code: SyntaxCode, reason: string, encoding: string): void {
    this.listener?.warn(code, `${reason}. The input is read as ${encoding}`, this.listener.nextPlace());
  }
}
