// Writes the fields of one record of `select` as a row.
import { Byte } from "../../decode/bytes.ts";
import { Escape } from "../../kernel/rows-layout.ts";
import type { Tokens } from "../../scan/tokens.ts";
import { node } from "../../write/build.ts";
import { stringify } from "../../write/write.ts";
import { Literal, NULL_TEXT, type RowBuffer } from "../output/buffer.ts";
import { CsvWriter } from "../output/csv.ts";
import { isDelimited, rowEnds } from "../output/formats.ts";
import type { SelectTask } from "./settings.ts";
import { EscapedText } from "./text-capture.ts";

/**
 * A value is undefined where nothing matched, and an array for a list. In a field that has no conversion, a number is
 * the index of the token that holds the text, which is copied from there without a string being made.
 */
export class FieldWriter {
  private readonly keys: string[];
  /** By field: whether it has no conversion. */
  private readonly arePlain: boolean[];
  /** In JSON: what comes before each value, and after the last. */
  private readonly before: Literal[];
  private readonly after: Literal;
  private readonly csv: CsvWriter | undefined;
  private readonly isXml: boolean;

  constructor(
    private readonly task: SelectTask,
    private readonly out: RowBuffer,
    private readonly source: string,
  ) {
    const { format, fields } = task;
    const { before, after } = aroundJsonValues(task, source);
    this.keys = fields.map(({ key }) => key);
    this.arePlain = fields.map(({ conversion }) => conversion === undefined);
    this.before = before.map((text) => new Literal(text));
    this.after = new Literal(after);
    this.csv = isDelimited(format) ? new CsvWriter(out, task) : undefined;
    this.isXml = format === "xml";
  }

  write(values: readonly unknown[], tokens: Tokens): void {
    if (this.csv !== undefined) this.csvRow(this.csv, values, tokens);
    else if (this.isXml) this.xmlRow(values, tokens);
    else {
      const { out, before, arePlain } = this;
      for (let n = 0; n < before.length; n++) {
        out.literal(before[n]);
        this.json(values[n], arePlain[n], tokens);
      }
      out.literal(this.after);
    }
  }

  private json(value: unknown, isPlain: boolean, tokens: Tokens): void {
    const { out } = this;
    if (typeof value === "number" && isPlain) out.token(tokens, value, Escape.JsonString);
    else if (value === undefined) out.literal(NULL_TEXT);
    else if (Array.isArray(value)) {
      out.byte(Byte.OpenBracket);
      for (let n = 0; n < value.length; n++) {
        if (n > 0) out.byte(Byte.Comma);
        this.json(value[n], isPlain, tokens);
      }
      out.byte(Byte.CloseBracket);
    } else if (value instanceof EscapedText) {
      out.byte(Byte.Quote);
      value.write();
      out.byte(Byte.Quote);
    } else out.text(JSON.stringify(value));
  }

  private csvRow(csv: CsvWriter, values: readonly unknown[], tokens: Tokens): void {
    const { arePlain } = this;
    for (let n = 0; n < arePlain.length; n++) {
      const value = values[n];
      csv.start();
      if (typeof value === "number" && arePlain[n]) this.out.token(tokens, value, Escape.None);
      else if (Array.isArray(value)) this.json(value, arePlain[n], tokens);
      else if (value instanceof EscapedText) value.write();
      else if (value !== undefined) this.out.text(textOf(value));
      csv.finish();
    }
    if (this.task.sourceField !== undefined) csv.cell(this.source);
    csv.endLine();
  }

  /** An element for each value, so none for a missing field and several for a list. */
  private xmlRow(values: readonly unknown[], tokens: Tokens): void {
    const members = this.keys.map((key, n): [string, string[]] => {
      const text = (value: unknown): string =>
        typeof value === "number" && this.arePlain[n] ? tokens.text(value) : textOf(value);
      return [key, [values[n] ?? []].flat().map(text)];
    });
    const { sourceField } = this.task;
    this.out.text(xmlRow(sourceField === undefined ? members : [...members, [sourceField, [this.source]]]));
  }
}

/** What comes before each field's value in a row of JSON, and after the last. */
export function aroundJsonValues(
  { format, fields, sourceField }: SelectTask,
  source: string,
): { before: string[]; after: string } {
  const [start, end] = rowEnds(format);
  const member = sourceField === undefined ? "" : `,${JSON.stringify(sourceField)}:${JSON.stringify(source)}`;
  const before = fields.map(({ key }, n) => `${n === 0 ? `${start}{` : ","}${JSON.stringify(key)}:`);
  return { before, after: `${member}}${end}` };
}

export function xmlRow(members: [name: string, values: string[]][]): string {
  const children = members.map(([name, values]) => values.map((text) => node(name, {}, text)));
  return `  ${stringify(node("record", {}, children))}\n`;
}

function textOf(value: unknown): string {
  return value instanceof Date ? value.toISOString() : String(value);
}
