// The members of a gzip file: https://www.rfc-editor.org/rfc/rfc1952#section-2.3
import { Byte } from "../common/constants.ts";
import { XmlError } from "../common/errors.ts";
import { Bits, type Steps } from "./bits.ts";
import { Codes } from "./codes.ts";
import { crc32 } from "./crc.ts";
import { History } from "./history.ts";
import { inflate } from "./inflate.ts";

const DEFLATE = 8;
/** The time, the extra flags and the operating system. */
const UNUSED_BYTES = 6;

const enum Has {
  HeaderCrc = 2,
  Extra = 4,
  Name = 8,
  Comment = 16,
  Reserved = 0xe0,
}

/**
 * Unpacks gzip, synchronously and a step at a time. A runtime's `DecompressionStream` will not do: each one discards
 * good output when it meets a fault, and some refuse a file of several members.
 */
export class Unpacker {
  private readonly input = new Bits();
  private readonly output = new History();
  private readonly steps = this.members();
  private chunk: Uint8Array = new Uint8Array(0);
  private inMember = false;
  private headerCrc = 0;
  private fault: { error: unknown } | undefined;

  /** Takes the next chunk. It is borrowed until `step` returns undefined. */
  push(chunk: Uint8Array): void {
    this.chunk = chunk;
  }

  /**
   * The next bytes, which are valid until the next call; undefined when that needs more input.
   * A fault is thrown after the bytes that precede it.
   */
  step(): Uint8Array | undefined {
    const { input, output } = this;
    for (;;) {
      if (this.fault) throw this.fault.error;
      if (output.full) output.makeRoom();
      else if (this.chunk.length > 0) this.chunk = input.append(this.chunk);
      else return undefined;
      try {
        this.steps.next();
      } catch (error) {
        this.fault = { error };
      }
      const bytes = output.take();
      if (bytes.length > 0) return bytes;
    }
  }

  /** Says that the input has ended. */
  finish(): void {
    if (this.inMember)
      throw new XmlError("invalid-gzip", "Expected more gzip data, found its end. It has been cut off");
  }

  private *members(): Steps {
    const { input, output } = this;
    const codes = new Codes();
    for (;;) {
      this.inMember = false;
      yield* this.padding();
      this.inMember = true;
      yield* this.header();
      yield* inflate(input, output, codes);
      const { crc, length } = output.endMember();
      if ((yield* this.word()) !== crc) input.damaged("the checksum is not that of the unpacked bytes");
      if ((yield* this.word()) !== length) input.damaged("the length is not that of the unpacked bytes");
    }
  }

  /** Passes the zeros with which tapes and archives fill their last block. */
  private *padding(): Steps {
    const { input } = this;
    for (;;) {
      while (input.available === 0) yield;
      if (input.bytes[input.at >> 3] !== 0) return;
      input.at += 8;
    }
  }

  private *header(): Steps {
    const { input } = this;
    this.headerCrc = 0;
    if ((yield* this.byte()) !== Byte.Gzip || (yield* this.byte()) !== Byte.GzipSecond) {
      input.damaged("what follows its end is not gzip");
    }
    if ((yield* this.byte()) !== DEFLATE) input.damaged("the header names an unknown method");
    const flags = yield* this.byte();
    if (flags & Has.Reserved) input.damaged("the header has unknown flags");
    yield* this.skip(UNUSED_BYTES);
    if (flags & Has.Extra) yield* this.skip((yield* this.byte()) | ((yield* this.byte()) << 8));
    for (const text of [Has.Name, Has.Comment]) if (flags & text) while ((yield* this.byte()) !== 0);
    if (flags & Has.HeaderCrc && (yield* input.read(16)) !== (this.headerCrc & 0xffff)) {
      input.damaged("the checksum is not that of the header");
    }
  }

  private *skip(count: number): Steps {
    for (let n = 0; n < count; n++) yield* this.byte();
  }

  /** Takes a byte of the header. */
  private *byte(): Steps<number> {
    const { input } = this;
    const byte = yield* input.read(8);
    const end = input.at >> 3;
    this.headerCrc = crc32(this.headerCrc, input.view, end - 1, end);
    return byte;
  }

  private *word(): Steps<number> {
    return (yield* this.input.read(16)) | ((yield* this.input.read(16)) << 16);
  }
}
