// The stages of `select` and `convert`, each with a run that can tell where the stage is between two records.
import { ResumableRun } from "../../checkpoint/run.ts";
import type { Definition } from "../../describe/definition.ts";
import type { ReadOptions } from "../../describe/options.ts";
import type { Tokens } from "../../scan/tokens.ts";
import { definitionOf } from "../../select/selector.ts";
import { element } from "../../select/selectors.ts";
import { SelectStage } from "../rows/select-stage.ts";
import type { ConvertTask } from "../rows/settings.ts";
import { TableStage } from "../rows/table-stage.ts";
import type { RowStage, Task } from "../rows/task.ts";

export interface ResumableStage {
  stage: RowStage;
  run: ResumableRun<unknown>;
  /** Gives a batch to both. */
  consume: RowStage["consume"];
}

function recordsOf(task: ConvertTask): Definition {
  const routes = task.paths.map((path) => path.map(({ namespace, localName }) => `/{${namespace}}${localName}`));
  return definitionOf(element(routes.map((steps) => steps.join("")).join("|"), {}));
}

/** `convert` has no selector, so this run only follows its records. It passes on a checkpoint's skeleton too. */
class TableRun extends ResumableRun<unknown> {
  constructor(
    private readonly table: TableStage,
    records: Definition,
    options: ReadOptions,
  ) {
    super(records, { ...options, onWarning: undefined });
    this.mute();
  }

  override mute(): void {
    super.mute(true);
  }

  override consume(tokens: Tokens): undefined {
    this.table.consume(tokens);
    while (super.consume(tokens));
  }
}

export function resumableStage(task: Task, options: ReadOptions, source: string): ResumableStage {
  if (task.command === "select") {
    const stage = new SelectStage(task, options, source, ResumableRun);
    return { stage, run: stage.run as ResumableRun<unknown>, consume: (tokens) => stage.consume(tokens) };
  }
  const stage = new TableStage(task, options, source);
  const run = new TableRun(stage, recordsOf(task), options);
  return { stage, run, consume: (tokens) => run.consume(tokens) };
}
