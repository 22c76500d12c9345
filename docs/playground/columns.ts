// A record's nested fields, seen as the columns of a table.
import type { Field } from "../../src/inspect/index.ts";

const CELL_LENGTH = 200;

export interface Column {
  /** The keys that lead to its value in a record. */
  keys: string[];
  /** Such as `address[].city`. No two are alike. */
  label: string;
  /** From the record's element. */
  path: string;
  sample: string;
}

function step({ key, many }: Field): string {
  return many ? `${key}[]` : key;
}

export function columnsOf(fields: Field[], above: Field[] = []): Column[] {
  return fields.flatMap((field) => {
    const line = [...above, field];
    if (field.kind === "element") return columnsOf(field.fields, line);
    const keys = line.map(({ key }) => key);
    const path = line.map(({ path }) => path).join("/");
    return [{ keys, label: line.map(step).join("."), path, sample: field.sample }];
  });
}

/** Only the fields that lead to these columns. */
export function keepColumns(fields: Field[], columns: Column[], depth = 0): Field[] {
  return fields.flatMap((field) => {
    const below = columns.filter(({ keys }) => keys[depth] === field.key);
    return below.length > 0 ? [{ ...field, fields: keepColumns(field.fields, below, depth + 1) }] : [];
  });
}

export function cellOf(record: unknown, { keys }: Column): string {
  let values = [record];
  for (const key of keys) {
    values = values.flatMap((value) => (Object.hasOwn(value as object, key) ? Reflect.get(value as object, key) : []));
  }
  const text = values.map((value) => (value instanceof Date ? value.toISOString() : value)).join(", ");
  return text.length > CELL_LENGTH ? `${text.slice(0, CELL_LENGTH)}…` : text;
}
