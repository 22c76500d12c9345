import { crc32 } from "./crc.ts";

export const enum Size {
  /** How far back a match may reach. */
  Reach = 32_768,
  /** The index from which no symbol is begun until room has been made. */
  Full = Reach + 131_072,
  /** The longest match, and the words by which its copy may overshoot. */
  Slack = 258 + 16,
}

/** The latest unpacked bytes: those that matches copy from, and after them those that have yet to be handed on. */
export class History {
  readonly bytes: Uint8Array = new Uint8Array(Size.Full + Size.Slack);
  readonly view: DataView = new DataView(this.bytes.buffer);
  end = 0;
  /** Where the member being read began, or 0 if that has been dropped. No match may reach before it. */
  start = 0;
  private taken = 0;
  /** The member's checksum and its length in 32 bits, as far as the index `summed`. */
  private crc = 0;
  private length = 0;
  private summed = 0;

  get full(): boolean {
    return this.end >= Size.Full;
  }

  /** The bytes that are new since the last call. They are valid until `makeRoom`. */
  take(): Uint8Array {
    const fresh = this.bytes.subarray(this.taken, this.end);
    this.taken = this.end;
    return fresh;
  }

  /** Drops what is out of reach. All must have been taken. */
  makeRoom(): void {
    const count = this.end - Size.Reach;
    this.sum();
    this.bytes.copyWithin(0, count, this.end);
    this.start = Math.max(0, this.start - count);
    this.end = this.taken = this.summed = Size.Reach;
  }

  /** Gives what the member's trailer must say, as signed integers. */
  endMember(): { crc: number; length: number } {
    this.sum();
    const { crc, length } = this;
    this.crc = this.length = 0;
    this.start = this.end;
    return { crc, length };
  }

  private sum(): void {
    this.crc = crc32(this.crc, this.view, this.summed, this.end);
    this.length = (this.length + this.end - this.summed) | 0;
    this.summed = this.end;
  }
}
