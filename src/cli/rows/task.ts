// Makes the stage for a task, in whichever thread is to read the input.
import type { ReadOptions } from "../../describe/options.ts";
import { SelectStage } from "./select-stage.ts";
import type { RowStage, Task } from "./settings.ts";
import { TableStage } from "./table-stage.ts";

export type { Rows } from "../output/formats.ts";
export type { RowStage, Task };

/** A stage for one input. `source` is the value for `--source-field`. */
export function createStage(task: Task, options: ReadOptions, source: string): RowStage {
  return task.command === "convert" ? new TableStage(task, options, source) : new SelectStage(task, options, source);
}
