// A table of records whose keys are known only once the last has been read, so the records wait in a file.
import { createReadStream } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { Byte } from "../../decode/bytes.ts";
import type { Column } from "../../inspect/table.ts";
import { Problem } from "../problem.ts";
import { scratchFolder } from "../scratch.ts";
import { grouped } from "../terminal.ts";
import { rowBuffer } from "./buffer.ts";
import { type CsvStyle, CsvWriter } from "./csv.ts";
import { linesOf } from "./lines.ts";
import { release } from "./spares.ts";

/** As many as a spreadsheet has. */
const MOST_COLUMNS = 16_384;
/** Rows that are mostly empty take far more room in a table than in NDJSON, so a batch is bounded by its cells. */
const BATCH_CELLS = 65_536;
/** What a cell costs to hold, beside its text. */
const CELL_BYTES = 8;

type Members = Record<string, unknown>;
type Cell = string | null;

/** CSV, TSV or Parquet from NDJSON, with a column for each key. An array or object in it is JSON text. */
export async function* objectsAsTable(
  rows: AsyncIterable<{ bytes: Uint8Array }>,
  style: CsvStyle & { bom?: boolean },
): AsyncGenerator<Uint8Array> {
  const file = join(scratchFolder(), "rows");
  const found = new Set<string>();
  let failure: { error: unknown } | undefined;
  async function* noteKeys(): AsyncGenerator<Uint8Array> {
    try {
      for await (const { bytes } of rows) {
        for (const record of membersOf(bytes)) for (const key of Object.keys(record)) found.add(key);
        if (found.size > MOST_COLUMNS) return;
        yield bytes;
        release(bytes);
      }
    } catch (error) {
      failure = { error };
    }
  }
  await writeFile(file, noteKeys());
  if (found.size > MOST_COLUMNS) {
    throw new Problem(`The records have over ${grouped(MOST_COLUMNS)} different names. Choose columns with -f`);
  }
  const keys = [...found];
  if (style.format !== "parquet") yield* asCsv(file, keys, style);
  else if (!failure) yield* asParquet(file, keys.length > 0 ? keys : ["#text"]);
  if (failure) throw failure.error;
}

function* membersOf(ndjson: Uint8Array): Generator<Members> {
  for (const line of linesOf(ndjson)) {
    const record: unknown = JSON.parse(line);
    yield typeof record === "string" ? { "#text": record } : (record as Members);
  }
}

/** The file's records as rows of cells, in batches. */
async function* readCells(file: string, keys: string[]): AsyncGenerator<Cell[][]> {
  const mostRows = Math.ceil(BATCH_CELLS / keys.length);
  const asText = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
  const cellsOf = (record: Members): Cell[] =>
    keys.map((key) => (Object.hasOwn(record, key) ? asText(record[key]) : null));
  let waiting: Buffer[] = [];
  for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
    // Only a line feed ends a row. U+2028, at which `readline` would cut, is text.
    const end = chunk.lastIndexOf(Byte.Lf) + 1;
    if (end > 0) {
      const records = [...membersOf(Buffer.concat([...waiting, chunk.subarray(0, end)]))];
      for (let n = 0; n < records.length; n += mostRows) yield records.slice(n, n + mostRows).map(cellsOf);
      waiting = [];
    }
    waiting.push(chunk.subarray(end));
  }
}

async function* asCsv(file: string, keys: string[], style: CsvStyle & { bom?: boolean }): AsyncGenerator<Uint8Array> {
  if (keys.length === 0) return;
  const out = rowBuffer();
  const csv = new CsvWriter(out, style);
  if (style.bom) out.text("\ufeff");
  csv.line(keys);
  yield out.take();
  for await (const rows of readCells(file, keys)) {
    for (const row of rows) csv.line(row);
    yield out.take();
  }
}

async function* asParquet(file: string, keys: string[]): AsyncGenerator<Uint8Array> {
  const { ParquetFile } = await import("./parquet.ts");
  const parquet = new ParquetFile(keys.map((key): Column => ({ key, many: false, type: "text" })));
  const sizeOf = (row: Cell[]): number => row.reduce((size, cell) => size + CELL_BYTES + (cell?.length ?? 0), 0);
  for await (const rows of readCells(file, keys)) {
    for (const row of rows) if (parquet.add(row, sizeOf(row))) yield parquet.take();
  }
  yield parquet.finish();
}
