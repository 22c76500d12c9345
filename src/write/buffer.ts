const FIRST_SIZE = 512;

/** Bytes that grow at the end and are taken from the front. */
export class ByteBuffer {
  bytes = new Uint8Array(FIRST_SIZE);
  protected view = new DataView(this.bytes.buffer);
  length = 0;
  /** How many bytes have been taken, so that `taken + length` is a position in the whole output. */
  taken = 0;

  /** Makes room for `count` more bytes. */
  reserve(count: number): Uint8Array {
    if (this.length + count > this.bytes.length) this.grow(this.length + count);
    return this.bytes;
  }

  private grow(size: number): void {
    const grown = new Uint8Array(Math.max(size, this.bytes.length * 2));
    grown.set(this.bytes.subarray(0, this.length));
    this.bytes = grown;
    this.view = new DataView(grown.buffer);
  }

  byte(code: number): void {
    this.reserve(1)[this.length++] = code;
  }

  /** Adds text that is known to be ASCII. */
  ascii(text: string): void {
    const bytes = this.reserve(text.length);
    let at = this.length;
    for (let i = 0; i < text.length; i++) bytes[at++] = text.charCodeAt(i);
    this.length = at;
  }

  copy(from: Uint8Array, start: number, end: number): void {
    const bytes = this.reserve(end - start);
    // Making a subarray costs as much as a loop over some dozens of bytes.
    if (end - start > 48) bytes.set(from.subarray(start, end), this.length);
    else for (let i = start, at = this.length; i < end; i++) bytes[at++] = from[i];
    this.length += end - start;
  }

  /** Forgets the first `count` bytes. */
  drop(count: number): void {
    this.bytes.copyWithin(0, count, this.length);
    this.length -= count;
    this.taken += count;
  }

  /** Removes all the bytes, and gives them in an array of their own. */
  take(): Uint8Array<ArrayBuffer> {
    const bytes = this.bytes.slice(0, this.length);
    this.drop(this.length);
    return bytes;
  }
}
