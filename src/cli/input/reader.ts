// Runs a stage over a command's inputs, and says what went wrong in terms of files and flags.
import { NOWHERE, type Position, XmlError, type XmlWarning } from "../../common/errors.ts";
import { ByteWindow } from "../../decode/window.ts";
import type { ReadOptions } from "../../describe/options.ts";
import type { Stage } from "../../scan/stage.ts";
import type { Tokens } from "../../scan/tokens.ts";
import { parse } from "../../stream/drive.ts";
import { readSource } from "../../stream/source.ts";
import type { ReadFlags } from "../flags.ts";
import { cannot, Problem } from "../problem.ts";
import { Progress } from "../progress.ts";
import { grouped, warn } from "../terminal.ts";
import { Excerpts } from "./excerpt.ts";
import { statOf } from "./files.ts";
import { refuseRepeatedStdin } from "./find.ts";
import { type Input, isFile, label, sourceName } from "./names.ts";
import { inFlagTerms, readOptions } from "./options.ts";
import { openInput, plainFile, unpacked } from "./unpack.ts";

const IN_DTD = "In the dtd option: ";

/** Warnings about the paths. Each is said once, however many inputs give cause for it. */
const ABOUT_PATHS = ["unmatched-field", "ambiguous-path", "mixed-content"];

/** A warning from the library, or from a program that unpacks. */
export interface Warning extends Position {
  code: XmlWarning["code"] | "unpacking";
  message: string;
}

/** What a reader must be told while an input is parsed. */
export interface Watcher {
  /** Call it before each batch is consumed. */
  onBatch(tokens: Tokens): void;
  /** Starts the progress bar for an input, as `Progress.follow` does. */
  follow: Progress["follow"];
}

export { defaultInput } from "./find.ts";

/** The sum of the sizes of the inputs that are plain files, for the progress bar. */
function totalSize(inputs: Input[]): number {
  const sizeOf = ({ location, copy = location, entry }: Input): number =>
    (entry === undefined && isFile(copy) && statOf(copy)?.size) || 0;
  return inputs.reduce((sum, input) => sum + sizeOf(input), 0);
}

function toInput(input: Input | string, { entry }: ReadFlags): Input {
  return typeof input === "string" ? { location: input, entry } : input;
}

function watched<T>(stage: Stage<T>, onBatch: Watcher["onBatch"]): Stage<T> {
  return {
    get out() {
      return stage.out;
    },
    set out(out) {
      stage.out = out;
    },
    consume(tokens) {
      onBatch(tokens);
      return stage.consume(tokens);
    },
    end: () => stage.end(),
  };
}

export class Reader {
  /** The name for messages of the input that is being read, or was read last. */
  name = "";
  /** The warning that a selector matched nothing in that input. */
  noMatch: string | undefined;
  /** Warnings beyond this many for one input are only counted. */
  mostWarnings = 20;
  /** For a second pass over the inputs: the parser's warnings have been given, and only a selector's are new. */
  quiet = false;
  /** With `onWarning` set, for the stages that take options. */
  readonly options: ReadOptions;
  private warnings = 0;
  private readonly saidOfPaths = new Set<string>();

  /** With `onWarning`, the reader says nothing itself. */
  constructor(
    readonly flags: ReadFlags,
    options: ReadOptions,
    private readonly progress?: Progress,
    private readonly onWarning = (warning: Warning): void => this.warn(warning),
  ) {
    this.options = { ...options, onWarning };
  }

  static async create(given: (Input | string)[], flags: ReadFlags): Promise<Reader> {
    refuseRepeatedStdin(given.filter((input) => typeof input === "string"));
    const total = process.stderr.isTTY ? totalSize(given.map((input) => toInput(input, flags))) : undefined;
    return new Reader(flags, await readOptions(flags), new Progress(total));
  }

