import { QuoteType, Tokenizer, type TokenizerCallbacks } from "htmlparser2";
import { isQName } from "../common/grammar.ts";
import { ignore } from "../common/objects.ts";
import { Byte } from "../decode/bytes.ts";
import { decodeUtf8 } from "../decode/strings.ts";

/** Where an attribute's parts are, counted from its tag's "<". */
export interface AttributeRanges {
  nameStart: number;
  nameEnd: number;
  valueStart: number;
  valueEnd: number;
  quote: QuoteType;
}

/** Bytes become the tokenizer's characters through a call that takes each as an argument. */
const MOST_PER_PIECE = 4096;

/**
 * Takes apart a start tag that is not XML, with htmlparser2's tokenizer. The tokenizer gets one character for each
 * byte, so that its indices are those of bytes, and gets each byte once, however many chunks the tag spans.
 */
export class TagReader implements TokenizerCallbacks {
  /** Undefined until enough has been read to tell whether this is a tag, or only text that holds a "<". */
  isTag: boolean | undefined;
  /** The bytes read, which for a tag is its length. */
  length = 0;
  nameEnd = 0;
  selfClosing = false;
  /** There is at most one more than the limit allows. */
  readonly attributes: AttributeRanges[] = [];
  private current: AttributeRanges | undefined;
  private bytes: Uint8Array = new Uint8Array(0);
  private readonly tokenizer = new Tokenizer({ xmlMode: true, decodeEntities: false }, this);

  constructor(private readonly maxAttributes: number) {}

  /** Reads on in `bytes`, which are all that has come from the "<" on. */
  read(bytes: Uint8Array): void {
    this.bytes = bytes;
    while (this.isTag === undefined && this.length < bytes.length) {
      const last = Math.min(bytes.length, this.length + MOST_PER_PIECE) - 1;
      let at = this.length;
      while (at < last && bytes[at] !== Byte.Lt && bytes[at] !== Byte.Gt) at++;
      const piece = bytes.subarray(this.length, at + 1);
      this.length = at + 1;
      this.tokenizer.write(Reflect.apply(String.fromCharCode, undefined, piece));
      // Outside quotes, a "<" is far more likely to start the next tag than to be part of this one.
      if (at > 0 && bytes[at] === Byte.Lt && !this.inQuotes) this.isTag ??= false;
    }
  }

  onopentagname(start: number, end: number): void {
    this.nameEnd = end;
    // A control character or an invalid byte in a name is mended later.
    if (isQName(decodeUtf8(this.bytes, start, end).replace(/[\0-\x1F]/g, ""))) return;
    this.isTag = false;
    this.length = end;
  }

  onattribname(nameStart: number, nameEnd: number): void {
    this.current = { nameStart, nameEnd, valueStart: 0, valueEnd: 0, quote: QuoteType.NoValue };
    if (this.attributes.length <= this.maxAttributes) this.attributes.push(this.current);
  }

  onattribdata(start: number, end: number): void {
    const current = this.current as AttributeRanges;
    current.valueStart ||= start;
    current.valueEnd = end;
  }

  onattribend(quote: QuoteType, end: number): void {
    const current = this.current as AttributeRanges;
    current.quote = quote;
    if (quote === QuoteType.NoValue) current.valueStart = current.valueEnd = current.nameEnd;
    // In HTML the slash of <a b=c/> belongs to the value. In XML it ends the element.
    else if (quote === QuoteType.Unquoted && this.bytes[end] === Byte.Gt && this.bytes[end - 1] === Byte.Slash) {
      current.valueEnd--;
      this.selfClosing = true;
    }
    this.current = undefined;
  }

  onopentagend(): void {
    this.isTag ??= true;
  }

  onselfclosingtag(): void {
    this.selfClosing = true;
    this.isTag ??= true;
  }

  // Reading stops at the tag's end, so none of these is reached.
  onattribentity = ignore;
  oncdata = ignore;
  onclosetag = ignore;
  oncomment = ignore;
  ondeclaration = ignore;
  onend = ignore;
  onprocessinginstruction = ignore;
  ontext = ignore;
  ontextentity = ignore;

  private get inQuotes(): boolean {
    const opening = this.current?.valueStart && this.bytes[this.current.valueStart - 1];
    return opening === Byte.Quote || opening === Byte.Apos;
  }
}
