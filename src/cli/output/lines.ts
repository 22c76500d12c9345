import { Byte } from "../../decode/bytes.ts";

/**
 * The rows in whole lines of our own NDJSON. A line feed inside a value is escaped, so each one here ends a row. They
 * are decoded one by one, since a string for all of them would be large, and would be collected late.
 */
export function* linesOf(ndjson: Uint8Array): Generator<string> {
  const bytes = Buffer.from(ndjson.buffer, ndjson.byteOffset, ndjson.length);
  for (let start = 0, end = bytes.indexOf(Byte.Lf); end >= 0; start = end + 1, end = bytes.indexOf(Byte.Lf, start)) {
    yield bytes.toString("utf8", start, end);
  }
}
