// Runs a stage over a command's inputs, and says what went wrong in terms of files and flags.
import { type Position, XmlError, type XmlWarning } from "../../common/errors.ts";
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
import { openInput, unpacked } from "./unpack.ts";

const IN_DTD = "In the dtd option: ";

/** These warnings come once for each cause, so they are never among those that are only counted. */
const ONCE_ONLY = ["unmatched-field", "ambiguous-path", "mixed-content", "encoding-mismatch"];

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

export class Reader {
  /** Of the input being read, or read last: its name for messages, and its latest batch. */
  name = "";
  tokens: Tokens | undefined;
  /** The warning that a selector matched nothing in that input. */
  noMatch: string | undefined;
  /** Warnings beyond this many for one input are only counted. */
  mostWarnings = 20;
  /** For a second pass over the inputs: the parser's warnings have been given, and only a selector's are new. */
  quiet = false;
  /** With `onWarning` set, for the stages that take options. */
  readonly options: ReadOptions;
  private warnings = 0;

  private constructor(
    private readonly flags: ReadFlags,
    options: ReadOptions,
    private readonly progress: Progress,
  ) {
    this.options = { ...options, onWarning: (warning) => this.warn(warning) };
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
  async *read<T>(given: Input | string, stage: Stage<T>): AsyncGenerator<T[]> {
    const input = toInput(given, this.flags);
    this.name = sourceName(input);
    this.tokens = this.noMatch = undefined;
    this.warnings = 0;
    const excerpts = new Excerpts();
    try {
      const { source, size, position, entry } = await openInput(input);
      this.name = label(input.location, entry);
      const options = { ...this.options, onProgress: this.progress.follow(size, position) };
      const onToolWarning = (message: string): void => void (this.quiet || warn(this.name, message));
      const watched = this.watch(stage, excerpts);
      const batches = readSource(source, options, ({ feed, charset }) =>
        parse(unpacked(feed, this.name, onToolWarning), options, watched, charset),
      );
      try {
        for (let read = await batches.read(); !read.done; read = await batches.read()) yield read.value;
      } finally {
        batches.cancel(undefined);
      }
    } catch (error) {
      throw error instanceof XmlError ? this.explain(error, excerpts) : cannot("read it", this.name, error);
    } finally {
      this.progress.hide();
      const unsaid = this.warnings - this.mostWarnings;
      if (unsaid > 0) warn(this.name, `${grouped(unsaid)} more not shown. xmlsift check lists every repair`);
    }
  }

  /** Reads an input for a stage that has no output. */
  async drain(input: Input | string, stage: Stage<never>): Promise<void> {
    await this.read(input, stage).next();
  }

  private watch<T>(stage: Stage<T>, excerpts: Excerpts): Stage<T> {
    return {
      get out() {
        return stage.out;
      },
      set out(out) {
        stage.out = out;
      },
      consume: (tokens) => {
        this.tokens = tokens;
        if (tokens.source instanceof ByteWindow) excerpts.note(tokens.source);
        return stage.consume(tokens);
      },
      end: () => stage.end(),
    };
  }

  private warn(warning: XmlWarning): void {
    const { code, message } = warning;
    if (code === "no-match") this.noMatch = message;
    else if (this.quiet && (code === "encoding-mismatch" || !ONCE_ONLY.includes(code))) return;
    else if (ONCE_ONLY.includes(code) || this.warnings++ < this.mostWarnings) {
      warn(this.where(warning), inFlagTerms(message));
    }
  }

  private explain(cause: XmlError, excerpts: Excerpts): Problem {
    const { reason, line, column, offset } = cause;
    if (reason.startsWith(IN_DTD)) {
      return new Problem(reason.slice(IN_DTD.length), { where: `${this.flags.dtd}:${line}:${column}`, cause });
    }
    const lines = line > 0 ? excerpts.at(offset, line) : [];
    return new Problem(inFlagTerms(reason), { where: this.where(cause), lines, cause });
  }
}
