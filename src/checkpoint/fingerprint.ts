import { concatBytes } from "../decode/bytes.ts";
import { crc32 } from "../gzip/crc.ts";
import { badCheckpoint, type Checkpoint, type Fingerprint } from "./format.ts";

/** A fingerprint covers this many bytes at the document's head, and as many before the place. */
export const FINGERPRINT_BYTES = 1024;

/** Enough for the fingerprint of a place that the scanner reaches only after the next bytes have been read. */
const TAIL_BYTES = 4096;

const NO_BYTES: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

export function checksum(bytes: Uint8Array): number {
  return crc32(0, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0, bytes.length) >>> 0;
}

/** Keeps a source's first bytes and its latest ones as they pass, to make fingerprints from. */
export class SourceTrace {
  /** The offset of the next byte. */
  offset = 0;
  private readonly head = new Uint8Array(FINGERPRINT_BYTES);
  /** The latest bytes are only borrowed, since to copy them all would slow the reading. */
  private latest = NO_BYTES;
  /** Copies of the last bytes before `latest`, and of the last bytes of all. Each ends at its array's end. */
  private earlierTail: Uint8Array = new Uint8Array(TAIL_BYTES);
  private tail: Uint8Array = new Uint8Array(TAIL_BYTES);

  add(bytes: Uint8Array): void {
    if (this.offset < FINGERPRINT_BYTES) this.head.set(bytes.subarray(0, FINGERPRINT_BYTES - this.offset), this.offset);
    const { earlierTail: spare, tail } = this;
    const added = bytes.subarray(-TAIL_BYTES);
    spare.set(tail.subarray(added.length));
    spare.set(added, TAIL_BYTES - added.length);
    this.earlierTail = tail;
    this.tail = spare;
    this.latest = bytes;
    this.offset += bytes.length;
  }

  /** Goes on at another offset. The bytes before a place must be added before its fingerprint is asked for. */
  jumpTo(offset: number): void {
    this.offset = offset;
  }

  /** For a place among the latest bytes, or just before them. */
  fingerprint(offset: number): Fingerprint {
    const length = Math.min(offset, FINGERPRINT_BYTES);
    /** How far before the end of all bytes those of the fingerprint start. */
    const back = this.offset - offset + length;
    let bytes = back <= TAIL_BYTES ? this.tail : this.latest;
    if (back > bytes.length) bytes = concatBytes(this.earlierTail, bytes);
    const start = bytes.length - back;
    if (start < 0) throw new RangeError(`The bytes before offset ${offset} are no longer at hand`);
    return [checksum(this.head.subarray(0, offset)), checksum(bytes.subarray(start, start + length))];
  }

  /** Refuses a checkpoint of another document, as soon as enough of the head has passed to tell. */
  checkHead({ offset, fingerprint }: Checkpoint): void {
    const length = Math.min(offset, FINGERPRINT_BYTES);
    if (this.offset < length || checksum(this.head.subarray(0, length)) === fingerprint[0]) return;
    throw badCheckpoint("The checkpoint is for another document: the source starts with other bytes");
  }

  /** Refuses a checkpoint that does not fit, once the source has come to it or has ended. */
  check(checkpoint: Checkpoint): void {
    const { offset, fingerprint } = checkpoint;
    this.checkHead(checkpoint);
    if (this.offset < offset) throw endsBefore(checkpoint);
    if (this.fingerprint(offset)[1] === fingerprint[1]) return;
    throw badCheckpoint(`The checkpoint does not fit the source: the bytes before offset ${offset} have changed`);
  }
}

export function endsBefore({ offset }: Checkpoint): Error {
  return badCheckpoint(`The checkpoint does not fit the source, which ends before offset ${offset}`);
}
