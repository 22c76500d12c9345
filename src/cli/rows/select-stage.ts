// Runs the selector of `select`, and turns its records into rows.
import { Run } from "../../build/run.ts";
import { outerXml } from "../../capture/markup.ts";
import { object } from "../../capture/object.ts";
import type { XmlWarning } from "../../common/errors.ts";
import { type Definition, type Reader, Reads } from "../../describe/definition.ts";
import type { ReadOptions } from "../../describe/options.ts";
import { parsePath } from "../../path/syntax.ts";
import type { Tokens } from "../../scan/tokens.ts";
import { type AnySelector, definitionOf, type Selector } from "../../select/selector.ts";
import { element, selectorFor, text } from "../../select/selectors.ts";
import { rowBuffer } from "../output/buffer.ts";
import { JSON_ROW_START, type Rows } from "../output/formats.ts";
import { FieldWriter, xmlRow } from "./field-writer.ts";
import { misspellings } from "./misspellings.ts";
import type { FieldSpec, RowStage, SelectTask } from "./settings.ts";
import type { FieldTally, Tally } from "./tally.ts";

/** In place of a record with `xsi:nil`, which a selector would drop in silence. */
const NIL = Symbol("nil");

export function isAttribute(path: string): boolean {
  return parsePath(path, "either").routes.some(({ attribute }) => attribute);
}

function fieldSelector({ path, many, conversion }: FieldSpec): AnySelector {
  const value: Selector<unknown> = conversion ? text(path)[conversion]() : text(path);
  return many ? value.many() : value.optional();
}

/** The selector that a task stands for. A stage matches what it does, but writes rows in place of making values. */
export function selectorOf({ path, fields, format }: SelectTask): Selector<unknown> {
  if (fields.length > 0) return element(path, Object.fromEntries(fields.map((f) => [f.key, fieldSelector(f)])));
  if (isAttribute(path)) return text(path);
  return format === "xml" ? outerXml(path) : object(path);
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
  private fieldsAtLimit: FieldTally[] | undefined;

  constructor(
    private readonly task: SelectTask,
    private readonly options: ReadOptions,
    private readonly source: string,
    KindOfRun: new (definition: Definition, options: ReadOptions) => Run<unknown> = Run,
  ) {
    this.fields = task.fields.map((field) => [field.key, definitionOf(fieldSelector(field))]);
    this.limit = task.limit ?? Infinity;
    const onWarning = (warning: XmlWarning): void => this.warn(warning);
    this.run = new KindOfRun(definitionOf(this.writingSelector().default(NIL)), { ...options, onWarning });
  }

  get tally(): Tally {
    const { records, nils, noMatch } = this;
    return { records, nils, noMatch, fields: this.fieldsAtLimit ?? this.fieldTallies() };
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
      if (matches.length > 0) this.out.push({ bytes: buffer.take(), count: this.records - records });
    }
  }

  end(): void {
    this.run.end();
  }

  private writingSelector(): Selector<unknown> {
    const { task, fields } = this;
    if (fields.length === 0) return selectorOf(task).map((match) => this.admit() && this.writeMatch(match));
    const writer = new FieldWriter(task, this.buffer, this.source);
    const assemble: Reader["assemble"] = (values, tokens) => {
      if (this.admit()) writer.write(values, tokens);
      return true;
    };
    return selectorFor(task.path, { reads: Reads.Fields, fields, assemble });
  }

  /** Counts a record, unless it is beyond the limit. */
  private admit(): boolean {
    if (this.records === this.limit) return false;
    if (++this.records === this.limit) this.fieldsAtLimit = this.fieldTallies();
    return true;
  }

  private writeMatch(match: unknown): true {
    const { format, sourceField, path } = this.task;
    if (format === "xml") this.buffer.text(isAttribute(path) ? xmlRow([["value", [match as string]]]) : `  ${match}\n`);
    else {
      const members = typeof match === "string" ? { "#text": match } : (match as object);
      const json = JSON.stringify(sourceField === undefined ? match : { ...members, [sourceField]: this.source });
      this.buffer.text(format === "json" ? JSON_ROW_START + json : `${json}\n`);
    }
    return true;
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
