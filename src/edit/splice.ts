import type { XmlContent } from "../events/node.ts";
import type { Tag } from "./tag.ts";

/** Content that takes the place of some bytes of the input, directly inside an element. It is also content itself. */
export class Splice {
  /** A later `update` may still replace it. */
  content: XmlContent[] = [];
  /** Bytes of white space to write before each item. */
  indent: Uint8Array | undefined = undefined;

  constructor(
    readonly tag: Tag,
    readonly start: number,
    readonly end: number,
  ) {}

  [Symbol.iterator](): Iterator<XmlContent> {
    return this.content.values();
  }
}
