import { isAscii } from "node:buffer";
import { readSync } from "node:fs";
import { FINGERPRINT_BYTES, SourceTrace } from "../../checkpoint/fingerprint.ts";
import { type Checkpoint, sameState } from "../../checkpoint/format.ts";
import { Reading } from "../../checkpoint/reading.ts";
import type { XmlWarning } from "../../common/errors.ts";
import { ignore } from "../../common/objects.ts";
import type { ReadOptions } from "../../describe/options.ts";
import type { Tokens } from "../../scan/tokens.ts";
import { takeOutput } from "../../stream/drive.ts";
import { BATCH_BYTES } from "../input/files.ts";
import type { Tally } from "../rows/tally.ts";
import type { Rows, Task } from "../rows/task.ts";
import { Findings } from "./findings.ts";
import type { Mileage } from "./job.ts";
import { type ResumableStage, resumableStage } from "./stages.ts";

/** Makes rows from a plain file, range by range. Between two records, it can jump to another place in the same state. */
export class FilePass {
  readonly findings = new Findings();
  /** Whether the latest range was all ASCII. Only `watchesAscii` has that looked at. */
  wasAscii = false;
  watchesAscii = false;
  /** `depth` is how many elements are open before the batch. */
  onBatch: (tokens: Tokens, depth: number) => void = ignore;
  private readonly parts: ResumableStage;
  private readonly reading: Reading<unknown>;
  private readonly chunk = Buffer.allocUnsafeSlow(BATCH_BYTES);

  constructor(task: Task, given: ReadOptions, source: string) {
    const onWarning = (warning: XmlWarning): void => {
      this.findings.add(`${warning.code} ${warning.message}`);
      given.onWarning?.(warning);
    };
    const options = { ...given, onWarning };
    this.parts = resumableStage(task, options, source);
    this.reading = new Reading(this.parts.run, new SourceTrace(), options, { isText: false });
    this.findings.observe(this.parts.run);
  }

  /** Of the next byte to read. */
  get offset(): number {
    return this.reading.trace.offset;
  }

  get encoding(): string {
    return this.reading.scanner.input.encoding;
  }

  get tally(): Tally {
    return this.parts.stage.tally;
  }

  /** Whether bytes that are not ASCII could still bring a warning about the encoding's label. */
  get doubtsLabel(): boolean {
    return this.reading.scanner.input.doubtsLabel;
  }

  /** It grows whenever a document declares another encoding than the one before it. */
  get labels(): number {
    return this.reading.scanner.input.labels;
  }

  /** The checkpoint at `offset`, if that is between two records and one can be had. */
  here(): Checkpoint | undefined {
    if (!this.reading.isAtRest) return undefined;
    const checkpoint = this.reading.placeHere();
    try {
      return checkpoint();
    } catch (error) {
      if (error instanceof TypeError) return undefined;
      throw error;
    }
  }

  isSameState(one: Checkpoint | undefined, other: Checkpoint | undefined): boolean {
    if (!one || !other || one.xmlVersion !== other.xmlVersion) return false;
    return sameState(one, other, this.parts.run.planner.keptValuesSeePositions);
  }

  /** Brings a new pass to a checkpoint's state. */
  startFrom(state: Checkpoint): void {
    this.reading.startFrom(state);
  }

  jumpTo(place: Mileage): void {
    this.reading.scanner.jumpTo(place);
    this.reading.trace.jumpTo(place.offset);
  }

  /** Reads up to `end`, or to the end of the file. It yields for each batch, and the rows before a fault come first. */
  *read(fd: number, end: number): Generator<Rows[]> {
    const { scanner, trace } = this.reading;
    this.wasAscii = this.watchesAscii;
    while (trace.offset < end) {
      const length = readSync(fd, this.chunk, 0, Math.min(BATCH_BYTES, end - trace.offset), trace.offset);
      if (length === 0) break;
      const bytes = this.chunk.subarray(0, length);
      this.wasAscii &&= isAscii(bytes);
      // The trace copies what it is given, and a checkpoint at `end` needs only the bytes just before that.
      if (trace.offset + length > end - FINGERPRINT_BYTES) this.trace(bytes);
      else trace.jumpTo(trace.offset + length);
      scanner.push(bytes);
      yield* this.scan();
    }
    this.findings.noteFields(this.parts.run);
  }

  /** Call it at the end of the file. */
  *finish(): Generator<Rows[]> {
    this.reading.scanner.finish();
    yield* this.scan();
    this.parts.stage.end();
    yield takeOutput(this.parts.stage);
  }

  private trace(bytes: Uint8Array): void {
    const { trace } = this.reading;
    if (bytes.length > FINGERPRINT_BYTES) trace.jumpTo(trace.offset + bytes.length - FINGERPRINT_BYTES);
    trace.add(bytes.subarray(-FINGERPRINT_BYTES));
  }

  private *scan(): Generator<Rows[]> {
    const { scanner } = this.reading;
    const { stage, consume } = this.parts;
    try {
      for (let { depth } = scanner; scanner.step(); depth = scanner.depth) {
        const { tokens } = scanner;
        this.onBatch(tokens, depth);
        this.findings.noteNames(tokens.names.list);
        // The command's selectors wait for nothing, so a stage pauses only to have its rows taken.
        while (consume(tokens)) yield takeOutput(stage);
        yield takeOutput(stage);
      }
    } catch (error) {
      yield takeOutput(stage);
      throw error;
    }
  }
}
