// Turns the hits of whole records into rows of JSON or CSV. It decides nothing: at any record that is unusual it stops,
// and leaves that to TypeScript. A function that writes returns the address after its text, or 0 to stop.
import { Byte, Replace } from "../../common/constants";
import { Flag, Kind, Slot } from "../../common/token-format";
import { Worst } from "../layout";
import { Column, ColumnFlag, Escape, Form, Found, Growth, RowArea, Step } from "../rows-layout";
import { copyEscaped, copyPlain, needsQuotes } from "./copy";
import { printedEnd, wholePartEnd } from "./numbers";
import { byteAt } from "./vector";

const TOKEN = 4 * Slot.Size;
const COLUMNS = RowArea.RowForm + Form.Columns;
/** "null", read as a little-endian word. */
const NULL = 0x6c6c756e;

// The arguments of `writeRows` that its helpers need.
let tokenBias = 0;
let inputBias = 0;
let inputEnd = 0;
let outEnd = 0;
/** What the open record may still cost, as `PlainRecords` counts it. */
let budgetLeft = 0;

function form(field: i32): i32 {
  return load<i32>(RowArea.RowForm + field);
}

function hasRoom(out: i32, length: i32): bool {
  return outEnd - out > length + Growth.Slack;
}

function putByte(out: i32, byte: i32): i32 {
  store<u8>(out, <u8>byte);
  return out + 1;
}

/** As `replacements` in scan/tokens.ts, which the kernel cannot import. */
function replacements(head: i32): i32 {
  if ((head & Flag.Escaped) === 0) return 0;
  const kind = head & Kind.Mask;
  return (
    (kind === Kind.Cdata ? 0 : Replace.References) |
    (kind === Kind.Attribute ? Replace.Spaces : 0) |
    (head & Flag.Implied ? 0 : Replace.LineEnds)
  );
}

function writeToken(token: i32, out: i32, escaping: i32): i32 {
  const head = load<i32>(token);
  const start = load<i32>(token, 4 * Slot.Start) + inputBias;
  const end = load<i32>(token, 4 * Slot.End) + inputBias;
  const isAtHand =
    i32((head & (Flag.Ready | Flag.Unresolved)) === 0) & i32(start >= RowArea.Input) & i32(end <= inputEnd);
  if (!isAtHand || !hasRoom(out, Growth.Most * (end - start))) return 0;
  budgetLeft -= end - start;
  return inline.always(copyEscaped(start, end, out, replacements(head) | escaping));
}

/** Writes all the text of the element whose content starts at `token`. */
function writeContent(token: i32, out: i32, escaping: i32): i32 {
  for (let level = 0; level >= 0 && out !== 0; token += TOKEN) {
    const kind = load<i32>(token) & Kind.Mask;
    if (kind === Kind.Open) level++;
    else if (kind === Kind.Close) level--;
    else if (kind === Kind.Text || kind === Kind.Cdata) out = writeToken(token, out, escaping);
  }
  return out;
}

/** Writes a hit's value as JSON if `escaping` is for that, and otherwise bare. */
function writeValue(value: i32, flags: i32, out: i32, escaping: i32): i32 {
  const isNumber = (flags & (ColumnFlag.Integer | ColumnFlag.Decimal)) !== 0;
  const quotes = i32(escaping !== Escape.None) & i32(!isNumber);
  if (!hasRoom(out, 0)) return 0;
  putByte(out, Byte.Quote);
  const end =
    value > 0
      ? inline.always(writeToken(tokenBias + 4 * value, out + quotes, escaping))
      : writeContent(tokenBias - 4 * value, out + quotes, escaping);
  if (end === 0) return 0;
  putByte(end, Byte.Quote);
  return isNumber ? printedEnd(out, end, (flags & ColumnFlag.Decimal) !== 0) : end + quotes;
}

function writeList(found: i32, flags: i32, out: i32): i32 {
  out = putByte(out, Byte.OpenBracket);
  while (found !== 0) {
    out = inline.always(writeValue(load<i32>(found, Found.Value), flags, out, Escape.Json));
    if (out === 0) return 0;
    found = load<i32>(found, Found.Next);
    if (found !== 0) out = putByte(out, Byte.Comma);
  }
  return putByte(out, Byte.CloseBracket);
}

