// The values of the record that is being read, sorted into their columns, in one reused array of integers.
import { doubled } from "./pieces.ts";

/** The places in a cell. An object's cell has, from `Members`, the first and the last cell of each of its columns. */
export const enum Cell {
  /** The next in its list. */
  Next = 0,
  /** A value's pieces. */
  From = 1,
  To = 2,
  Size = 3,
  Members = From,
}

/** The index of the record's own cell. It is in no list, so 0 can also stand for no cell. */
export const RECORD = 0;
export const NO_CELL = 0;
/** The `From` of a value that is there and is null. */
export const NULL = -1;

export class Cells {
  data = new Int32Array(1024);
  length = 0;

  /** Drops all cells, and starts a record with this many columns. */
  startRecord(width: number): void {
    this.length = 0;
    this.allocate(Cell.Members + 2 * width);
  }

  /** The first cell of one column of an object. */
  first(object: number, column: number): number {
    return this.data[object + Cell.Members + 2 * column];
  }

  addObject(object: number, column: number, width: number): number {
    return this.link(object, column, this.allocate(Cell.Members + 2 * width));
  }

  addValue(object: number, column: number, from: number, to: number): void {
    const cell = this.length;
    if (cell + Cell.Size > this.data.length) this.data = doubled(this.data);
    const { data } = this;
    data[cell + Cell.Next] = NO_CELL;
    data[cell + Cell.From] = from;
    data[cell + Cell.To] = to;
    this.length = cell + Cell.Size;
    this.link(object, column, cell);
  }

  private allocate(size: number): number {
    const cell = this.length;
    while (cell + size > this.data.length) this.data = doubled(this.data);
    const { data } = this;
    // Most objects are so small that a call of `fill` would cost more than this loop.
    for (let at = cell; at < cell + size; at++) data[at] = NO_CELL;
    this.length = cell + size;
    return cell;
  }

  private link(object: number, column: number, cell: number): number {
    const { data } = this;
    const first = object + Cell.Members + 2 * column;
    data[data[first] === NO_CELL ? first : data[first + 1] + Cell.Next] = cell;
    data[first + 1] = cell;
    return cell;
  }
}
