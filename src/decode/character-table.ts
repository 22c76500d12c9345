// The fast way through an encoding: a table of the characters met so far, and the loop that follows it.
// kernel/assembly/transcode.ts has the same loop with SIMD.
import { Form, TableEntry } from "../kernel/layout.ts";
import { Byte } from "./bytes.ts";
import { isMultiByte } from "./charsets.ts";

/** The characters of an encoding that have the usual width. All streams share it. */
export interface CharacterTable {
  readonly form: Form;
  /** A `TableEntry` for a byte, or for two bytes read as a little-endian number. It is 0 until they have been met. */
  readonly entries: Int32Array;
}

/** Where UTF-8 is appended. `view` is of the bytes, which must have room for four more than are written. */
export interface Target {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  end: number;
}

const tables = new Map<string, CharacterTable>();

function formOf(encoding: string): Form {
  if (encoding.startsWith("utf-16")) return encoding === "utf-16le" ? Form.Utf16Le : Form.Utf16Be;
  return isMultiByte(encoding) ? Form.MultiByte : Form.SingleByte;
}

export function tableFor(encoding: string): CharacterTable {
  let table = tables.get(encoding);
  if (!table) {
    const form = formOf(encoding);
    table = { form, entries: new Int32Array(form === Form.SingleByte ? 0x100 : 0x10000) };
    if (form === Form.SingleByte) {
      for (let byte = 0; byte < Byte.NonAscii; byte++) table.entries[byte] = byte | (1 << TableEntry.LengthShift);
    }
    tables.set(encoding, table);
  }
  return table;
}

/** Transcodes `source` from `at` up to `end`, or to the first character that the table lacks. Returns where it stopped. */
export function followTable(
  { form, entries }: CharacterTable,
  source: DataView,
  at: number,
  end: number,
  target: Target,
): number {
  const { view } = target;
  const width = form === Form.SingleByte ? 1 : 2;
  const isUtf16 = form === Form.Utf16Le || form === Form.Utf16Be;
  let out = target.end;
  while (at + width <= end) {
    const first = source.getUint8(at);
    if (first < Byte.NonAscii && !isUtf16) {
      view.setUint8(out++, first);
      for (at++; at + 4 <= end; at += 4, out += 4) {
        const word = source.getInt32(at, true);
        if (word & 0x80808080) break;
        view.setInt32(out, word, true);
      }
      continue;
    }
    const entry = entries[width === 1 ? first : source.getUint16(at, true)];
    if (entry === 0) break;
    view.setInt32(out, entry, true);
    out += entry >> TableEntry.LengthShift;
    at += width;
  }
  target.end = out;
  return at;
}
