// A hash of what an element means, whatever its layout, quotes, prefixes, attribute order, CDATA sections and comments.
import { hash } from "node:crypto";
import { sizeOf } from "../capture/size.ts";
import type { OpenEvent, XmlEvent } from "../common/event-types.ts";
import { isBlank, XMLNS_NAMESPACE } from "../common/grammar.ts";
import { type Capture, Reads, type Site } from "../describe/definition.ts";
import type { Selector } from "../select/selector.ts";
import { selectorFor } from "../select/selectors.ts";

/** Separators in the text that is hashed. XML cannot hold these characters, so no two elements give the same text. */
const enum Mark {
  Open = "\x01",
  Attribute = "\x02",
  Part = "\x03",
  Content = "\x04",
  Close = "\x05",
}

const NODE_BYTES = 16;

/** An open element. Its white space is layout where the writer's `indent` would take it for that. */
interface Frame {
  /** The indexes of its runs of white space among the parts. */
  blanks: number[];
  preserves: boolean;
  hasText: boolean;
  hasChildren: boolean;
  /** White space came before its first child. */
  spaced: boolean;
}

class Fingerprint implements Capture {
  private readonly parts: string[] = [];
  private readonly frames: Frame[] = [];
  private text = "";

  constructor(private readonly site: Site) {}

  event(event: XmlEvent): void {
    this.site.hold(sizeOf(event, NODE_BYTES));
    if (event.type === "text" || event.type === "cdata") this.text += event.text;
    else if (event.type === "open") this.open(event);
    else if (event.type === "close") this.close();
    else if (isBlank(this.text)) this.beforeChild();
  }

  end(): string {
    return hash("sha256", this.parts.join(""), "binary");
  }

  private open({ namespace, localName, attributes }: OpenEvent): void {
    const parent = this.frames.at(-1);
    if (parent) this.beforeChild();
    const own = attributes.filter((attribute) => attribute.namespace !== XMLNS_NAMESPACE);
    const spelt = own.map((one) => Mark.Attribute + one.namespace + Mark.Part + one.localName + Mark.Part + one.value);
    this.parts.push(Mark.Open + namespace + Mark.Part + localName + spelt.sort().join("") + Mark.Content);
    const preserves = parent?.preserves || own.some(({ name, value }) => name === "xml:space" && value === "preserve");
    this.frames.push({ blanks: [], preserves, hasText: false, hasChildren: false, spaced: false });
  }

  private beforeChild(): void {
    const frame = this.frames[this.frames.length - 1];
    const { text } = this;
    if (!frame.hasChildren) frame.spaced = text !== "";
    // The space in `<p><b>a</b> <i>b</i></p>` is text.
    else if (text !== "" && !frame.spaced && !text.includes("\n")) frame.hasText = true;
    frame.hasChildren = true;
    this.endText(frame);
  }

  private close(): void {
    const frame = this.frames.pop() as Frame;
    this.endText(frame);
    if (frame.hasChildren && !frame.hasText && !frame.preserves)
      for (const index of frame.blanks) this.parts[index] = "";
    this.parts.push(Mark.Close);
  }

  private endText(frame: Frame): void {
    if (this.text === "") return;
    if (isBlank(this.text)) frame.blanks.push(this.parts.length);
    else frame.hasText = true;
    this.parts.push(this.text);
    this.text = "";
  }
}

/** A field that holds the hash of its record. */
export function fingerprint(): Selector<string> {
  return selectorFor(".", { reads: Reads.Capture, capture: (site) => new Fingerprint(site) });
}
