// The formats of `select`, other than CSV. After a fault, a JSON array or XML root is left open, so it is no result.
import { node } from "../../write/build.ts";
import { stringify } from "../../write/write.ts";

/** The fields of one record, by name. */
export type Row = Record<string, string | string[] | null>;

/** Writes rows with their keys in the order of `names`, which an object would not keep for a name like "2024". */
export function rowToJson(names: string[]): (row: Row) => string {
  if (!names.some((name) => /^\d+$/.test(name))) return (row) => JSON.stringify(row);
  return (row) => `{${names.map((name) => `${JSON.stringify(name)}:${JSON.stringify(row[name])}`).join()}}`;
}

/** An element for each value, so none for a missing field and several for a list. */
export function rowToXml(row: Row): string {
  const children = Object.entries(row).map(([name, value]) => [value ?? []].flat().map((text) => node(name, {}, text)));
  return stringify(node("record", {}, children));
}

export async function* ndjson<T>(batches: AsyncIterable<T[]>, toJson: (record: T) => string): AsyncGenerator<string> {
  for await (const batch of batches) yield batch.map((record) => `${toJson(record)}\n`).join("");
}

export async function* json<T>(batches: AsyncIterable<T[]>, toJson: (record: T) => string): AsyncGenerator<string> {
  let started = false;
  for await (const batch of batches) {
    yield (started ? ",\n" : "[\n") + batch.map((record) => `  ${toJson(record)}`).join(",\n");
    started = true;
  }
  yield started ? "\n]\n" : "[]\n";
}

export async function* xml<T>(batches: AsyncIterable<T[]>, toXml: (record: T) => string): AsyncGenerator<string> {
  let start = "<records>\n";
  for await (const batch of batches) {
    yield start + batch.map((record) => `  ${toXml(record)}\n`).join("");
    start = "";
  }
  yield `${start}</records>\n`;
}
