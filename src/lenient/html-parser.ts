import { type Handler, Parser } from "htmlparser2";

/** Is told where each construct lies, in UTF-16 units from the input's start, just before its events. */
export interface Spans {
  /** Text from `start` to `end`. */
  text(start: number, end: number): void;
  /** A reference that ends at `end`. */
  reference(end: number): void;
  /** Markup whose "<" is the last before `inside`, and that has been read up to `end`. */
  markup(inside: number, end: number): void;
  /** A start tag has its "<" at `start`. */
  tagStart(start: number): void;
  /** The start tag that is being read ends at `end`. */
  tagEnd(end: number): void;
}

/**
 * htmlparser2's parser, with its tokenizer's exact indices passed on, since its own `startIndex` is only approximate.
 * htmlparser2 marks these methods as internal, so package.json pins its version. Check them again before raising it.
 */
export class SpanningParser extends Parser {
  constructor(
    handler: Partial<Handler>,
    private readonly spans: Spans,
  ) {
    super(handler);
  }

  override ontext(start: number, end: number): void {
    // Where the input ends inside a tag, the tokenizer offers text that starts at -1.
    if (start < 0) return;
    this.spans.text(start, end);
    super.ontext(start, end);
  }

  override ontextentity(code: number, end: number): void {
    this.spans.reference(end);
    super.ontextentity(code, end);
  }

  override onopentagname(start: number, end: number): void {
    this.spans.tagStart(start - 1);
    super.onopentagname(start, end);
  }

  override onopentagend(end: number): void {
    this.spans.tagEnd(end + 1);
    super.onopentagend(end);
  }

  override onselfclosingtag(end: number): void {
    this.spans.tagEnd(end + 1);
    super.onselfclosingtag(end);
  }

  override onclosetag(start: number, end: number): void {
    this.spans.markup(start, end + 1);
    super.onclosetag(start, end);
  }

  override oncomment(start: number, end: number, offset: number): void {
    this.spans.markup(start, end + 1);
    super.oncomment(start, end, offset);
  }

  override oncdata(start: number, end: number, offset: number): void {
    this.spans.markup(start, end + 1);
    super.oncdata(start, end, offset);
  }

  override ondeclaration(start: number, end: number): void {
    this.spans.markup(start, end + 1);
    super.ondeclaration(start, end);
  }
}
