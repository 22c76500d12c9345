// The second pass of `convert`: it sorts each record's tokens into the columns that the survey found.
import { quote, XmlLimitError } from "../../common/errors.ts";
import { type Limits, resolveLimits } from "../../common/limits.ts";
import { hasInk, isLeaf } from "../../inspect/values.ts";
import type { NameTable } from "../../scan/names.ts";
import type { ParseOptions } from "../../scan/options.ts";
import { attributesEnd, furthestToken, Kind, Slot, type Tokens } from "../../scan/tokens.ts";
import { rowBuffer } from "../output/buffer.ts";
import type { Rows } from "../output/formats.ts";
import { Problem } from "../problem.ts";
import { Branch, NO_COLUMN, Role } from "./branches.ts";
import { Cells, NULL, RECORD } from "./cells.ts";
import { Mark, Piece, Pieces } from "./pieces.ts";
import type { ConvertTask, RowStage } from "./settings.ts";
import { emptyTally, type Tally } from "./tally.ts";
import { createWriter, type RowWriter } from "./writers.ts";

/** An open element that has a branch. Frames are reused. */
class Frame {
  /** The cell of the object that it is, or else of the one that it is in. */
  object = RECORD;
  /** Where its text starts among the pieces. */
  from = 0;
  isNil = false;
  /** It has text outside its children that is not blank. Only mixed content is asked. */
  hasInk = false;

  constructor(public branch: Branch) {}
}

export class TableStage implements RowStage {
  out: Rows[] = [];
  readonly tally: Tally = emptyTally();
  private readonly buffer = rowBuffer();
  private readonly pieces = new Pieces(this.buffer);
  private readonly cells = new Cells();
  private readonly writer: RowWriter;
  private readonly limits: Limits;
  private readonly frames: Frame[];
  /** The value for `--source-field`, if that was given. */
  private readonly sourceBytes: Uint8Array | undefined;
  private depth = 0;
  /** How many open elements below the top frame have no frame: those in prose, and those that lead to no record. */
  private skipped = 0;
  /** How many of the open elements want their text. */
  private gathering = 0;
  private count = 0;
  private names: NameTable | undefined;

  constructor(
    task: ConvertTask,
    options: ParseOptions,
    private readonly source: string,
  ) {
    this.frames = [new Frame(Branch.forRecords(task.paths, task.recordColumns, task.columns.length))];
    this.writer = createWriter(task, this.buffer, this.cells, this.pieces);
    this.sourceBytes = task.sourceField === undefined ? undefined : Buffer.from(source);
    this.limits = resolveLimits(options.limits);
  }

  consume(tokens: Tokens): undefined {
    if (tokens.names !== this.names) this.frames[0].branch.forgetIds();
    this.names = tokens.names;
    this.pieces.startBatch(tokens);
    try {
      this.read(tokens);
      this.checkSize(tokens, furthestToken(tokens));
      this.pieces.endBatch();
    } finally {
      if (this.count > 0) this.out.push({ bytes: this.buffer.take(), count: this.count });
      this.count = 0;
    }
  }

  end(): void {}

  private read(tokens: Tokens): void {
    const { data, length } = tokens;
    for (let index = 0; index < length; index += Slot.Size) {
      const head = data[index];
      const kind = head & Kind.Mask;
      if (kind === Kind.Open) index = this.open(tokens, index, attributesEnd(head, index)) - Slot.Size;
      else if (kind === Kind.Close) {
        if (this.skipped > 0) this.skipped--;
        else this.close(tokens, index);
      } else if (this.gathering > 0 && (kind === Kind.Text || kind === Kind.Cdata)) {
        const frame = this.frames[this.depth];
        if (frame.branch.isMixed) frame.hasInk ||= hasInk(tokens, index);
        this.pieces.addToken(tokens, index, Mark.None);
      }
    }
  }

  /** `end` is the index after the start tag. Returns the index of the next token to read. */
  private open(tokens: Tokens, index: number, end: number): number {
    const { cells, frames } = this;
    const parent = frames[this.depth];
    const branch =
      this.skipped > 0 || parent.branch.isProse === true ? undefined : this.next(parent.branch, tokens, index);
    if (branch === undefined || branch.role === Role.Other) {
      this.skipped++;
      return end;
    }
    if (branch.role === Role.Value && end === index + Slot.Size && isLeaf(tokens, end)) {
      const from = this.pieces.addToken(tokens, end, Mark.None);
      cells.addValue(parent.object, branch.column, from, from + Piece.Size);
      return end + 2 * Slot.Size;
    }
    if (++this.depth === frames.length) frames.push(new Frame(branch));
    const frame = frames[this.depth];
    frame.branch = branch;
    if (branch.role === Role.Ancestor) return end;
    frame.isNil = frame.hasInk = false;
    if (branch.role === Role.Value) frame.object = parent.object;
    else if (branch.column !== NO_COLUMN) frame.object = cells.addObject(parent.object, branch.column, branch.width);
    else {
      cells.startRecord(branch.width);
      frame.object = RECORD;
    }
    for (let at = index + Slot.Size; at < end; at += Slot.Size) this.attribute(frame, tokens, at);
    if (branch.isProse === true || branch.isMixed === true) this.gathering++;
    frame.from = this.pieces.length;
    return end;
  }

  private attribute(frame: Frame, tokens: Tokens, index: number): void {
    const { role, column } = this.next(frame.branch, tokens, index);
    if (role === Role.Nil) frame.isNil = /^\s*(true|1)\s*$/.test(tokens.text(index));
    if (role !== Role.Value) return;
    const from = this.pieces.addToken(tokens, index, Mark.Attribute);
    this.cells.addValue(frame.object, column, from, from + Piece.Size);
  }

  private close(tokens: Tokens, index: number): void {
    const { branch, object, from, isNil, hasInk } = this.frames[this.depth--];
    if (branch.isProse === true || branch.isMixed === true) {
      this.gathering--;
      const column = branch.role === Role.Value ? branch.column : branch.textColumn;
      const isNull = isNil || (branch.isMixed && !hasInk);
      this.cells.addValue(object, column, isNull ? NULL : from, this.pieces.length);
    }
    if (branch.role === Role.Object && branch.column === NO_COLUMN) this.endRecord(tokens, index, branch.width);
  }

  private endRecord(tokens: Tokens, index: number, width: number): void {
    const { pieces } = this;
    this.checkSize(tokens, index);
    if (this.sourceBytes !== undefined) {
      const from = pieces.addBytes(this.sourceBytes, Mark.Attribute);
      this.cells.addValue(RECORD, width - 1, from, from + Piece.Size);
    }
    this.writer.write();
    this.count++;
    pieces.clear();
    this.cells.length = 0;
  }

  private checkSize(tokens: Tokens, index: number): void {
    const { pieces, cells, limits } = this;
    const size = pieces.size + Int32Array.BYTES_PER_ELEMENT * (pieces.length + cells.length);
    if (size <= limits.recordBytes || index < 0) return;
    throw new XmlLimitError("recordBytes", limits, "A record holds too much", { ...tokens.position(index), path: "" });
  }

  private next(branch: Branch, { data, names }: Tokens, index: number): Branch {
    const id = data[index + Slot.Name];
    const next = branch.next(id, names.list);
    if (next !== undefined) return next;
    throw new Problem(`It has changed since it was surveyed: ${quote(names.list[id].name)} is new`, {
      where: this.source,
    });
  }
}
