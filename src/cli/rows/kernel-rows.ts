// The fast path of `select` with fields: the kernel writes rows straight from its hits. The records that it leaves are
// built as usual, and `FieldWriter` gives the same bytes for them.
import { type Action, Do } from "../../build/plain-records.ts";
import type { Field } from "../../build/plan.ts";
import type { Run } from "../../build/run.ts";
import { type Kernel, kernel } from "../../kernel/instance.ts";
import { Answer, Area, Register } from "../../kernel/layout.ts";
import { Column, ColumnFlag, Form, RowArea, Step } from "../../kernel/rows-layout.ts";
import { Slot } from "../../scan/tokens.ts";
import type { RowBuffer } from "../output/buffer.ts";
import { CsvWriter, delimiterOf, SUSPECT } from "../output/csv.ts";
import { isDelimited } from "../output/formats.ts";
import { aroundJsonValues } from "./field-writer.ts";
import type { Conversion, SelectTask } from "./settings.ts";

/** The conversions that the kernel knows. */
const CONVERSIONS: Partial<Record<Conversion, ColumnFlag>> = { int: ColumnFlag.Integer, number: ColumnFlag.Decimal };

/** The address of the column with this index. */
function columnAt(index: number): number {
  return RowArea.RowForm + Form.Columns + index * Column.Size;
}

function aroundCells(task: SelectTask, out: RowBuffer, source: string): ReturnType<typeof aroundJsonValues> {
  const delimiter = String.fromCharCode(delimiterOf(task.format));
  const start = out.flush();
  if (task.sourceField === undefined) out.text("\n");
  else new CsvWriter(out, task).line([null, source]);
  return {
    before: task.fields.map((_, n) => (n > 0 ? delimiter : "")),
    after: Buffer.from(out.take(start)).toString(),
  };
}

/** What is to stand in `RowArea.RowForm`. */
function formOf(task: SelectTask, out: RowBuffer, source: string): Buffer {
  const { format, fields, sourceField, escapeFormulas } = task;
  const { before, after } = isDelimited(format) ? aroundCells(task, out, source) : aroundJsonValues(task, source);
  const columnsEnd = columnAt(fields.length);
  const form = Buffer.concat([Buffer.alloc(columnsEnd - RowArea.RowForm), Buffer.from(before.join("") + after)]);
  let text = columnsEnd;
  for (const [n, { many, conversion }] of fields.entries()) {
    const column = columnAt(n) - RowArea.RowForm;
    form.writeInt32LE(text, column + Column.BeforeStart);
    text += Buffer.byteLength(before[n]);
    form.writeInt32LE(text, column + Column.BeforeEnd);
    form.writeInt32LE(
      (many ? ColumnFlag.List : 0) | ((conversion && CONVERSIONS[conversion]) ?? 0),
      column + Column.Flags,
    );
  }
  form.writeInt32LE(text, Form.EndStart);
  form.writeInt32LE(RowArea.RowForm + form.length, Form.EndEnd);
  form.writeInt32LE(columnsEnd, Form.ColumnsEnd);
  form.writeInt32LE(Number(fields.length === 1 && sourceField === undefined), Form.HasOneCell);
  if (isDelimited(format)) form.writeInt32LE(delimiterOf(format), Form.Delimiter);
  if (escapeFormulas) form.set(SUSPECT, Form.Suspects);
  return form;
}

/** What is to stand in `RowArea.Actions`. */
function stepsOf(actions: readonly Action[]): number[] {
  const words = new Array<number>(actions.length).fill(0);
  for (let n = Answer.First; n < actions.length; n++) {
    words[n] = RowArea.Actions + 4 * words.length;
    for (let action: Action | undefined = actions[n]; action; action = action.next) {
      const { does, slot } = action;
      words.push(does === Do.Begin ? Step.Begin : does === Do.Finish ? Step.Finish : columnAt(slot));
    }
    words.push(Step.Done);
  }
  return words;
}

export class KernelRows {
  private form: Buffer | undefined;
  private steps = new Int32Array(0);
  /** The newest of the actions that `steps` stands for. */
  private lastAction: Action | undefined;

  constructor(
    private readonly task: SelectTask,
    private readonly out: RowBuffer,
    private readonly source: string,
    private readonly run: Run<unknown>,
  ) {}

  static canWrite({ fields, format }: SelectTask): boolean {
    return (
      format !== "xml" && fields.length > 0 && fields.every(({ conversion }) => !conversion || CONVERSIONS[conversion])
    );
  }

  /** Writes up to `most` of the records whose hits the kernel has just listed, and returns how many. */
  write(actions: readonly Action[], most: number, budget: number): number {
    const { out, run } = this;
    const { muted, plan } = (actions.find((action) => action?.does === Do.Finish) as Action).goal;
    this.form ??= formOf(this.task, out, this.source);
    if (actions.at(-1) !== this.lastAction) this.steps = Int32Array.from(stepsOf(actions));
    this.lastAction = actions.at(-1);
    const { form, steps } = this;
    const fits = form.length <= RowArea.Actions - RowArea.RowForm && steps.byteLength <= RowArea.Hits - RowArea.Actions;
    if (muted || most <= 0 || !fits) return 0;
    // Other stages share the buffer, so nothing stays in it from one call to the next.
    out.bytes.set(form, RowArea.RowForm);
    out.words.set(steps, RowArea.Actions / 4);

    const { words } = kernel as Kernel;
    const hits = words.subarray(Area.Hits / 4, words[Register.HitsEnd / 4] / 4);
    const from = run.walk.passed;
    const to = from + (words[Register.Resume / 4] - Area.Tokens) / 4;
    const start = out.flush();
    const count = out.rowsOfHits(
      hits,
      run.walk.trail.tokens,
      from,
      to + Slot.Size,
      Math.min(most, RowArea.MostTokens),
      budget,
    );
    run.delivery.bytes += out.flush() - start;
    this.noteRepeats(plan?.fields ?? []);
    return count;
  }

  private noteRepeats(fields: Field[]): void {
    for (let n = 0; n < fields.length; n++) {
      const field = fields[n];
      if (!field.definition.many && this.out.words[(columnAt(n) + Column.WasRepeated) / 4]) field.repeated = true;
    }
  }
}
