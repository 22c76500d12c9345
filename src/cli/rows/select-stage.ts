// Runs the selector of `select`, and turns its records into rows.
import { Run } from "../../build/run.ts";
import { outerXml } from "../../capture/markup.ts";
import { object } from "../../capture/object.ts";
import type { XmlWarning } from "../../common/errors.ts";
import { type CaptureFactory, type Definition, type Reader, Reads } from "../../describe/definition.ts";
import type { ReadOptions } from "../../describe/options.ts";
import { Escape } from "../../kernel/rows-layout.ts";
import { parsePath } from "../../path/syntax.ts";
import type { Tokens } from "../../scan/tokens.ts";
import { type AnySelector, definitionOf, type Selector } from "../../select/selector.ts";
import { element, selectorFor, text } from "../../select/selectors.ts";
import { rowBuffer } from "../output/buffer.ts";
import { isDelimited, type Rows, rowEnds } from "../output/formats.ts";
import { FieldWriter, xmlRow } from "./field-writer.ts";
import { KernelRows } from "./kernel-rows.ts";
import { misspellings } from "./misspellings.ts";
import { ObjectCapture, type TakeElement } from "./object-capture.ts";
import { ObjectWriter } from "./object-writer.ts";
import type { FieldSpec, RowStage, SelectTask } from "./settings.ts";
import type { FieldTally, Tally } from "./tally.ts";
import { EscapedText } from "./text-capture.ts";

/** In place of a record with `xsi:nil`, which a selector would drop in silence. */
const NIL = Symbol("nil");
/** In place of a record that has gone into the buffer. */
const WRITTEN = true;

export function isAttribute(path: string): boolean {
  return parsePath(path, "either").routes.some(({ attribute }) => attribute);
}

function fieldSelector({ path, many, conversion }: FieldSpec, read: Selector<string> = text(path)): AnySelector {
  const value: Selector<unknown> = conversion ? read[conversion]() : read;
  return many ? value.many() : value.optional();
}

/** The selector that a task stands for. A stage matches what it does, but writes rows in place of making values. */
export function selectorOf({ path, fields, format }: SelectTask): Selector<unknown> {
  if (fields.length > 0) return element(path, Object.fromEntries(fields.map((f) => [f.key, fieldSelector(f)])));
  if (isAttribute(path)) return text(path);
  return format === "xml" ? outerXml(path) : object(path);
}

/** Makes the row for a match that is a text: an attribute's value, or an element's XML. */
function textRow({ path, format, sourceField }: SelectTask, source: string): (text: string) => string {
  if (format === "xml") return isAttribute(path) ? (text) => xmlRow([["value", [text]]]) : (xml) => `  ${xml}\n`;
  const [before, after] = rowEnds(format);
  return (text) =>
    before + JSON.stringify(sourceField === undefined ? text : { "#text": text, [sourceField]: source }) + after;
}

export class SelectStage implements RowStage {
  out: Rows[] = [];
  readonly run: Run<unknown>;
  private readonly buffer = rowBuffer();
  private readonly fields: [key: string, definition: Definition][];
  private readonly limit: number;
  private records = 0;
  private nils = 0;
  private noMatch: string | undefined;
  /** The run reads on to the end of its batch, but what it finds beyond the limit is no cause for a warning. */
  private foundAtLimit: Pick<Tally, "fields" | "names"> | undefined;

  constructor(
    private readonly task: SelectTask,
    private readonly options: ReadOptions,
    private readonly source: string,
    KindOfRun: new (definition: Definition, options: ReadOptions) => Run<unknown> = Run,
  ) {
    this.fields = task.fields.map((field) => [field.key, definitionOf(fieldSelector(field, this.textOf(field)))]);
    this.limit = task.limit ?? Infinity;
    const onWarning = (warning: XmlWarning): void => this.warn(warning);
    this.run = new KindOfRun(definitionOf(this.writingSelector().default(NIL)), { ...options, onWarning });
    if (KernelRows.canWrite(task)) {
      const rows = new KernelRows(task, this.buffer, source, this.run);
      this.run.shortcut = (actions, budget) => {
        // The last record before a limit is left to `admit`.
        const count = rows.write(actions, this.limit - this.records - 1, budget);
        this.records += count;
        return count;
      };
    }
  }

