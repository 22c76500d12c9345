// Parquet, one row group at a time: https://parquet.apache.org/docs/file-format/types/logicaltypes/
import { ByteWriter, ParquetWriter, type SchemaElement } from "hyparquet-writer";
import { MIB } from "../../common/limits.ts";
import type { Column } from "../../inspect/table.ts";
import { microseconds } from "../../inspect/types.ts";
import { collectGarbage } from "../engine.ts";
import { linesOf } from "./lines.ts";
import { release } from "./spares.ts";

/** A row group is held whole, so it ends once its rows have this many characters as NDJSON. */
const GROUP_BYTES = 8 * MIB;

type Members = Record<string, unknown>;

export async function* ndjsonAsParquet(
  rows: AsyncIterable<{ bytes: Uint8Array }>,
  columns: Column[],
): AsyncGenerator<Uint8Array> {
  const parquet = new ParquetFile(columns);
  const cellsOf = (record: unknown): unknown[] => columns.map(({ key }) => (record as Members)[key]);
  for await (const { bytes } of rows) {
    for (const line of linesOf(bytes)) if (parquet.add(cellsOf(JSON.parse(line)), line.length)) yield parquet.take();
    release(bytes);
  }
  yield parquet.finish();
}

/** Takes rows of JSON's values, and gives the file's bytes in order. */
export class ParquetFile {
  private readonly bytes = new ByteWriter();
  private readonly writer: ParquetWriter;
  /** By column: the values of the group that is being filled. */
  private readonly group: unknown[][];
  private size = 0;

  constructor(private readonly columns: Column[]) {
    const schema = [{ name: "root", num_children: columns.length }, ...columns.flatMap(schemaOf)];
    this.writer = new ParquetWriter({ writer: this.bytes, schema });
    this.group = columns.map(() => []);
  }

  /** Returns whether the row has filled a row group, which can then be taken. `size` is about how much the row holds. */
  add(row: unknown[], size: number): boolean {
    const { columns, group } = this;
    for (let n = 0; n < columns.length; n++) group[n].push(stored(row[n], columns[n]));
    this.size += size;
    if (this.size < GROUP_BYTES) return false;
    this.writeGroup();
    collectGarbage();
    return true;
  }

  finish(): Uint8Array {
    this.writeGroup();
    this.writer.finish();
    return this.take();
  }

  private writeGroup(): void {
    const columnData = this.columns.map((column, n) => ({
      name: column.key,
      data: this.group[n].splice(0),
      // The writer keeps each group's least and greatest value, whole, until the file ends. A text can be long.
      statistics: !holdsText(column),
    }));
    this.writer.write({ columnData, rowGroupSize: Number.POSITIVE_INFINITY });
    this.size = 0;
  }

  /** Removes the bytes of the file so far. */
  take(): Uint8Array {
    const taken = this.bytes.getBytes().slice();
    this.bytes.index = 0;
    return taken;
  }
}

function holdsText({ type, columns }: Column): boolean {
  return columns ? columns.some(holdsText) : type === "text";
}

/** A value from JSON, as the writer takes it. Objects are changed in place. */
function stored(value: unknown, column: Column): unknown {
  if (value === null) return null;
  if (Array.isArray(value)) return value.map((item) => stored(item, column));
  const { type, columns } = column;
  if (!columns) {
    if (type === "integer") return BigInt(value as number);
    return type === "timestamp" ? microseconds((value as string).trim()) : value;
  }
  const members = value as Members;
  for (const inner of columns) members[inner.key] = stored(members[inner.key], inner);
  return members;
}

function schemaOf(column: Column): SchemaElement[] {
  const { key: name, many, columns } = column;
  const repetition_type = "OPTIONAL";
  if (many) {
    return [
      { name, repetition_type, converted_type: "LIST", num_children: 1 },
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      ...schemaOf({ ...column, key: "element", many: false }),
    ];
  }
  if (columns) return [{ name, repetition_type, num_children: columns.length }, ...columns.flatMap(schemaOf)];
  return [{ name, repetition_type, ...storageOf(column) }];
}

function storageOf({ type, local }: Column): Partial<SchemaElement> {
  switch (type) {
    case "text":
      return { type: "BYTE_ARRAY", converted_type: "UTF8" };
    case "integer":
      return { type: "INT64" };
    case "decimal":
      return { type: "DOUBLE" };
    case "boolean":
      return { type: "BOOLEAN" };
    case "timestamp":
      return { type: "INT64", logical_type: { type: "TIMESTAMP", isAdjustedToUTC: !local, unit: "MICROS" } };
  }
}
