// Runs a stage over a command's inputs, and says what went wrong in terms of files and flags.
import { statSync } from "node:fs";
import { type Position, XmlError, type XmlWarning } from "../../common/errors.ts";
import { ByteWindow } from "../../decode/window.ts";
import type { ReadOptions } from "../../describe/options.ts";
import type { Stage } from "../../scan/stage.ts";
import type { Tokens } from "../../scan/tokens.ts";
import { parse } from "../../stream/pump.ts";
import { readSource } from "../../stream/source.ts";
import type { ReadFlags } from "../flags.ts";
import { cannot, Problem, usage } from "../problem.ts";
import { Progress } from "../progress.ts";
import { grouped, warn } from "../terminal.ts";
import { Excerpts } from "./excerpt.ts";
import { isFile, label, STDIN } from "./names.ts";
import { type Opened, openInput } from "./open.ts";
import { inFlagTerms, readOptions } from "./options.ts";

const IN_DTD = "In the dtd option: ";

/** The first bytes of the packed formats that are not unpacked, and the command that does it. */
const PACKED: [magic: string, format: string, tool: string][] = [
  ["BZh", "bzip2", "bzcat"],
  ["\xfd7zXZ", "xz", "xzcat"],
  ["\x28\xb5\x2f\xfd", "zstd", "zstdcat"],
];

/** The one input of a command that is given none. */
export function defaultInput(): string {
  if (process.stdin.isTTY) throw usage("Expected a file or a URL, or XML piped to standard input. Try --help");
  return STDIN;
}

function totalSize(inputs: string[]): number | undefined {
  try {
    return inputs.reduce((sum, input) => sum + (isFile(input) ? statSync(input).size : 0), 0);
  } catch {
    // An input that cannot be read is reported when its turn comes.
    return undefined;
  }
}

export class Reader {
  /** Of the input being read, or read last: its name for messages, and its latest batch. */
  name = "";
  tokens: Tokens | undefined;
  /** The warning that a selector matched nothing in that input. */
  noMatch: string | undefined;
  /** Warnings beyond this many for one input are only counted. */
  mostWarnings = 20;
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

  static async create(inputs: string[], flags: ReadFlags): Promise<Reader> {
    if (inputs.indexOf(STDIN) !== inputs.lastIndexOf(STDIN)) throw usage("Standard input can be read only once");
    const total = flags.entry === undefined ? totalSize(inputs) : undefined;
    return new Reader(flags, await readOptions(flags), new Progress(total));
  }

  /** A place in the input, as editors and compilers write it. */
  where({ line, column }: Position): string {
    return line > 0 ? `${this.name}:${line}:${column}` : this.name;
  }

  /** The stage's output. What was made before a fault comes first, and the fault is then thrown as a `Problem`. */
  async *read<T>(input: string, stage: Stage<T>): AsyncGenerator<T[]> {
    this.name = label(input, this.flags.entry);
    this.tokens = this.noMatch = undefined;
    this.warnings = 0;
    const excerpts = new Excerpts();
    try {
      const { source, size } = await this.open(input);
      const options = { ...this.options, onProgress: this.progress.follow(size) };
      const watched = this.watch(stage, excerpts);
      const batches = readSource(source, options, ({ feed, charset }) => parse(feed, options, watched, charset));
      try {
        for (let read = await batches.read(); !read.done; read = await batches.read()) yield read.value;
      } finally {
        batches.cancel(undefined);
      }
    } catch (error) {
      throw error instanceof XmlError
        ? await this.explain(error, input, excerpts)
        : cannot("read it", this.name, error);
    } finally {
      this.progress.hide();
      const unsaid = this.warnings - this.mostWarnings;
      if (unsaid > 0) warn(this.name, `${grouped(unsaid)} more not shown. xmlsift check lists every repair`);
    }
  }

  /** Reads an input for a stage that has no output. */
  async drain(input: string, stage: Stage<never>): Promise<void> {
    await this.read(input, stage).next();
  }

  private async open(input: string): Promise<Opened> {
    const { entry } = this.flags;
    if (entry === undefined) return openInput(input);
    return (await import("./zip.ts")).openEntry(input, entry).catch((error: unknown) => {
      throw cannot("read it", label(input), error);
    });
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
    if (warning.code === "no-match") this.noMatch = warning.message;
    else if (this.warnings++ < this.mostWarnings) warn(this.where(warning), inFlagTerms(warning.message));
  }

  private async explain(cause: XmlError, input: string, excerpts: Excerpts): Promise<Problem> {
    const { reason, line, column, offset } = cause;
    const { window } = excerpts;
    const head = window?.dropped === 0 ? String.fromCharCode(...window.bytes.subarray(0, 8)) : "";
    if (head.startsWith("PK\x03\x04") && this.flags.entry === undefined) {
      const lines = isFile(input) ? await (await import("./zip.ts")).listMembers(input) : [];
      return new Problem("Expected XML, found a zip archive. Name a member with --entry", { where: this.name, lines });
    }
    const [, format, tool] = PACKED.find(([magic]) => head.startsWith(magic)) ?? [];
    if (format) return new Problem(`Expected XML, found ${format}. Pipe it through ${tool}`, { where: this.name });
    if (reason.startsWith(IN_DTD)) {
      return new Problem(reason.slice(IN_DTD.length), { where: `${this.flags.dtd}:${line}:${column}`, cause });
    }
    const lines = line > 0 ? excerpts.at(offset, line) : [];
    return new Problem(inFlagTerms(reason), { where: this.where(cause), lines, cause });
  }
}
