/** The rows in whole lines of our own NDJSON. A line feed inside a value is escaped, so each one here ends a row. */
export function linesOf(ndjson: Uint8Array): string[] {
  return Buffer.from(ndjson.buffer, ndjson.byteOffset, ndjson.length).toString().split("\n").slice(0, -1);
}
