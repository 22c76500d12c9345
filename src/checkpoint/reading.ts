import { XmlError } from "../common/errors.ts";
import { resolveEncoding } from "../decode/labels.ts";
import type { ReadOptions } from "../describe/options.ts";
import type { SourceTrace } from "./fingerprint.ts";
import { badCheckpoint, type Checkpoint, copyOf, noCheckpoint, sameState, VERSION } from "./format.ts";
import { type ResumableRun, type Snapshot, surroundingsOf } from "./run.ts";
import { ResumableScanner } from "./scanner.ts";

/** What a source says about its encoding. */
export interface SourceHints {
  charset?: string;
  isText: boolean;
}

/** Why a document in this encoding has no checkpoints, if it has none. */
export function encodingObstacle(encoding: string): string | undefined {
  if (encoding === "iso-2022-jp") return "in ISO-2022-JP the meaning of a byte depends on those before it";
}

/** One run over one source, with the scanner and the trace that it takes to make its checkpoints or to obey them. */
export class Reading<T> {
  readonly scanner: ResumableScanner;
  private readonly encoding: string | undefined;
  private guessed = false;

  constructor(
    readonly run: ResumableRun<T>,
    readonly trace: SourceTrace,
    options: ReadOptions,
    { charset, isText }: SourceHints,
  ) {
    this.encoding = isText ? "utf-8" : options.encoding;
    this.scanner = new ResumableScanner({ ...options, encoding: this.encoding }, charset);
  }

  /** Notes the place at an index of the scanner's window. The function that it returns makes the checkpoint. */
  placeAt(index: number, snapshot: Snapshot): () => Checkpoint {
    const { line, column, offset } = this.scanner.input.locate(index);
    const { guessed, run, trace, scanner } = this;
    const place = { version: VERSION, offset, line, column, guessed, fingerprint: trace.fingerprint(offset) };
    const known = scanner.knownAt(index, snapshot.last === undefined);
    return () => {
      const obstacle = encodingObstacle(known.decoding.encoding);
      if (obstacle) throw noCheckpoint(obstacle);
      return copyOf({ ...place, paths: run.paths, ...known, ...surroundingsOf(snapshot) });
    };
  }

  /** Whether there is a checkpoint just after the bytes that have been scanned. */
  get isAtRest(): boolean {
    const { scanner, run } = this;
    const { input } = scanner;
    return scanner.isBetweenTags && run.atRest && input.offsetAt(input.end) === this.trace.offset;
  }

  placeHere(): () => Checkpoint {
    return this.placeAt(this.scanner.input.end, this.run.snapshot());
  }

  /** Brings the scanner and the run to the state of a checkpoint. */
  startFrom(from: Checkpoint): void {
    const { encoding } = from.decoding;
    const given = this.encoding && resolveEncoding(this.encoding);
    if (given && given !== encoding && !(given === "utf-16" && encoding.startsWith(given))) {
      throw badCheckpoint(`The checkpoint was made in ${encoding}, and this source is read as ${given}`);
    }
    if (!resolveEncoding(encoding)) throw badCheckpoint(`This runtime cannot decode the checkpoint's ${encoding}`);
    this.guessed = from.guessed;
    try {
      this.scanner.restore(from, this.run);
    } catch (error) {
      if (!(error instanceof XmlError || error instanceof SyntaxError)) throw error;
      throw badCheckpoint(`The checkpoint cannot be read with these options, or is damaged: ${error.message}`, error);
    }
  }

  /** Checks that the part has ended in just the state in which the next one starts. Returns where it has ended. */
  endAt(to: Checkpoint): Checkpoint {
    this.trace.check(to);
    this.scanner.input.concludeCheck();
    const end = this.isAtRest ? this.placeHere()() : undefined;
    if (end && sameState(end, to, this.run.planner.keptValuesSeePositions)) return end;
    const fault = end ? "has other elements or looked-back values around it" : "is not between two records";
    const advice = to.guessed ? "The guess was wrong, so cut without guessing" : "The source has changed";
    throw badCheckpoint(`The part's end, at offset ${to.offset}, ${fault}. ${advice}`);
  }
}
