// Chooses among UTF-8, a response's charset and a declaration, by how well each reads the same bytes.
import type { Label } from "../decode/label-check.ts";
import { CONVINCING, runEnd, Utf8Tally } from "../decode/samples.ts";

/** About how far past the first byte that is not ASCII the evidence is gathered. */
export const SAMPLE_BYTES = 4096;

/** What text in the wrong encoding is full of: invalid bytes, controls, capitals inside words, and runs of accents. */
const ODDITY = /[\uFFFD\x80-\x9F\u2500-\u25FF]|(?![a-z][A-Z])\p{Ll}\p{Lu}|[\xA1-\xFF]{3}/gu;

/** Many servers send one of these whatever they serve, so it loses a tie with the declaration. */
const SERVER_DEFAULT = /^(iso-8859-1|windows-1252)$/;

function countOddities(sample: Uint8Array, encoding: string): number {
  return new TextDecoder(encoding).decode(sample, { stream: true }).match(ODDITY)?.length ?? 0;
}

/**
 * The encoding that fits `ahead`, which starts with the input's first byte that is not ASCII. Undefined if more bytes
 * are needed. The sample is whole runs of text until it is conclusive or `most` long, so the chunks have no say in it.
 */
export function fittingEncoding(label: Label, ahead: Uint8Array, most: number, isAll: boolean): string | undefined {
  const { encoding, declared } = label;
  const named = declared ? [encoding, declared] : [encoding];
  const legacy = named.filter((name) => name !== "utf-8" && name !== "us-ascii");
  const tally = new Utf8Tally();
  let end = 0;
  do {
    const next = runEnd(ahead, end, isAll);
    if (next === 0) return undefined;
    tally.add(ahead.subarray(end, next));
    if (next === end) break;
    end = next;
  } while (end < most && (tally.isValid ? tally.count < CONVINCING : legacy.length > 1));

  if (legacy.length === 0) return "utf-8";
  if (named.includes("utf-8") ? tally.isValid : legacy.every((name) => tally.refutes(name))) return "utf-8";
  if (legacy.length === 1) return legacy[0];
  const [ofCharset, ofDeclaration] = legacy.map((name) => countOddities(ahead.subarray(0, end), name));
  return ofDeclaration < ofCharset || (ofDeclaration === ofCharset && SERVER_DEFAULT.test(encoding))
    ? declared
    : encoding;
}
