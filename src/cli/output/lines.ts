/** The values in whole lines of our own NDJSON. A line feed inside a value is escaped, so each one here ends a row. */
export function parseLines(ndjson: Uint8Array): unknown[] {
  const text = Buffer.from(ndjson.buffer, ndjson.byteOffset, ndjson.length).toString();
  return text
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
}
