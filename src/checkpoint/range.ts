// Reads a source from one checkpoint to another.
import { isThenable } from "../common/objects.ts";
import { STEP_BYTES } from "../decode/input.ts";
import { resolveEncoding } from "../decode/labels.ts";
import type { ReadOptions } from "../describe/options.ts";
import type { Stage } from "../scan/stage.ts";
import { parse } from "../stream/drive.ts";
import { DONE, deferredFeed, type Feed, type Read } from "../stream/feed.ts";
import { mayBeGzip } from "../stream/gzip.ts";
import { isSliceable, readSource, type Source, whenReady } from "../stream/source.ts";
import { Turns } from "../stream/turns.ts";
import { ByteFeed, Slices } from "./bytes.ts";
import { endsBefore, FINGERPRINT_BYTES, SourceTrace } from "./fingerprint.ts";
import { badCheckpoint, type Checkpoint, checkFormat, type Part } from "./format.ts";
import { encodingObstacle, Reading } from "./reading.ts";
import type { ResumableRun } from "./run.ts";

/** The options of `records`. */
export interface RangeOptions extends ReadOptions {
  /** Starts at this checkpoint, and gives exactly what one pass would have given after it. */
  from?: Checkpoint | null;
  /** Stops at this checkpoint. */
  to?: Checkpoint | null;
}

/** Why these options allow no checkpoints, if they allow none. */
export function optionObstacle({ parser, documents, encoding }: ReadOptions): string | undefined {
  if (parser) return "what the parser option makes of a tag may depend on all that came before it";
  if (documents === "first") return 'with documents: "first" the source goes on after the document';
  return encoding && encodingObstacle(resolveEncoding(encoding) ?? "");
}

/** Makes the stage for a reading. It must pass its tokens to the reading's run. */
export type MakeStage<R, T> = (reading: Reading<R>) => Stage<T>;

/** A stage's batches for the part of a source that `options` names, which may be all of it. */
export function readRange<R, T>(
  source: Source,
  options: RangeOptions,
  run: ResumableRun<R>,
  makeStage: MakeStage<R, T>,
): Feed<T[]> {
  const part: Part = { from: options.from ?? undefined, to: options.to ?? undefined };
  const { from, to } = part;
  const start: Start<T[]> = async (bytes, trace, charset) => {
    await bytes.start();
    if (from) await passOver(bytes, trace, from);
    const reading = new Reading(run, trace, options, { charset, isText: bytes.isText });
    if (from) reading.startFrom(from);
    run.isPart = Boolean(from ?? to);
    if (to) {
      reading.scanner.onStop = () => {
        reading.endAt(to);
        bytes.cancel(undefined);
      };
    }
    return parse(upTo(bytes, trace, to), options, makeStage(reading), charset, reading.scanner);
  };
  return whenReady(source, (ready) => openPart(ready, part, run.paths, options, start));
}

/** Makes a feed from a source's bytes, and a trace that has come as far as they have. */
type Start<T> = (bytes: ByteFeed, trace: SourceTrace, charset?: string) => Promise<Feed<T>>;

/** Opens a source at or before a part's start. */
function openPart<T>(source: Source, part: Part, paths: number, options: ReadOptions, start: Start<T>): Feed<T> {
  const fromTheTop = (): Feed<T> =>
    readSource(source, options, ({ feed, charset }) =>
      deferredFeed(feed, () => {
        checkPart(part, paths);
        return start(new ByteFeed(feed), new SourceTrace(), charset);
      }),
    );
  if (!isSliceable(source) || !(part.from ?? part.to)) return fromTheTop();
  const slices = new Slices(source);
  return deferredFeed(slices, async () => {
    checkPart(part, paths);
    const trace = new SourceTrace();
    const bytes = await seek(slices, trace, part, options);
    return bytes ? start(bytes, trace, slices.charset) : fromTheTop();
  });
}

function checkPart({ from, to }: Part, paths: number): void {
  if (from !== undefined) checkFormat(from, "from", paths);
  if (to !== undefined) checkFormat(to, "to", paths);
  if (from && to && from.offset > to.offset) throw badCheckpoint("The checkpoint in from comes after the one in to");
}

/** Opens only the slice that a part needs, with the bytes for its fingerprint. Undefined if the source is gzip. */
async function seek(
  slices: Slices,
  trace: SourceTrace,
  { from, to }: Part,
  options: ReadOptions,
): Promise<ByteFeed | undefined> {
  const { size } = slices.source;
  const head = await slices.read(0, FINGERPRINT_BYTES);
  if (mayBeGzip(head)) return undefined;
  trace.add(head);
  for (const checkpoint of [from, to]) {
    if (checkpoint) trace.checkHead(checkpoint);
    if (checkpoint && checkpoint.offset > size) throw endsBefore(checkpoint);
  }
  const start = Math.max((from?.offset ?? 0) - FINGERPRINT_BYTES, 0);
  trace.jumpTo(start);
  const { onProgress } = options;
  return slices.open(start, to?.offset ?? size, {
    onProgress: onProgress && (({ bytes }) => onProgress({ bytes: start + bytes })),
  });
}

/** Reads up to a checkpoint with no parsing, and checks that it fits. */
async function passOver(bytes: ByteFeed, trace: SourceTrace, from: Checkpoint): Promise<void> {
  const turns = new Turns();
  const feed = upTo(bytes, trace, from, 256 * STEP_BYTES);
  while (!(await feed.read()).done) await turns.due();
  trace.check(from);
}

/** The bytes up to a checkpoint, or to the end. They are added to the trace as they pass. */
function upTo(bytes: ByteFeed, trace: SourceTrace, limit: Checkpoint | undefined, step = STEP_BYTES): Feed<Uint8Array> {
  const note = (read: Read<Uint8Array>): Read<Uint8Array> => {
    const inHead = trace.offset < FINGERPRINT_BYTES;
    if (!read.done) trace.add(read.value);
    if (limit && inHead) trace.checkHead(limit);
    return read;
  };
  return {
    read() {
      const most = Math.min((limit?.offset ?? Infinity) - trace.offset, step);
      const read = most > 0 ? bytes.read(most) : DONE;
      return isThenable(read) ? read.then(note) : note(read);
    },
    cancel: (reason) => bytes.cancel(reason),
  };
}
