// The cells and lines of CSV and TSV.
import { Byte } from "../../decode/bytes.ts";
import { Literal, type RowBuffer } from "./buffer.ts";

/** What a spreadsheet may run: https://owasp.org/www-community/attacks/CSV_Injection */
const FORMULA = /^(?:[\t\r]|\s*[-=+@＝＋－＠])/;
const NUMBER = /^ *[-+]?(?:\d+(?:[.,]\d*)?|\.\d+)(?:e[-+]?\d+)? *$/i;
/** By first byte: whether a cell could be a formula. In UTF-8, wide signs and unusual spaces start with the last five. */
export const SUSPECT: Uint8Array = new Uint8Array(256).fill(1, 0, Byte.Space + 1);
for (const byte of Buffer.from("-=+@\xc2\xe1\xe2\xe3\xef", "latin1")) SUSPECT[byte] = 1;

export const EMPTY_CELL: Literal = new Literal('""');

export interface CsvStyle {
  format: string;
  escapeFormulas: boolean;
}

export function delimiterOf(format: string): number {
  return format === "tsv" ? Byte.Tab : Byte.Comma;
}

/** To write a line, call `start` and `finish` around the text of each cell, and then `endLine`. */
export class CsvWriter {
  private readonly delimiter: number;
  private readonly escapeFormulas: boolean;
  private cells = 0;
  private cellStart = 0;

  constructor(
    private readonly out: RowBuffer,
    { format, escapeFormulas }: CsvStyle,
  ) {
    this.delimiter = delimiterOf(format);
    this.escapeFormulas = escapeFormulas;
  }

  start(): void {
    if (this.cells++ > 0) this.out.byte(this.delimiter);
    this.cellStart = this.out.flush();
  }

  /** Returns whether the cell holds anything. */
  finish(): boolean {
    const { out, cellStart } = this;
    if (out.flush() === cellStart) return false;
    if (this.escapeFormulas && SUSPECT[out.bytes[cellStart]] && this.isFormula()) out.insert(cellStart, Byte.Apos);
    out.quoteCell(cellStart, this.delimiter);
    return true;
  }

  endLine(): void {
    // Readers skip an empty line, so an empty cell that is alone in its row gets quotes.
    if (this.cells === 1 && this.out.flush() === this.cellStart) this.out.literal(EMPTY_CELL);
    this.out.byte(Byte.Lf);
    this.cells = 0;
  }

  cell(text: string): void {
    this.start();
    if (text !== "") this.out.text(text);
    this.finish();
  }

  /** A whole line, where null is an empty cell. */
  line(texts: readonly (string | null)[]): void {
    for (const text of texts) this.cell(text ?? "");
    this.endLine();
  }

  private isFormula(): boolean {
    const end = this.out.flush();
    const { bytes } = this.out;
    if (isNegativeNumber(bytes, this.cellStart, end)) return false;
    const text = bytes.toString("utf8", this.cellStart, end);
    return FORMULA.test(text) && !NUMBER.test(text);
  }
}

/** The commonest suspect, which is told without making a string. */
function isNegativeNumber(bytes: Uint8Array, start: number, end: number): boolean {
  let points = 0;
  for (let at = start + 1; at < end; at++) {
    if (bytes[at] === Byte.Dot) points++;
    else if (bytes[at] < Byte.Zero || bytes[at] > Byte.Zero + 9) return false;
  }
  return bytes[start] === Byte.Minus && points <= 1 && end - start > points + 1;
}
