import { encodeUtf8 } from "../decode/bytes.ts";
import { detect, HEAD_BYTES } from "../decode/detect.ts";
import type { Input } from "../decode/input.ts";
import { resolveEncoding } from "../decode/labels.ts";
import { decodeAscii } from "../decode/strings.ts";
import { Slot, type Tokens } from "../scan/tokens.ts";
import type { EditOptions } from "./options.ts";
import type { Document } from "./tag.ts";
import type { Tape } from "./tape.ts";

/** Follows the prologs in the input. The scanner cannot be asked, since it may be some documents further on. */
export class Documents {
  current: Document;
  /** Whether the input has come as strings, which are written as UTF-8 whatever they declare. */
  decoded = false;
  /** Whether an XML declaration may change the encoding. It is undefined until the first bytes have been seen. */
  private declarationsDecide: boolean | undefined;

  constructor(
    private readonly tape: Tape,
    private readonly options: EditOptions,
  ) {
    this.current = this.create("utf-8", "utf-8");
  }

  /** Finds the encoding from the input's first bytes. Call it before each batch. */
  detect(): void {
    if (this.declarationsDecide !== undefined) return;
    const head = this.tape.read(0, Math.min(HEAD_BYTES, this.tape.end));
    const { encoding, evidence } = detect(head, { encoding: this.decoded ? "utf-8" : this.options.encoding });
    this.current.encoding = encoding;
    this.current.label = this.options.encoding ?? encoding;
    this.declarationsDecide = evidence !== "outside" && encoding === "utf-8";
  }

  /** Takes note of a comment, instruction, declaration or DOCTYPE. */
  markup(tokens: Tokens, index: number, input: Input): void {
    const event = tokens.event(index);
    if (event.type !== "declaration" && event.type !== "doctype") return;
    this.current.hasProlog = true;
    if (event.type === "doctype") {
      this.current.defaultsNamespaces ||= event.internalSubset?.includes("xmlns") ?? false;
      return;
    }
    const label = event.encoding ?? "utf-8";
    const encoding = resolveEncoding(label);
    if (this.decoded && encoding !== "utf-8") {
      const start = tokens.data[index + Slot.Start];
      const text = decodeAscii(input.bytes, start, tokens.data[index + Slot.End]);
      this.relabel(input.offsetAt(start + text.search(/(?<=encoding\s*=\s*["'])/)), label);
    } else if (this.declarationsDecide && encoding) Object.assign(this.current, { encoding, label });
  }

  /** Goes on to the next document. Call it after a root's end tag. */
  next(): void {
    if (this.options.documents === "multiple") this.current = this.create(this.current.encoding, this.current.label);
  }

  private create(encoding: string, label: string): Document {
    return { encoding, label, hasProlog: false, defaultsNamespaces: this.options.dtd?.includes("xmlns") ?? false };
  }

  private relabel(offset: number, label: string): void {
    this.tape.copyTo(offset);
    this.tape.insert(encodeUtf8("UTF-8"));
    this.tape.cutTo(offset + label.length);
  }
}
