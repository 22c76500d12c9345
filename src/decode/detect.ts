// Which encoding an input is in: https://www.rfc-editor.org/rfc/rfc7303#section-3.2
import { quote, XmlSyntaxError } from "../common/errors.ts";
import { Byte } from "./bytes.ts";
import { resolveEncoding } from "./labels.ts";

/** Detection looks at this many bytes. The shortest document has as many. */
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
}

/** The message for an encoding that cannot be read. */
export function unsupported(label: string): string {
  return `This runtime cannot decode the encoding ${quote(label)}. Name the real one with the encoding option, or pass decoded strings`;
}

function refuse(label: string): never {
  throw new XmlSyntaxError("unsupported-encoding", unsupported(label), { line: 1, column: 1, offset: 0, path: "/" });
}

/** Chooses the encoding from the first bytes and the hints. */
export function detect(head: Uint8Array, { encoding: option, charset }: EncodingHints): Detected {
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
  };
}
