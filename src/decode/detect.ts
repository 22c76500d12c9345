// Which encoding an input is in: https://www.rfc-editor.org/rfc/rfc7303#section-3.2
import { quote, XmlSyntaxError } from "../common/errors.ts";
import { Byte } from "./bytes.ts";
import { resolveEncoding } from "./labels.ts";
import { mayProvePacked, packedFormat } from "./packed.ts";

/** This many bytes tell the encoding. The shortest document has as many. */
export const HEAD_BYTES = 4;

/** What is known about the encoding from outside the bytes. */
export interface EncodingHints {
  /** The caller's option. */
  encoding?: string;
  /** From a response's Content-Type. */
  charset?: string;
}

export interface Detected {
  encoding: string;
  /** `outside` overrides the declaration, `bytes` must agree with it, and `none` leaves the choice to it. */
  evidence: "outside" | "bytes" | "none";
  /** The length of the byte-order mark. */
  mark: number;
  /** The encoding is that of the response's charset. */
  isCharset: boolean;
}

/** The message for an encoding that cannot be read. */
export function unsupported(label: string): string {
  return `This runtime cannot decode the encoding ${quote(label)}. Name the real one with the encoding option, or pass decoded strings`;
}

const START = { line: 1, column: 1, offset: 0, path: "/" };

function refuse(label: string): never {
  throw new XmlSyntaxError("unsupported-encoding", unsupported(label), START);
}

function refusePacked(head: Uint8Array): void {
  const format = packedFormat(head);
  if (format === "gzip") {
    const reason = 'Expected XML, found gzip. Use records(), or DecompressionStream("gzip") first';
    throw new XmlSyntaxError("invalid-character", reason, START);
  }
  if (format) throw new XmlSyntaxError("not-xml", `Expected XML, found ${format}. Unpack it first`, START);
}

/** Whether enough of an input has come for `detect`. */
export function canDetect(head: Uint8Array): boolean {
  return head.length >= HEAD_BYTES && !mayProvePacked(head);
}

/** Chooses the encoding from the first bytes and the hints. It refuses a compressed file or an archive. */
export function detect(head: Uint8Array, hints: EncodingHints): Detected {
  refusePacked(head);
  const option = hints.encoding;
  // Servers send such charsets as "None" and "binary", which say nothing.
  const charset = hints.charset === undefined ? undefined : resolveEncoding(hints.charset);
  const [a, b, c, d] = head;
  if ((a === 0 && b === 0 && d > 0) || (a > 0 && c === 0 && d === 0 && (b === 0 || b === 0xfe))) refuse("UTF-32");
  const marked =
    (a === 0xef && b === 0xbb && c === 0xbf && "utf-8") ||
    (a === 0xff && b === 0xfe && "utf-16le") ||
    (a === 0xfe && b === 0xff && "utf-16be");
  const opens = (byte: number): boolean => byte === Byte.Lt || (byte > 0 && byte <= Byte.Space);
  const seen = marked || (opens(a) && b === 0 && "utf-16le") || (a === 0 && opens(b) && "utf-16be");
  const label = option ?? (marked ? undefined : charset);
  let encoding = label === undefined ? seen || "utf-8" : (resolveEncoding(label) ?? refuse(label));
  if (encoding === "utf-16") encoding = seen === "utf-16be" ? seen : "utf-16le";
  return {
    encoding,
    evidence: (option ?? charset) ? "outside" : seen ? "bytes" : "none",
    mark: marked === "utf-8" ? 3 : marked === encoding ? 2 : 0,
    isCharset: option === undefined && label !== undefined,
  };
}

/** The first "<" shows whether the input is UTF-16. Says so, if the response's charset is wrong about that. */
export function widthMismatch(head: Uint8Array, { encoding, isCharset }: Detected): string | undefined {
  if (isCharset && encoding.startsWith("utf-16") === (detect(head, {}).encoding === "utf-8"))
    return `The response's charset says ${encoding}, which the bytes are not`;
}

export function refuseLabel(reason: string): never {
  throw new XmlSyntaxError("encoding-mismatch", `${reason}. Name the real encoding with the encoding option`, START);
}
