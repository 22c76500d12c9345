// `check --xsd`. It is loaded only for that flag, since libxml2-wasm is an optional package.
import { readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { Run } from "../../build/run.ts";
import { type Position, XmlLimitError, type XmlRecordError } from "../../common/errors.ts";
import { ByteWindow } from "../../decode/window.ts";
import type { Definition } from "../../describe/definition.ts";
import type { Stage } from "../../scan/stage.ts";
import { Kind, Slot, type Tokens } from "../../scan/tokens.ts";
import { checkTop } from "../../select/operator.ts";
import { definitionOf } from "../../select/selector.ts";
import { element } from "../../select/selectors.ts";
import { Schema } from "../../xsd/schema.ts";
import { withSchema, type XsdIssue } from "../../xsd/validation.ts";
import { Excerpts } from "../input/excerpt.ts";
import type { Input } from "../input/names.ts";
import { inFlagTerms } from "../input/options.ts";
import type { Reader } from "../input/reader.ts";
import { cannot, Exit, fromPaths, Problem } from "../problem.ts";
import { grouped, printable, say } from "../terminal.ts";

/** A URL, or a share on another machine. A drive's letter is not a scheme. */
const REMOTE = /^([a-z][a-z\d+.-]+:|[/\\]{2})/i;

/** A document that a schema refers to. In place of one on the network, a file of the same name in `folder` is read. */
function readReferred(folder: string, location: string): Uint8Array | undefined {
  try {
    const path = location.startsWith("file:///") ? fileURLToPath(location) : decodeURIComponent(location);
    return readFileSync(REMOTE.test(path) ? join(folder, basename(path)) : resolve(folder, path));
  } catch (error) {
    if (error instanceof URIError || (error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw error;
  }
}

function readSchema(path: string): Schema {
  // libxml2 calls `find`, and nothing may be thrown through it.
  let failure: Problem | undefined;
  const find = (location: string): Uint8Array | undefined => {
    try {
      return readReferred(dirname(path), location);
    } catch (error) {
      failure ??= cannot(`read ${location}`, path, error);
    }
  };
  try {
    const remedy = "Put a copy of that file beside the schema";
    return new Schema({ text: readFileSync(path), location: encodeURIComponent(basename(path)), find, remedy });
  } catch (cause) {
    if (cause instanceof SyntaxError) throw failure ?? new Problem(cause.message, { where: path, cause });
    throw cannot("read the schema", path, cause);
  }
}

export class SchemaCheck {
  private readonly schema: Schema;
  private readonly definition: Definition;
  /** For the `cause` of each refusal, the number of faults, of which it lists only the first few. */
  private readonly refusals = new WeakMap<object, number>();

  constructor(
    path: string,
    private readonly record: string | undefined,
    private readonly reader: Reader,
  ) {
    this.schema = readSchema(path);
    this.definition = fromPaths(() => {
      // The default stands for a nil record, which is checked and counted like any other.
      const definition = definitionOf(withSchema(element(record ?? "/*", {}).default({}), this.schema, this.refusals));
      checkTop(definition);
      return definition;
    });
  }

  /** Prints an input's faults against the schema. One that ends the reading is thrown, as a `Problem`. */
  async run(input: Input): Promise<void> {
    const { reader, record } = this;
    const excerpts = new Excerpts();
    let count = 0;
    const onRecordError = (error: XmlRecordError): void => {
      count++;
      this.report(error, excerpts);
    };
    const stage = this.watch(new Run(this.definition, { ...reader.options, onRecordError }), excerpts);
    try {
      for await (const passed of reader.read(input, stage)) count += passed.length;
    } catch (error) {
      const limit = error instanceof Problem && error.cause instanceof XmlLimitError && error.cause.limit;
      if (limit !== "recordBytes" || record !== undefined) throw error;
      const advice =
        "The document is too large to validate whole. Name its records with --record, or raise --max-record-bytes";
      throw new Problem(advice, { where: reader.name });
    }
    if (count === 0) {
      throw new Problem(inFlagTerms(reader.noMatch ?? `Nothing matches ${record ?? "a root"}`), { where: reader.name });
    }
    if (record === undefined) return;
    const unchecked =
      "the elements outside them, the records' place, order and number, and keys and IDs across records";
    say(
      printable(`${reader.name}: Checked ${grouped(count)} record${count > 1 ? "s" : ""}. Not checked: ${unchecked}`),
    );
  }

  private report(error: XmlRecordError, excerpts: Excerpts): void {
    const count = this.refusals.get(error.cause as object);
    const issues = count ? (error.cause as XsdIssue[]) : [{ ...error, message: inFlagTerms(error.reason) }];
    for (const issue of issues) say(this.problem(issue.message, issue, excerpts).text);
    const unlisted = (count ?? 1) - issues.length;
    if (unlisted > 0) say(printable(`${this.reader.name}: ${grouped(unlisted)} more in this ${error.path} not shown`));
    process.exitCode = Exit.BadInput;
  }

  private problem(message: string, position: Position, excerpts: Excerpts): Problem {
    return new Problem(message, {
      where: this.reader.where(position),
      lines: excerpts.at(position.offset, position.line),
    });
  }

  /** Refuses a root that the schema lacks at its start tag, since the schema is then most likely the wrong one. */
  private watch(run: Stage<unknown>, excerpts: Excerpts): Stage<unknown> {
    let sawRoot = false;
    const checkRoot = (tokens: Tokens): void => {
      for (let index = 0; index < tokens.length && !sawRoot; index += Slot.Size) {
        if ((tokens.data[index] & Kind.Mask) !== Kind.Open) continue;
        sawRoot = true;
        const { localName, namespace } = tokens.names.list[tokens.data[index + Slot.Name]];
        if (this.schema.declaresRoot(`{${namespace}}${localName}`)) return;
        const message = `The schema does not declare the root, ${localName}, in ${namespace || "no namespace"}`;
        throw this.problem(message, tokens.position(index), excerpts);
      }
    };
    return {
      get out() {
        return run.out;
      },
      set out(out) {
        run.out = out;
      },
      consume(tokens) {
        if (tokens.source instanceof ByteWindow) excerpts.note(tokens.source);
        checkRoot(tokens);
        return run.consume(tokens);
      },
      end: () => run.end(),
    };
  }
}
