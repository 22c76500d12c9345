import { declaredPrefix } from "../common/grammar.ts";
import { createEncoder, type Encoder } from "../write/encoder.ts";
import { Context, Escaper } from "../write/escaper.ts";
import { mendCharacters } from "../write/invalid-characters.ts";
import type { WriteOptions } from "../write/options.ts";
import { type Attribute, Offset, type Tag } from "./tag.ts";
import type { Tape } from "./tape.ts";

/** Rewrites the parts of tags that have changed, in one encoding, and copies the parts between them. */
export class TagWriter {
  readonly encoder: Encoder;
  private readonly scratch: Escaper;
  private tag: Tag;

  constructor(
    private readonly tape: Tape,
    tag: Tag,
    private readonly options: WriteOptions,
  ) {
    this.tag = tag;
    this.encoder = createEncoder(tag.document.encoding, tag.document.label, (code, reason) => tag.fail(code, reason));
    this.scratch = new Escaper((code, reason) => this.tag.fail(code, reason), this.encoder.repertoire);
  }

  /** Writes the start tag, which the tape has come to. With `opens`, an empty-element tag loses its slash. */
  startTag(tag: Tag, opens: boolean): void {
    const { tape } = this;
    const { size } = tape;
    this.tag = tag;
    try {
      if (tag.retagged) this.nameAndAttributes(tag);
    } catch (error) {
      tape.size = size;
      throw error;
    }
    if (opens) {
      const { width } = this.encoder;
      tape.copyTo(tag.startTagEnd - 2 * width);
      tape.cutTo(tag.startTagEnd - width);
    }
    tape.copyTo(tag.startTagEnd);
  }

  /** Writes the end tag that the input has, which the tape has come to. */
  endTag(tag: Tag): void {
    const { tape } = this;
    if (tag.name !== tag.originalName) {
      this.write(`</${tag.name}`, Context.Markup);
      tape.cutTo(tag.endTagStart + this.encoder.width + tag.nameEnd - tag.start);
    }
    tape.copyTo(tag.end);
  }

  /** An end tag for the empty-element tag that the tape has come to. Its name keeps the bytes that it had. */
  newEndTag(tag: Tag): () => void {
    const { tape } = this;
    const name = tape.read(tag.start + this.encoder.width, tag.nameEnd);
    return () => {
      this.write("</", Context.Markup);
      if (tag.name === tag.originalName) tape.insert(name);
      else this.write(tag.name, Context.Markup);
      this.write(">", Context.Markup);
    };
  }

  private nameAndAttributes(tag: Tag): void {
    const { tape } = this;
    if (tag.name !== tag.originalName) {
      tape.copyTo(tag.start + this.encoder.width);
      this.write(tag.name, Context.Markup);
      tape.cutTo(tag.nameEnd);
    }
    for (const attribute of tag.attributes) if (attribute.changed) this.attribute(tag, attribute);
  }

  private attribute(tag: Tag, { name, value, start, valueStart, valueEnd, singleQuoted }: Attribute): void {
    const { tape } = this;
    if (start === Offset.None) {
      if (value === undefined) return;
      tape.copyTo(tag.attributesEnd);
      this.write(` ${name}="`, Context.Markup);
      this.write(this.mend(name, value), Context.DoubleQuoted);
      this.write('"', Context.Markup);
    } else if (value === undefined) {
      tape.copyTo(start);
      tape.cutTo(valueEnd + this.encoder.width);
    } else {
      tape.copyTo(valueStart);
      this.write(this.mend(name, value), singleQuoted ? Context.SingleQuoted : Context.DoubleQuoted);
      tape.cutTo(valueEnd);
    }
  }

  /** A namespace is a name, and is never mended: it would then be another one. */
  private mend(name: string, value: string): string {
    const how = this.options.invalidCharacters;
    return how && declaredPrefix(name) === undefined ? mendCharacters(value, how) : value;
  }

  private write(text: string, context: Context): void {
    const { scratch, encoder, tape } = this;
    scratch.length = 0;
    scratch.string(text, context);
    // Text that took one byte for each character is ASCII, and needs no encoding unless the document is in UTF-16.
    if (encoder.width === 1 && (!encoder.repertoire || scratch.length === text.length)) {
      tape.insert(scratch.bytes, scratch.length);
    } else tape.insert(encoder.encode(scratch.bytes.subarray(0, scratch.length)));
  }
}