  /** A place in the input, as editors and compilers write it. */
  where({ line, column }: Position): string {
    return line > 0 ? `${this.name}:${line}:${column}` : this.name;
  }

  /** The stage's output. What was made before a fault comes first, and the fault is then thrown as a `Problem`. */
  read<T>(given: Input | string, stage: Stage<T>): AsyncGenerator<T[]> {
    const input = toInput(given, this.flags);
    return this.readWith(input, (watcher) => this.parse(input, stage, watcher));
  }

  /** Like `read`, for a caller that opens and parses the input itself. */
  async *readWith<T>(input: Input, batches: (watcher: Watcher) => AsyncIterable<T[]>): AsyncGenerator<T[]> {
    this.begin(input);
    const excerpts = new Excerpts();
    const onBatch = ({ source }: Tokens): void => void (source instanceof ByteWindow && excerpts.note(source));
    try {
      yield* batches({ onBatch, follow: (size, position) => this.progress?.follow(size, position) });
    } catch (error) {
      throw error instanceof XmlError ? this.explain(error, input, excerpts) : cannot("read it", this.name, error);
    } finally {
      this.progress?.hide();
      this.end();
    }
  }

  /** Gives the warnings of an input that another reader has read, as if this one had. */
  replay(input: Input, warnings: Warning[]): void {
    this.begin(input);
    if (process.stderr.isTTY) {
      const bytes = totalSize([input]);
      this.progress?.follow(bytes)?.({ bytes });
    }
    for (const warning of warnings) this.warn(warning);
    this.end();
  }

  /** Reads an input for a stage that has no output. */
  async drain(input: Input | string, stage: Stage<never>): Promise<void> {
    await this.read(input, stage).next();
  }

  private begin(input: Input): void {
    this.name = sourceName(input);
    this.noMatch = undefined;
    this.warnings = 0;
  }

  private end(): void {
    const unsaid = this.warnings - this.mostWarnings;
    if (unsaid > 0) warn(this.name, `${grouped(unsaid)} more not shown. xmlsift check lists every repair`);
  }

  private async *parse<T>(input: Input, stage: Stage<T>, { onBatch, follow }: Watcher): AsyncGenerator<T[]> {
    const { source, size, position, entry } = await openInput(input);
    this.name = label(input.location, entry);
    const options = { ...this.options, onProgress: follow(size, position) };
    const onToolWarning = (message: string): void => this.onWarning({ ...NOWHERE, code: "unpacking", message });
    const batches = readSource(source, options, ({ feed, charset }) =>
      parse(unpacked(feed, this.name, onToolWarning), options, watched(stage, onBatch), charset),
    );
    try {
      for (let read = await batches.read(); !read.done; read = await batches.read()) yield read.value;
    } finally {
      batches.cancel(undefined);
    }
  }

  private warn(warning: Warning): void {
    const { code, message } = warning;
    if (code === "no-match") this.noMatch = message;
    else if (this.shouldSay(warning)) warn(this.where(warning), inFlagTerms(message));
  }

  private shouldSay({ code, message }: Warning): boolean {
    const { saidOfPaths } = this;
    if (ABOUT_PATHS.includes(code)) return saidOfPaths.size < saidOfPaths.add(message).size;
    // An input has only one warning about its encoding, which is too important to be among those that are only counted.
    return !this.quiet && (code === "encoding-mismatch" || this.warnings++ < this.mostWarnings);
  }

  private explain(cause: XmlError, input: Input, excerpts: Excerpts): Problem {
    const { reason, line, column, offset } = cause;
    if (reason.startsWith(IN_DTD)) {
      return new Problem(reason.slice(IN_DTD.length), { where: `${this.flags.dtd}:${line}:${column}`, cause });
    }
    const lines = line > 0 ? excerpts.at(offset, line, this.options.parser ? undefined : plainFile(input)) : [];
    return new Problem(inFlagTerms(reason), { where: this.where(cause), lines, cause });
  }
}
