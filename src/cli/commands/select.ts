import { quote } from "../../common/errors.ts";
import { isNcName } from "../../common/grammar.ts";
import type { Column } from "../../inspect/table.ts";
import type { ValueType } from "../../inspect/types.ts";
import { checkTop } from "../../select/operator.ts";
import { definitionOf } from "../../select/selector.ts";
import { findInputs } from "../input/find.ts";
import { Reader } from "../input/reader.ts";
import { checkFormat, type Format, formatOfName, frame, type TableFlags } from "../output/formats.ts";
import { refuseOverwrite, send } from "../output/sink.ts";
import { fromPaths, usage } from "../problem.ts";
import { rowsOf } from "../rows/read.ts";
import { isAttribute, selectorOf } from "../rows/select-stage.ts";
import { type Conversion, type FieldSpec, type SelectTask, sourceColumns } from "../rows/settings.ts";
import { warn } from "../terminal.ts";

interface SelectFlags extends TableFlags {
  field?: string[];
  limit?: number;
}

/** `name=path` or `name[]=path`. An `=` after `[` or `{` belongs to a path, which alone is its own name. */
const FIELD = /^([^=[{]*)(\[\])?=(.*)$/s;
/** A name and brackets around all the rest. No path has this form. */
const CALL = /^\s*([a-z]+)\((.+)\)\s*$/s;

const TYPES: Record<Conversion, ValueType> = {
  int: "integer",
  number: "decimal",
  boolean: "boolean",
  date: "timestamp",
  trim: "text",
};

export async function select(path: string, given: string[], flags: SelectFlags): Promise<void> {
  const task = fromPaths(() => taskFor(path, flags));
  const inputs = await findInputs(given, flags);
  refuseOverwrite(inputs, flags);
  const reader = await Reader.create(inputs, flags);
  const { output = "" } = flags;
  const suggested = flags.format ?? formatOfName(output) ?? task.format;
  if (suggested !== task.format) warn(output, `This is written as NDJSON. Did you mean --format ${suggested}?`);
  await send(frame(rowsOf(task, inputs, reader, flags.jobs), task), flags.output);
}

export function taskFor(path: string, flags: SelectFlags): SelectTask {
  const { field = [], limit, sourceField, escapeFormulas, bom } = flags;
  const format = formatOf(flags);
  checkFormat(format, flags);
  const fields = field.map(parseField);
  const all = [...fields.map(columnOf), ...sourceColumns(sourceField)];
  for (const [n, { key }] of all.entries()) {
    if (all.findIndex((other) => other.key === key) < n) throw usage(`Two fields are named ${quote(key)}`);
    if (format === "xml" && !isNcName(key)) throw usage(`In XML output, a field cannot be named ${quote(key)}`);
  }
  if (fields.length > 0 && isAttribute(path)) {
    throw usage(`Fields are read from an element, and ${quote(path)} is an attribute`);
  }
  if (format === "xml" && fields.length === 0 && sourceField !== undefined) {
    throw usage("In XML output, --source-field needs -f, since a match's own XML has no place for it");
  }
  const columns = fields.length > 0 ? all : undefined;
  const task: SelectTask = {
    command: "select",
    path,
    fields,
    columns,
    format,
    limit,
    sourceField,
    escapeFormulas,
    bom,
  };
  checkTop(definitionOf(selectorOf(task)));
  return task;
}

/** Scripts rely on getting NDJSON in a file named `.json`, `.csv` and so on, so such a name brings only a warning. */
function formatOf({ format, output }: SelectFlags): Format {
  return format ?? (formatOfName(output) === "parquet" ? "parquet" : "ndjson");
}

function parseField(spec: string): FieldSpec {
  const [, key, list, value] = FIELD.exec(spec) ?? [spec, spec, "", spec];
  if (!key || !value) throw usage(`Expected -f name=path or -f 'name[]=path', found ${quote(spec)}`);
  const [, conversion, path = value] = CALL.exec(value) ?? [];
  if (conversion !== undefined && !Object.hasOwn(TYPES, conversion)) {
    throw usage(`Expected int(), number(), boolean(), date() or trim() around a path, found ${quote(value)}`);
  }
  return { key, path, many: Boolean(list), conversion: conversion as Conversion | undefined };
}

function columnOf({ key, many, conversion = "trim" }: FieldSpec): Column {
  return { key, many, type: TYPES[conversion] };
}
