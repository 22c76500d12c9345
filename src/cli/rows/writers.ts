// Writes a record's cells as one row of JSON or CSV.
import { Byte } from "../../decode/bytes.ts";
import type { Column } from "../../inspect/table.ts";
import { Escape } from "../../kernel/rows-layout.ts";
import { CLOSE_BRACE, Literal, NULL_TEXT, type RowBuffer } from "../output/buffer.ts";
import { CsvWriter, EMPTY_CELL } from "../output/csv.ts";
import { isDelimited, type Layout, rowEnds } from "../output/formats.ts";
import { Cell, type Cells, NO_CELL, NULL, RECORD } from "./cells.ts";
import { Piece, type Pieces } from "./pieces.ts";

/** A column, made ready for writing. */
class Member {
  /** Its key in JSON, with the brace or comma before it. */
  readonly key: Literal;
  readonly many: boolean;
  /** Its value is written without the white space around it, and is null if that leaves nothing. */
  readonly isTyped: boolean;
  readonly isQuoted: boolean;
  readonly members: Member[] | undefined;

  constructor(
    { key, many, type, columns }: Column,
    readonly index: number,
  ) {
    this.key = new Literal(`${index === 0 ? "{" : ","}${JSON.stringify(key)}:`);
    this.many = many;
    this.isTyped = type !== "text";
    this.isQuoted = type === "text" || type === "timestamp";
    this.members = columns && membersOf(columns);
  }
}

function membersOf(columns: Column[]): Member[] {
  return columns.map((column, index) => new Member(column, index));
}

export interface RowWriter {
  write(): void;
}

export function createWriter(layout: Layout, out: RowBuffer, cells: Cells, pieces: Pieces): RowWriter {
  if (isDelimited(layout.format)) return new CsvRows(layout, out, cells, pieces);
  return new JsonRows(layout, out, cells, pieces);
}

class JsonRows implements RowWriter {
  private readonly members: Member[];
  private readonly before: Literal;
  private readonly after: Literal;

  constructor(
    { format, columns = [] }: Layout,
    private readonly out: RowBuffer,
    private readonly cells: Cells,
    private readonly pieces: Pieces,
  ) {
    this.members = membersOf(columns);
    [this.before, this.after] = rowEnds(format).map((text) => new Literal(text));
  }

  write(): void {
    this.out.literal(this.before);
    this.object(this.members, RECORD);
    this.out.literal(this.after);
  }

  private object(members: Member[], object: number): void {
    const { out, cells } = this;
    for (let n = 0; n < members.length; n++) {
      const member = members[n];
      const first = cells.first(object, n);
      out.literal(member.key);
      if (member.many) this.list(member, first);
      else if (first === NO_CELL) out.literal(NULL_TEXT);
      else this.value(member, first);
    }
    out.byte(CLOSE_BRACE);
  }

  private list(member: Member, first: number): void {
    const { out } = this;
    out.byte(Byte.OpenBracket);
    for (let cell = first; cell !== NO_CELL; cell = this.cells.data[cell + Cell.Next]) {
      if (cell !== first) out.byte(Byte.Comma);
      this.value(member, cell);
    }
    out.byte(Byte.CloseBracket);
  }

  private value(member: Member, cell: number): void {
    if (member.members !== undefined) this.object(member.members, cell);
    else if (member.isTyped) this.typed(member, cell);
    else writeString(this.out, this.cells, this.pieces, cell);
  }

  /** The value is known to be of its type, so it needs no escapes, and a number is JSON as it stands. */
  private typed({ isQuoted }: Member, cell: number): void {
    const { out, pieces } = this;
    const { data } = this.cells;
    const from = data[cell + Cell.From];
    if (from !== NULL && pieces.isTrim(from, data[cell + Cell.To])) {
      pieces.writeOne(from, isQuoted ? Escape.Quoted : Escape.None);
      return;
    }
    const start = out.flush();
    writeText(this.cells, pieces, cell, Escape.None);
    if (!out.trim(start)) out.literal(NULL_TEXT);
    else if (isQuoted) {
      out.insert(start, Byte.Quote);
      out.byte(Byte.Quote);
    }
  }
}

class CsvRows implements RowWriter {
  /** For each column of the file: the members that lead to it, outermost first. */
  private readonly routes: Member[][];
  private readonly csv: CsvWriter;

  constructor(
    layout: Layout,
    private readonly out: RowBuffer,
    private readonly cells: Cells,
    private readonly pieces: Pieces,
  ) {
    const routesOf = (member: Member): Member[][] =>
      member.members ? member.members.flatMap(routesOf).map((route) => [member, ...route]) : [[member]];
    this.routes = membersOf(layout.columns ?? []).flatMap(routesOf);
    this.csv = new CsvWriter(out, layout);
  }

  write(): void {
    const { csv, routes } = this;
    for (let n = 0; n < routes.length; n++) {
      csv.start();
      const isText = this.cell(routes[n]);
      // Quotes tell an empty element, such as a test's `<skipped/>`, from one that is not there.
      if (!csv.finish() && isText) this.out.literal(EMPTY_CELL);
    }
    csv.endLine();
  }

  /** Writes what a route leads to. Returns whether that is a text, which even when it is empty is not missing. */
  private cell(route: Member[]): boolean {
    const { cells } = this;
    let cell = RECORD;
    for (let level = 0; level < route.length; level++) {
      if (route[level].many) {
        this.json(route, level, cell);
        return false;
      }
      cell = cells.first(cell, route[level].index);
      if (cell === NO_CELL) return false;
    }
    writeText(cells, this.pieces, cell, Escape.None);
    return cells.data[cell + Cell.From] !== NULL;
  }

  /** A list has an item for each element, null where that lacks the value, so the lists of one element line up. */
  private json(route: Member[], level: number, owner: number): void {
    const { out, cells } = this;
    if (level === route.length) {
      writeString(out, cells, this.pieces, owner);
      return;
    }
    const first = cells.first(owner, route[level].index);
    if (route[level].many) {
      out.byte(Byte.OpenBracket);
      for (let cell = first; cell !== NO_CELL; cell = cells.data[cell + Cell.Next]) {
        if (cell !== first) out.byte(Byte.Comma);
        this.json(route, level + 1, cell);
      }
      out.byte(Byte.CloseBracket);
    } else if (first === NO_CELL) out.literal(NULL_TEXT);
    else this.json(route, level + 1, first);
  }
}

function writeText({ data }: Cells, pieces: Pieces, cell: number, escaping: Escape): void {
  const from = data[cell + Cell.From];
  if (from !== NULL) pieces.write(from, data[cell + Cell.To], escaping);
}

function writeString(out: RowBuffer, cells: Cells, pieces: Pieces, cell: number): void {
  const from = cells.data[cell + Cell.From];
  if (from === NULL) out.literal(NULL_TEXT);
  else if (cells.data[cell + Cell.To] === from + Piece.Size) pieces.writeOne(from, Escape.JsonString);
  else {
    out.byte(Byte.Quote);
    writeText(cells, pieces, cell, Escape.Json);
    out.byte(Byte.Quote);
  }
}
