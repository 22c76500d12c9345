import { clip } from "../common/errors.ts";
import type { OpenEvent, XmlEvent } from "../common/event-types.ts";
import { isBlank } from "../common/grammar.ts";
import { setOwn } from "../common/objects.ts";
import { TextBuffer } from "../common/text-buffer.ts";
import { type Capture, Reads, type Site } from "../describe/definition.ts";
import type { Selector } from "../select/selector.ts";
import { selectorFor } from "../select/selectors.ts";
import { sizeOf } from "./size.ts";

/** What `object()` makes of an element: its text, or where it has attributes or child elements, an object. */
export type XmlObject = string | { [key: string]: XmlObject | XmlObject[] };

/** How `object()` shapes its value. */
export interface ObjectOptions {
  /** The children that are arrays even where there is just one: all, or those with these names, as written. */
  arrays?: boolean | readonly string[];
}

type Members = Exclude<XmlObject, string>;

/** An element that is still open. */
interface Frame {
  members: Members | undefined;
  text: TextBuffer | undefined;
  /** Its text so far is only white space. */
  blank: boolean;
  hasChildren: boolean;
}

const NODE_BYTES = 32;
const TEXT = "#text";

/** Warns, once for each name, that an element has text beside its children. */
export function warnOfMixedContent(site: Site, name: string, remedy: string): void {
  const loss = 'has text beside child elements. Its "#text" lacks the children\'s text, and their order is lost';
  site.warn("mixed-content", name, () => `<${clip(name)}> ${loss}. ${remedy}`);
}

class ObjectBuilder implements Capture {
  private value: XmlObject = "";
  private readonly stack: Frame[] = [];

  constructor(
    private readonly site: Site,
    private readonly isArray: (name: string) => boolean,
  ) {}

  event(event: XmlEvent): void {
    if (event.type === "close") this.close(event.name);
    else if (event.type === "open") this.open(event);
    else if (event.type === "text" || event.type === "cdata") {
      this.site.hold(event.text.length);
      const frame = this.stack[this.stack.length - 1];
      frame.text ??= new TextBuffer();
      frame.text.add(event.text);
      frame.blank &&= isBlank(event.text);
    }
  }

  end(): XmlObject {
    return this.value;
  }

  private open(event: OpenEvent): void {
    this.site.hold(sizeOf(event, NODE_BYTES));
    let members: Members | undefined;
    for (const { name, value } of event.attributes) {
      members ??= {};
      members[`@${name}`] = value;
    }
    this.stack.push({ members, text: undefined, blank: true, hasChildren: false });
  }

  private close(name: string): void {
    const { members, text: buffer, blank, hasChildren } = this.stack.pop() as Frame;
    const text = buffer?.text() ?? "";
    if (members && (hasChildren ? !blank : text !== "")) members[TEXT] = text;
    if (hasChildren && !blank)
      warnOfMixedContent(this.site, name, "To keep it whole, read it with text() or innerXml()");
    const parent = this.stack.at(-1);
    if (parent) this.add(parent, name, members ?? text);
    else this.value = members ?? text;
  }

  private add(parent: Frame, name: string, value: XmlObject): void {
    parent.hasChildren = true;
    parent.members ??= {};
    const { members } = parent;
    // Text that starts before a child gets its key before that child's, which is where `fromObject` will put it back.
    if (!parent.blank) members[TEXT] = "";
    const earlier = Object.hasOwn(members, name) ? members[name] : undefined;
    if (Array.isArray(earlier)) earlier.push(value);
    else if (earlier !== undefined) setOwn(members, name, [earlier, value]);
    else setOwn(members, name, this.isArray(name) ? [value] : value);
  }
}

/**
 * An element as JSON, with no schema: `@name` for an attribute, `#text` for text, and a key for each child's name,
 * which holds an array where the name repeats. Values stay strings. `fromObject` is the inverse.
 *
 * @example
 * ```ts
 * import { object, records } from "xmlsift";
 *
 * const xml = '<book id="7"><title>Emma</title><tag>novel</tag></book>';
 * const book = await records(xml, object("book", { arrays: ["tag"] })).first();
 * console.log(JSON.stringify(book)); // {"@id":"7","title":"Emma","tag":["novel"]}
 * ```
 */
export function object(path = ".", { arrays = false }: ObjectOptions = {}): Selector<XmlObject> {
  if (typeof arrays !== "boolean" && !Array.isArray(arrays)) {
    throw new TypeError(`Bad arrays: expected true, false or a list of names, found ${typeof arrays}`);
  }
  const names = new Set(typeof arrays === "boolean" ? [] : arrays);
  const isArray = (name: string): boolean => arrays === true || names.has(name);
  return selectorFor(path, {
    reads: Reads.Capture,
    capture: (site) => new ObjectBuilder(site, isArray),
    replays: true,
  });
}