/** Makes a cell of CSV from the text in a range, in its place. */
function finishCell(start: i32, end: i32): i32 {
  if (start === end) return form(Form.HasOneCell) ? putByte(putByte(end, Byte.Quote), Byte.Quote) : end;
  const first = byteAt(start);
  const isSuspect = byteAt(RowArea.RowForm + Form.Suspects + first) !== 0;
  if (isSuspect && !(first === Byte.Minus && wholePartEnd(start + 1, end) !== 0)) return 0;
  if (!needsQuotes(start, end, form(Form.Delimiter))) return end;
  // The text moves far enough on that its copy cannot catch up with it.
  const length = end - start;
  const moved = end + length + Growth.Slack;
  if (!hasRoom(moved, length)) return 0;
  copyPlain(start, end, moved);
  return putByte(copyEscaped(moved, moved + length, putByte(start, Byte.Quote), Escape.Csv), Byte.Quote);
}

function writeLiteral(start: i32, end: i32, out: i32): i32 {
  return hasRoom(out, end - start) ? inline.always(copyPlain(start, end, out)) : 0;
}

function writeRow(out: i32): i32 {
  const isJson = form(Form.Delimiter) === 0;
  for (let column = COLUMNS; column < form(Form.ColumnsEnd); column += Column.Size) {
    const start = inline.always(
      writeLiteral(load<i32>(column, Column.BeforeStart), load<i32>(column, Column.BeforeEnd), out),
    );
    if (start === 0) return 0;
    const flags = load<i32>(column, Column.Flags);
    const found = load<i32>(column, Column.First);
    if (flags & ColumnFlag.List) out = writeList(found, flags, start);
    else if (found !== 0) {
      out = inline.always(writeValue(load<i32>(found, Found.Value), flags, start, isJson ? Escape.Json : Escape.None));
    } else {
      store<i32>(start, NULL);
      out = isJson ? start + 4 : start;
    }
    if (out !== 0 && !isJson) out = finishCell(start, out);
    if (out === 0) return 0;
    budgetLeft -= Worst.Slot;
  }
  return inline.always(writeLiteral(form(Form.EndStart), form(Form.EndEnd), out));
}

/** Empties the columns for the next record, and notes those that had several values. */
function clearColumns(): void {
  for (let column = COLUMNS; column < form(Form.ColumnsEnd); column += Column.Size) {
    const first = load<i32>(column, Column.First);
    if (first !== 0 && first !== load<i32>(column, Column.Last)) store<i32>(column, 1, Column.WasRepeated);
    store<i32>(column, 0, Column.First);
  }
}

function addValue(column: i32, found: i32, value: i32): void {
  store<i32>(found, value, Found.Value);
  store<i32>(found, 0, Found.Next);
  if (load<i32>(column, Column.First) === 0) store<i32>(column, found, Column.First);
  else store<i32>(load<i32>(column, Column.Last), found, Found.Next);
  store<i32>(column, found, Column.Last);
}

/**
 * Writes up to `most` rows from `out` up to `lastOut`, for the hits in `RowArea.Hits` up to `hitsEnd`, and returns how
 * many. The columns must be empty. `tokens` is added to four times a token's index, and `input` to an index in the
 * window, to give an address. No record may cost more than `budget`.
 */
export function writeRows(
  hitsEnd: i32,
  tokens: i32,
  input: i32,
  lastInput: i32,
  most: i32,
  budget: i32,
  out: i32,
  lastOut: i32,
): i32 {
  tokenBias = tokens;
  inputBias = input;
  inputEnd = lastInput;
  outEnd = lastOut;
  let rows = 0;
  let found: i32 = RowArea.Values;
  store<i32>(RowArea.RowForm, out, Form.Written);
  for (let hit: i32 = RowArea.Hits; hit < hitsEnd && rows < most; hit += 8) {
    for (let at = load<i32>(4 * load<i32>(hit), RowArea.Actions); load<i32>(at) !== Step.Done; at += 4) {
      const step = load<i32>(at);
      if (step === Step.Begin) found = RowArea.Values;
      else if (step === Step.Finish) {
        budgetLeft = budget - (2 + (found - RowArea.Values) / Found.Size) * Worst.Value;
        out = writeRow(out);
        if (out === 0 || budgetLeft < 0) return rows;
        clearColumns();
        store<i32>(RowArea.RowForm, out, Form.Written);
        rows++;
      } else {
        if (found === RowArea.Copies) return rows;
        inline.always(addValue(step, found, load<i32>(hit, 4)));
        found += Found.Size;
      }
    }
  }
  return rows;
}
