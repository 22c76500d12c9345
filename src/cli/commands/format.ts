import { XmlError } from "../../common/errors.ts";
import type { ByteWindow } from "../../decode/window.ts";
import { EventBuilder } from "../../events/from-tokens.ts";
import type { Stage } from "../../scan/stage.ts";
import { Flag, furthestToken, Kind, Slot, type Tokens } from "../../scan/tokens.ts";
import type { OutputFlags } from "../flags.ts";
import { packingOf } from "../input/files.ts";
import { defaultInput } from "../input/find.ts";
import { regularFile } from "../input/open.ts";
import { Reader } from "../input/reader.ts";
import { DocumentWriter } from "../output/documents.ts";
import { type Piece, refuseOverwrite, send } from "../output/sink.ts";

const CDATA_END = "]]>";

export async function format(given: string | undefined, flags: OutputFlags): Promise<void> {
  const input = given ?? defaultInput();
  refuseOverwrite(mayReplace(flags) ? [] : [input], flags);
  const reader = await Reader.create([input], flags);
  await send(formatted(input, reader, new Formatter(flags.documents === "fragment")), flags.output);
}

/** A file may be formatted in place, unless only a part of it is read, or it is packed in a way that `-o` cannot write. */
function mayReplace({ entry, documents, output }: OutputFlags): boolean {
  if (entry !== undefined || documents === "first") return false;
  const path = output === undefined ? undefined : regularFile({ location: output });
  try {
    return path === undefined || [undefined, "gzip"].includes(packingOf(path));
  } catch {
    // A file that cannot be read is reported when it is opened.
    return true;
  }
}

async function* formatted(input: string, reader: Reader, formatter: Formatter): AsyncGenerator<Piece> {
  try {
    for await (const pieces of reader.read(input, formatter)) yield* pieces;
  } catch (error) {
    const { cause } = error as Error;
    // A source that fails, such as a dropped connection, cuts the document off too.
    const isCutOff = !(cause instanceof XmlError) || cause.code === "unexpected-end" || cause.code === "invalid-gzip";
    yield* formatter.remains(isCutOff);
    throw error;
  }
}

class Formatter implements Stage<Uint8Array> {
  out: Uint8Array[] = [];
  private readonly builder = new EventBuilder();
  private readonly writer: DocumentWriter;
  private window: ByteWindow | undefined;
  /** How many of the bytes that the window has held have become tokens. */
  private scanned = 0;
  private inCdata = false;
  private endsLine = true;

  constructor(fragment: boolean) {
    this.writer = new DocumentWriter({ indent: 2, fragment });
  }

  consume(tokens: Tokens): undefined {
    this.noteEnd(tokens);
    this.builder.consume(tokens);
    this.writeEvents();
    this.out.push(this.take());
  }

  end(): void {
    this.builder.end();
    this.writeEvents();
    this.writer.end();
    this.out.push(this.take());
  }

  /** After a fault: what was held back, and if the input was cut off, the markup that it ended in. */
  *remains(isCutOff: boolean): Generator<Piece> {
    const { window } = this;
    if (!window) return;
    const unscanned = window.bytes.subarray(Math.max(0, this.scanned - window.dropped), window.end);
    const rest = isCutOff ? new TextDecoder().decode(unscanned) : "";
    const tail = this.writer.depth === 0 ? rest.trimStart() : rest;
    this.builder.end();
    this.writeEvents();
    this.writer.abort(tail);
    const held = this.take();
    // The writer has closed a section that the input did not.
    yield this.inCdata ? held.subarray(0, -CDATA_END.length) : held;
    yield tail;
    if (!(tail ? tail.endsWith("\n") : this.endsLine)) yield "\n";
  }

  private writeEvents(): void {
    for (const event of this.builder.out.splice(0)) this.writer.event(event);
  }

  private take(): Uint8Array {
    const bytes = this.writer.take();
    if (bytes.length > 0) this.endsLine = bytes.at(-1) === "\n".charCodeAt(0);
    return bytes;
  }

  private noteEnd(tokens: Tokens): void {
    this.window = tokens.source as ByteWindow;
    const index = furthestToken(tokens);
    if (index < 0) return;
    const head = tokens.data[index];
    const isCdata = (head & Kind.Mask) === Kind.Cdata;
    this.inCdata = isCdata && (head & Flag.More) !== 0;
    const closing = isCdata && !(head & (Flag.More | Flag.Implied)) ? CDATA_END.length : 0;
    this.scanned = this.window.dropped + tokens.data[index + Slot.End] + closing;
  }
}
