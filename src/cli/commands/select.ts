import { Run } from "../../build/run.ts";
import { outerXml } from "../../capture/markup.ts";
import { object } from "../../capture/object.ts";
import { quote } from "../../common/errors.ts";
import { isNcName } from "../../common/grammar.ts";
import { nearest, nearHint, spell } from "../../match/near.ts";
import { parsePath } from "../../path/syntax.ts";
import { checkTop } from "../../select/operator.ts";
import { type AnySelector, definitionOf, type Selector } from "../../select/selector.ts";
import { element, text } from "../../select/selectors.ts";
import type { OutputFlags } from "../flags.ts";
import { defaultInput, Reader } from "../input/reader.ts";
import { json, ndjson, type Row, rowToJson, rowToXml, xml } from "../output/records.ts";
import { refuseOverwrite, send } from "../output/sink.ts";
import { fromPaths, usage } from "../problem.ts";
import { grouped, warn } from "../terminal.ts";

interface SelectFlags extends OutputFlags {
  field?: string[];
  format?: "ndjson" | "json" | "csv" | "xml";
  limit?: number;
  escapeFormulas: boolean;
}

type Fields = Map<string, AnySelector<Row[string]>>;

/** `name=path` or `name[]=path`. An `=` after `[` or `{` belongs to a path, which alone is its own name. */
const FIELD = /^([^=[{]*)(\[\])?=(.*)$/s;

/** The most that a name may differ from one in a field's path to be suggested, as a share of its length. */
const NEAR = 0.5;

/** In place of a record with `xsi:nil`, which a selector would drop in silence. */
const NIL = Symbol("nil");

export async function select(path: string, given: string | undefined, flags: SelectFlags): Promise<void> {
  const fields = fromPaths(() => parseFields(flags));
  const selector = fromPaths(() => selectorOf(path, fields, flags));
  const input = given ?? defaultInput();
  refuseOverwrite([input], flags);
  const reader = await Reader.create([input], flags);
  const all = reader.read(input, new Run<never>(definitionOf(selector), reader.options));
  const batches = upTo(flags.limit ?? Infinity, withoutNil(all, reader));
  warnOfExtension(flags);
  if (fields.size > 0)
    await send(formatRows(watchFields(batches, fields, reader), [...fields.keys()], flags), flags.output);
  else await send(formatMatches(batches, isAttribute(path), flags), flags.output);
  if (reader.noMatch) warn(reader.name, reader.noMatch);
}

function parseFields({ field = [], format }: SelectFlags): Fields {
  const fields: Fields = new Map();
  for (const spec of field) {
    const [, name, all, path] = FIELD.exec(spec) ?? [spec, spec, "", spec];
    if (!name || !path) throw usage(`Expected -f name=path or -f 'name[]=path', found ${quote(spec)}`);
    if (fields.has(name)) throw usage(`Two fields are named ${quote(name)}`);
    if (format === "xml" && !isNcName(name)) throw usage(`In XML output, a field cannot be named ${quote(name)}`);
    fields.set(name, all ? text(path).many() : text(path).default(null));
  }
  return fields;
}

function isAttribute(path: string): boolean {
  return parsePath(path, "either").routes.some(({ attribute }) => attribute);
}

function selectorOf(path: string, fields: Fields, { format }: SelectFlags): AnySelector {
  let selector: Selector<unknown>;
  if (isAttribute(path)) {
    if (fields.size > 0) throw usage(`Fields are read from an element, and ${quote(path)} is an attribute`);
    selector = text(path);
  } else if (fields.size > 0) selector = element(path, Object.fromEntries(fields));
  else selector = format === "xml" ? outerXml(path) : object(path);
  checkTop(definitionOf(selector));
  return selector.default(NIL);
}

function warnOfExtension({ output = "", format }: SelectFlags): void {
  const suggested = /\.(csv|json|xml)(?:\.gz)?$/i.exec(output)?.[1].toLowerCase();
  if (suggested && !format) warn(output, `This is written as NDJSON. Did you mean --format ${suggested}?`);
}

async function* withoutNil<T>(batches: AsyncIterable<T[]>, reader: Reader): AsyncGenerator<T[]> {
  let count = 0;
  try {
    for await (const batch of batches) {
      const kept = batch.filter((record) => record !== NIL);
      count += batch.length - kept.length;
      if (kept.length > 0) yield kept;
    }
  } finally {
    if (count > 0) warn(reader.name, `Matches with xsi:nil="true" are left out: ${grouped(count)} of those read`);
  }
}

/** Stops reading at the limit, so a fault beyond it is none. */
async function* upTo<T>(limit: number, batches: AsyncIterable<T[]>): AsyncGenerator<T[]> {
  let left = limit;
  for await (const batch of batches) {
    if (left > 0) yield batch.slice(0, left);
    left -= batch.length;
    if (left <= 0) return;
  }
}

/** A mistyped field would pass for a missing one, so one that no record has gets a warning. */
async function* watchFields(batches: AsyncIterable<Row[]>, fields: Fields, reader: Reader): AsyncGenerator<Row[]> {
  let unseen: string[] | undefined;
  const lacks = (value: Row[string]): boolean => value === null || (Array.isArray(value) && value.length === 0);
  for await (const rows of batches) {
    unseen = (unseen ?? [...fields.keys()]).filter((name) => rows.every((row) => lacks(row[name])));
    yield rows;
  }
  for (const name of unseen ?? []) {
    const definition = definitionOf(fields.get(name) as AnySelector);
    const near = spell(nearest(definition, reader.tokens?.names.list ?? [], NEAR));
    warn(reader.name, `No record has a match for the field ${quote(name)}${nearHint(near)}`);
  }
}

async function* formatRows(batches: AsyncIterable<Row[]>, names: string[], flags: SelectFlags): AsyncGenerator<string> {
  const { format, escapeFormulas } = flags;
  if (format === "xml") return yield* xml(batches, rowToXml);
  if (format !== "csv") return yield* (format === "json" ? json : ndjson)(batches, rowToJson(names));
  const { csvLines } = await import("../output/csv.ts");
  let header = csvLines([names], escapeFormulas);
  for await (const rows of batches) {
    const cells = rows.map((row) => names.map((name) => row[name]));
    yield header + csvLines(cells, escapeFormulas);
    header = "";
  }
  yield header;
}

/** Without fields, a match is an attribute's value, an element's XML, or its `object()`. */
async function* formatMatches(
  batches: AsyncIterable<string[]>,
  areValues: boolean,
  flags: SelectFlags,
): AsyncGenerator<string> {
  const { format, escapeFormulas } = flags;
  if (format === "xml") yield* xml(batches, (match) => (areValues ? rowToXml({ value: match }) : match));
  else if (format === "csv") yield* (await import("../output/csv.ts")).objectsAsCsv(batches, escapeFormulas);
  else yield* (format === "json" ? json : ndjson)(batches, (match) => JSON.stringify(match));
}
