// A hash of what an element means, whatever its layout, quotes, prefixes, attribute order, CDATA sections and comments.
import { createHash, type Hash, hash } from "node:crypto";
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
  Blank = "\x06",
  Hashed = "\x07",
}

const NODE_BYTES = 16;
/** Text is hashed once there is this much of it, so that a record of any size takes little memory. */
const MOST_UNHASHED = 65_536;

/** An open element. Its white space is layout where the writer's `indent` would take it for that. */
interface Frame {
  /** Its runs of white space, each after the number of children that came before it. */
  blanks: string;
  children: number;
  preserves: boolean;
  hasText: boolean;
  /** White space came before its first child. */
  spaced: boolean;
  /** Whether each of its comments and instructions has started a line. Undefined while it has had none. */
  notesOnOwnLines: boolean | undefined;
}

function preservesSpace({ name, value }: OpenEvent["attributes"][number]): boolean {
  return name === "xml:space" && value === "preserve";
}

/** Attributes in a form that is the same for any order and prefixes. */
function spell(attributes: OpenEvent["attributes"]): string {
  if (attributes.length === 0) return "";
  const own = attributes.filter((attribute) => attribute.namespace !== XMLNS_NAMESPACE);
  const spelt = own.map((one) => Mark.Attribute + one.namespace + Mark.Part + one.localName + Mark.Part + one.value);
  return spelt.sort().join("");
}

class Fingerprint implements Capture {
  private hasher: Hash | undefined;
  private unhashed = "";
  private readonly frames: Frame[] = [];
  /** The text since the latest tag, and the part of it since the latest comment or instruction. */
  private text = "";
  private sinceNote = "";

  constructor(private readonly site: Site) {}

  event(event: XmlEvent): void {
    this.site.hold(sizeOf(event, NODE_BYTES));
    if (event.type === "text" || event.type === "cdata") {
      this.text += event.text;
      this.sinceNote += event.text;
    } else if (event.type === "open") this.open(event);
    else if (event.type === "close") this.close();
    else this.note();
  }

  end(): string {
    return this.hasher?.update(this.unhashed).digest("binary") ?? hash("sha256", this.unhashed, "binary");
  }

  private add(text: string): void {
    this.unhashed += text;
    if (this.unhashed.length < MOST_UNHASHED) return;
    this.hasher ??= createHash("sha256");
    this.hasher.update(this.unhashed);
    this.unhashed = "";
  }

  private open({ namespace, localName, attributes }: OpenEvent): void {
    const parent = this.frames.at(-1);
    if (parent) this.beforeChild(parent);
    this.add(Mark.Open + namespace + Mark.Part + localName + spell(attributes) + Mark.Content);
    const preserves = parent?.preserves || attributes.some(preservesSpace);
    this.frames.push({ blanks: "", children: 0, preserves, hasText: false, spaced: false, notesOnOwnLines: undefined });
  }

  private note(): void {
    const frame = this.frames[this.frames.length - 1];
    frame.notesOnOwnLines = frame.notesOnOwnLines !== false && this.sinceNote.includes("\n");
    this.sinceNote = "";
  }

  private beforeChild(frame: Frame): void {
    const { text } = this;
    if (frame.children === 0) frame.spaced = text !== "";
    // The space in `<p><b>a</b> <i>b</i></p>` is text.
    else if (text !== "" && !frame.spaced && !text.includes("\n")) frame.hasText = true;
    this.endText(frame);
    frame.children++;
  }

  private close(): void {
    const frame = this.frames.pop() as Frame;
    // An element that holds only comments may have been indented too, and they then stand on lines of their own.
    const mayBeIndented = frame.children > 0 || (frame.notesOnOwnLines && this.sinceNote.includes("\n"));
    this.endText(frame);
    const isLayout = mayBeIndented && !frame.hasText && !frame.preserves;
    this.add(isLayout ? Mark.Close : frame.blanks + Mark.Close);
  }

  /** Only the end tag tells whether white space is layout, so that is kept apart from the other text until then. */
  private endText(frame: Frame): void {
    const { text } = this;
    if (text === "") return;
    this.text = this.sinceNote = "";
    if (isBlank(text)) {
      frame.blanks += Mark.Blank + frame.children + text;
      if (frame.blanks.length > MOST_UNHASHED) frame.blanks = Mark.Hashed + hash("sha256", frame.blanks, "hex");
    } else {
      frame.hasText = true;
      this.add(text);
    }
  }
}

/** A field that holds the hash of its record. */
export function fingerprint(): Selector<string> {
  return selectorFor(".", { reads: Reads.Capture, capture: (site) => new Fingerprint(site) });
}
