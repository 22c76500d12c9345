// All that it takes to turn an input into rows. It is plain JSON, so it can be sent to a worker.
import type { Column, ExpandedName, TableColumn } from "../../inspect/table.ts";
import type { Stage } from "../../scan/stage.ts";
import type { Layout, Rows } from "../output/formats.ts";
import type { Tally } from "./tally.ts";

export type Task = SelectTask | ConvertTask;

interface AnyTask extends Layout {
  /** The key of one more column, the last, which names each row's input. */
  sourceField?: string;
  /** The most rows to give. */
  limit?: number;
}

export interface SelectTask extends AnyTask {
  command: "select";
  path: string;
  fields: FieldSpec[];
}

export interface ConvertTask extends AnyTask {
  command: "convert";
  /** The paths of the records, each from the root. */
  paths: ExpandedName[][];
  recordColumns: TableColumn[];
  columns: Column[];
}

export type Conversion = "int" | "number" | "boolean" | "date" | "trim";

/** One `-f`. */
export interface FieldSpec {
  key: string;
  path: string;
  many: boolean;
  conversion?: Conversion;
}

export interface RowStage extends Stage<Rows> {
  /** It can be read after the end, or after a fault. */
  readonly tally: Tally;
}

/** The column for `--source-field`, if that was given. */
export function sourceColumns(key: string | undefined): Column[] {
  return key === undefined ? [] : [{ key, many: false, type: "text" }];
}
