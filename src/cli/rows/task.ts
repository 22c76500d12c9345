// Makes the stage for a task, in whichever thread is to read the input.
import type { ReadOptions } from "../../describe/options.ts";
import type { AnySelector } from "../../select/selector.ts";
import { SelectStage, selectorOf } from "./select-stage.ts";
import type { RowStage, Task } from "./settings.ts";
import { TableStage } from "./table-stage.ts";

export type { Rows } from "../output/formats.ts";
export type { RowStage, Task };

export interface Prepared {
  /** What matches the records. A task that has none can read only whole inputs. */
  selector?: AnySelector;
  /** A stage for one input, or one part of it. `source` is the value for `--source-field`. */
  stage(options: ReadOptions, source: string): RowStage;
}

export function prepare(task: Task): Prepared {
  if (task.command === "convert") return { stage: (options, source) => new TableStage(task, options, source) };
  return { selector: selectorOf(task), stage: (options, source) => new SelectStage(task, options, source) };
}