  get tally(): Tally {
    const { records, nils, noMatch } = this;
    return { records, nils, noMatch, ...(this.foundAtLimit ?? this.found()) };
  }

  consume(tokens: Tokens): PromiseLike<unknown> | undefined {
    const { run, buffer, records } = this;
    buffer.load(tokens);
    try {
      return run.consume(tokens);
    } finally {
      const matches = run.out;
      run.out = [];
      for (const match of matches) if (match === NIL) this.nils++;
      if (this.records > records || matches.length > 0)
        this.out.push({ bytes: buffer.take(), count: this.records - records });
    }
  }

  end(): void {
    this.run.end();
  }

  private writingSelector(): Selector<unknown> {
    const { task, fields, buffer, source } = this;
    if (fields.length > 0) {
      const writer = new FieldWriter(task, buffer, source);
      const assemble: Reader["assemble"] = (values, tokens) => {
        if (this.admit()) writer.write(values, tokens);
        return WRITTEN;
      };
      return selectorFor(task.path, { reads: Reads.Fields, fields, assemble });
    }
    if (task.format === "xml" || isAttribute(task.path)) {
      const rowOf = textRow(task, source);
      return selectorOf(task).map((text) => {
        if (this.admit()) buffer.text(rowOf(text as string));
        return WRITTEN;
      });
    }
    const writer = new ObjectWriter(task, buffer, source);
    const take: TakeElement = (tokens, from, to, site) => {
      const failure = this.records < this.limit ? writer.write(tokens, from, to, site) : undefined;
      if (failure === undefined) this.admit();
      return failure ?? WRITTEN;
    };
    return selectorFor(task.path, {
      reads: Reads.Capture,
      raw: true,
      capture: (site) => new ObjectCapture(site, take),
    });
  }

  /** Reads a field's text. Where the text is only copied to the row, no string is made of a long one. */
  private textOf({ path, many, conversion }: FieldSpec): Selector<string> {
    const { format } = this.task;
    const looksBack = parsePath(path, "either").routes.some(({ up }) => up > 0);
    if (conversion || looksBack || format === "xml") return text(path);
    const escaping = isDelimited(format) && !many ? Escape.None : Escape.Json;
    const capture: CaptureFactory = (site) => new EscapedText(site, this.buffer, escaping);
    return selectorFor(path, { reads: Reads.Text, raw: true, capture }, "either");
  }

  /** Counts a record, unless it is beyond the limit. */
  private admit(): boolean {
    if (this.records === this.limit) return false;
    if (++this.records === this.limit) this.foundAtLimit = this.found();
    return true;
  }

  private found(): Pick<Tally, "fields" | "names"> {
    return { fields: this.fieldTallies(), names: structuredClone(this.run.nameReports()) };
  }

  private fieldTallies(): FieldTally[] {
    const names = this.run.walk.trail.tokens?.names.list ?? [];
    const definitions = this.fields.map(([, definition]) => definition);
    const all = [definitionOf(text(this.task.path)), ...definitions];
    return this.run.fieldReports().map((report) => {
      const n = this.fields.findIndex(([key]) => key === report.key);
      const near = report.matched ? [] : misspellings(definitions[n], all, names);
      return { ...report, near };
    });
  }

  /** Warnings about a whole input go into the tally, since another input or part may have what this one lacks. */
  private warn(warning: XmlWarning): void {
    if (warning.code === "no-match") this.noMatch = warning.message;
    else if (warning.code !== "unmatched-field" && this.records < this.limit) this.options.onWarning?.(warning);
  }
}
