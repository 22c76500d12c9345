/** Up to this many pieces are simply added, which is quickest. Each costs some 32 bytes until the whole is read. */
const FEW = 16;
/** Shorter pieces than this are gathered, and joined this many at a time. */
const SHORT = 512;

/** Gathers a text from any number of pieces, at little more than the cost of its characters. Long pieces are shared. */
export class TextBuffer {
  private whole = "";
  private count = 0;
  private short: string[] | undefined = undefined;

  add(piece: string): void {
    if (this.count++ < FEW || piece.length >= SHORT) this.whole = this.text() + piece;
    else {
      this.short ??= [];
      if (this.short.push(piece) === SHORT) this.text();
    }
  }

  text(): string {
    if (this.short !== undefined) this.whole += this.short.join("");
    this.short = undefined;
    return this.whole;
  }
}
