// The formats of `select` and `convert`, and what each puts around its rows.
import { type Column, distinctKeys } from "../../inspect/table.ts";
import type { OutputFlags } from "../flags.ts";
import { usage } from "../problem.ts";
import { rowBuffer } from "./buffer.ts";
import { CsvWriter } from "./csv.ts";
import type { Piece } from "./sink.ts";
import { release } from "./spares.ts";

export type Format = "ndjson" | "json" | "csv" | "tsv" | "parquet" | "xml";

/** The flags that `select` and `convert` share. */
export interface TableFlags extends OutputFlags {
  format?: Format;
  sourceField?: string;
  escapeFormulas: boolean;
  bom?: boolean;
  jobs?: number;
}

/** Whole rows, which depend on nothing before them. Rows for Parquet, and for CSV with no columns yet, are NDJSON. */
export interface Rows {
  bytes: Uint8Array;
  count: number;
}

export interface Layout {
  format: Format;
  /** Without them, each row has whatever keys it has. */
  columns?: Column[];
  escapeFormulas: boolean;
  bom?: boolean;
}

/** What comes before and after each row of JSON. In an array, the first row's comma becomes the opening bracket. */
export function rowEnds(format: Format): [before: string, after: string] {
  return format === "json" ? [",\n  ", ""] : ["", "\n"];
}

/** The format that a file's name suggests. */
export function formatOfName(name = ""): Format | undefined {
  const extension = /\.(ndjson|jsonl|json|csv|tsv|parquet|xml)(?:\.gz)?$/i.exec(name)?.[1].toLowerCase();
  return extension === "jsonl" ? "ndjson" : (extension as Format | undefined);
}

export function isDelimited(format: Format): boolean {
  return format === "csv" || format === "tsv";
}

/** Refuses the flags that a format has no use for, before any input is read. */
export function checkFormat(format: Format, { bom, output = "-" }: TableFlags): void {
  if (bom && !isDelimited(format)) throw usage(`--bom is for CSV and TSV, and the format is ${format}`);
  if (format === "parquet" && output === "-" && process.stdout.isTTY) {
    throw usage("Parquet is not text, so it is not shown on a terminal. Name a file with -o");
  }
}

/**
 * A whole file of rows. Each piece is valid until the next is asked for. After a fault, a JSON array, XML root or Parquet
 * file is left open, so it is no result.
 */
export async function* frame(rows: AsyncIterable<Rows>, layout: Layout): AsyncGenerator<Piece> {
  const { format, columns } = layout;
  if (format === "json") yield* jsonArray(rows);
  else if (format === "xml") yield* between("<records>\n", rows, "</records>\n");
  else if (format === "ndjson") yield* between("", rows, "");
  else if (!columns) yield* (await import("./objects.ts")).objectsAsTable(rows, layout);
  else if (format === "parquet") yield* (await import("./parquet.ts")).ndjsonAsParquet(rows, columns);
  else {
    const out = rowBuffer();
    if (layout.bom) out.text("\ufeff");
    new CsvWriter(out, layout).line(distinctHeadings(columns));
    yield* between(out.take(), rows, "");
  }
}

/** The head waits for the first row, so that an input that cannot be read gives no output at all. */
async function* between(head: Piece, rows: AsyncIterable<Rows>, tail: Piece): AsyncGenerator<Piece> {
  let started = false;
  for await (const { bytes, count } of rows) {
    if (count === 0) continue;
    if (!started) yield head;
    started = true;
    yield bytes;
    release(bytes);
  }
  if (!started) yield head;
  yield tail;
}

async function* jsonArray(rows: AsyncIterable<Rows>): AsyncGenerator<Piece> {
  let started = false;
  for await (const { bytes, count } of rows) {
    if (count === 0) continue;
    if (!started) yield "[";
    yield started ? bytes : bytes.subarray(1);
    release(bytes);
    started = true;
  }
  yield started ? "\n]\n" : "[]\n";
}

/** A name may hold a dot itself, so two nested columns can come to one heading. */
function distinctHeadings(columns: Column[]): string[] {
  const all = headings(columns);
  return columns.some((column) => column.columns) ? distinctKeys(all) : all;
}

/** The text of an element with attributes or children has the element's own heading. */
function headings(columns: Column[], outer?: string): string[] {
  return columns.flatMap(({ key, columns: inner, isText }) => {
    const heading = outer === undefined ? key : isText ? outer : `${outer}.${key}`;
    return inner ? headings(inner, heading) : [heading];
  });
}
