import { Parser } from "htmlparser2";
import type { EncodingHints } from "../decode/detect.ts";
import { resolveEncoding } from "../decode/labels.ts";
import { asciiLength, runEnd, Utf8Tally } from "../decode/samples.ts";
import { decodeUtf8 } from "../decode/strings.ts";
import { LenientInput } from "./input.ts";

/** How far past the first byte that is not ASCII a `meta` element is looked for. */
const SEARCHED_BYTES = 16_384;

/** As in browsers, ISO-8859-1 and ASCII mean windows-1252. */
export function htmlEncoding(label: string): string {
  return /^(iso-8859-1|us-ascii)$/.test(resolveEncoding(label) ?? "") ? "windows-1252" : label;
}

/** The encoding that a `meta` element with these attributes names, if it names one. */
export function metaCharset(attribute: (name: string) => string | undefined): string | undefined {
  const content = attribute("http-equiv")?.toLowerCase() === "content-type" ? attribute("content") : undefined;
  return attribute("charset")?.trim() ?? /charset\s*=\s*["']?([\w.:-]+)/i.exec(content ?? "")?.[1];
}

/** Reads ahead in a page until a `meta` element names a charset or the body starts. */
class MetaSearch {
  label: string | undefined;
  isOver = false;
  private searched = 0;
  private readonly parser = new Parser({
    onopentag: (name, attributes) => {
      if (name === "meta" && !this.isOver) this.label = metaCharset((wanted) => attributes[wanted]);
      this.isOver ||= name === "body" || Boolean(this.label);
    },
  });

  /** `ahead` starts at the same place in each call. */
  read(ahead: Uint8Array): void {
    const end = Math.min(ahead.length, SEARCHED_BYTES);
    this.parser.write(decodeUtf8(ahead, this.searched, end));
    this.searched = end;
    this.isOver ||= end === SEARCHED_BYTES;
  }
}

/** The input of a page, in which text such as the title may stand before the `meta` element that names its encoding. */
export class HtmlInput extends LenientInput {
  /** Whether the parser is inside the page's head, where that `meta` element may still come. */
  isInHead = (): boolean => false;
  /** No `meta` element has named an encoding, and only ASCII has come. */
  awaitsMeta = true;
  /** The charset of a `meta` element that was found ahead is in force. */
  appliedMeta = false;
  private search: MetaSearch | undefined;

  constructor(hints: EncodingHints) {
    super(hints, true);
  }

  override admit(ahead: Uint8Array, most: number, isAll: boolean): number {
    if (this.awaitsMeta && !this.hasFixedEncoding) {
      const plain = asciiLength(ahead.subarray(0, most));
      if (plain > 0) return plain;
      if (!this.findMeta(ahead, isAll)) return 0;
      this.awaitsMeta = false;
    }
    return super.admit(ahead, most, isAll);
  }

  /** No `meta` element has a say: the caller, a byte-order mark or UTF-16 has settled the encoding. */
  private get hasFixedEncoding(): boolean {
    return (this.evidence !== "none" && !this.charset) || this.encoding.startsWith("utf-16");
  }

  /** Applies the charset of a `meta` element that is ahead. False if more bytes are needed to tell. */
  private findMeta(ahead: Uint8Array, isAll: boolean): boolean {
    const end = runEnd(ahead, 0, isAll);
    if (end === 0) return false;
    const tally = new Utf8Tally();
    tally.add(ahead.subarray(0, end));
    // Sound text outside a head is not kept waiting, since many pages and most fragments name no charset.
    if (!this.isInHead() && (tally.isValid || this.evidence === "outside")) return true;
    this.search ??= new MetaSearch();
    this.search.read(ahead);
    const { label, isOver } = this.search;
    // A label that cannot be used is reported when the parser reaches it.
    if (label) this.appliedMeta = !this.declare(htmlEncoding(label), this.end, "The meta element");
    return isOver || isAll;
  }
}
