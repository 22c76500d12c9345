import { crc32 } from "../gzip/crc.ts";
import { badCheckpoint, type Checkpoint, type Fingerprint } from "./format.ts";

/** A fingerprint covers this many bytes at the document's head, and as many before the place. */
export const FINGERPRINT_BYTES = 1024;

/** The scanner is never further than this behind the bytes that it has been given. */
const RECENT_BYTES = 3 * 65_536;

export function checksum(bytes: Uint8Array): number {
  return crc32(0, new DataView(bytes.buffer, bytes.byteOffset, bytes.length), 0, bytes.length) >>> 0;
}

/** Keeps a source's first bytes and its latest ones as they pass, to make fingerprints from. */
export class SourceTrace {
  /** The offset of the next byte. */
  offset = 0;
  private readonly head = new Uint8Array(FINGERPRINT_BYTES);
  private recent = new Uint8Array(0);
  private length = 0;

  add(bytes: Uint8Array): void {
    if (this.offset < FINGERPRINT_BYTES) this.head.set(bytes.subarray(0, FINGERPRINT_BYTES - this.offset), this.offset);
    this.offset += bytes.length;
    const latest = bytes.subarray(-RECENT_BYTES);
    if (this.length + latest.length > this.recent.length) this.makeRoom(latest.length);
    this.recent.set(latest, this.length);
    this.length += latest.length;
  }

  /** Goes on at another offset, without the bytes before it. */
  jumpTo(offset: number): void {
    this.offset = offset;
    this.length = 0;
  }

  /** For a place among the latest bytes. */
  fingerprint(offset: number): Fingerprint {
    const end = this.length - (this.offset - offset);
    const start = end - Math.min(offset, FINGERPRINT_BYTES);
    if (start < 0) throw new RangeError(`The bytes before offset ${offset} are no longer at hand`);
    return [checksum(this.head.subarray(0, offset)), checksum(this.recent.subarray(start, end))];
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

  private makeRoom(extra: number): void {
    const kept = this.recent.subarray(Math.max(this.length - RECENT_BYTES, 0), this.length);
    if (2 * (kept.length + extra) > this.recent.length) this.recent = new Uint8Array(3 * (kept.length + extra));
    this.recent.set(kept);
    this.length = kept.length;
  }
}

export function endsBefore({ offset }: Checkpoint): Error {
  return badCheckpoint(`The checkpoint does not fit the source, which ends before offset ${offset}`);
}
