import { createReadStream } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { stringify } from "csv-stringify/sync";
import type { XmlObject } from "../../capture/object.ts";
import { Problem } from "../problem.ts";
import { scratchFolder } from "../scratch.ts";
import { grouped } from "../terminal.ts";

/** What a spreadsheet may run: https://owasp.org/www-community/attacks/CSV_Injection */
const FORMULA = /^(?:[\t\r]|\s*[-=+@＝＋－＠])/;
const NUMBER = /^ *[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)? *$/i;
/** As many as a spreadsheet has. */
const MOST_COLUMNS = 16_384;
const BATCH_CHARACTERS = 65_536;

/** Lines of CSV. A missing value is an empty cell, and an array or object is JSON. */
export function csvLines(rows: unknown[][], escapeFormulas: boolean): string {
  const cell = (value: unknown): string => {
    if (typeof value !== "string") return value === null || value === undefined ? "" : JSON.stringify(value);
    // csv-stringify's own option would turn negative numbers into text too.
    return escapeFormulas && FORMULA.test(value) && !NUMBER.test(value) ? `'${value}` : value;
  };
  // Readers skip an empty line, so an empty cell that is alone in its row gets quotes.
  return stringify(
    rows.map((row) => row.map(cell)),
    { quoted_empty: rows[0]?.length === 1 || undefined },
  );
}

/** CSV with a column for each key. The header must wait for the last record, so the records wait in a file. */
export async function* objectsAsCsv(
  batches: AsyncIterable<XmlObject[]>,
  escapeFormulas: boolean,
): AsyncGenerator<string> {
  const columns = new Map<string, number>();
  let failure: { error: unknown } | undefined;
  const toRow = (record: XmlObject): unknown[] => {
    const members = typeof record === "string" ? { "#text": record } : record;
    const row: unknown[] = [];
    for (const [key, value] of Object.entries(members)) {
      if (!columns.has(key)) columns.set(key, columns.size);
      row[columns.get(key) as number] = value;
    }
    if (columns.size <= MOST_COLUMNS) return row;
    throw new Problem(`The records have over ${grouped(MOST_COLUMNS)} different names. Choose columns with -f`);
  };
  async function* lines(): AsyncGenerator<string> {
    try {
      for await (const batch of batches) yield batch.map((record) => `${JSON.stringify(toRow(record))}\n`).join("");
    } catch (error) {
      failure = { error };
    }
  }
  const waiting = join(scratchFolder(), "rows");
  await writeFile(waiting, lines());
  if (columns.size > 0 && columns.size <= MOST_COLUMNS) {
    const rows: unknown[][] = [[...columns.keys()]];
    let size = 0;
    for await (const line of createInterface({ input: createReadStream(waiting) })) {
      const row: unknown[] = JSON.parse(line);
      rows.push(Array.from({ length: columns.size }, (_, n) => row[n]));
      size += line.length + columns.size;
      if (size < BATCH_CHARACTERS) continue;
      yield csvLines(rows.splice(0), escapeFormulas);
      size = 0;
    }
    yield csvLines(rows, escapeFormulas);
  }
  if (failure) throw failure.error;
}
