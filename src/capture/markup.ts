import { XmlError } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import { type Capture, Reads, type Site } from "../describe/definition.ts";
import { Failure } from "../describe/outcome.ts";
import type { Selector } from "../select/selector.ts";
import { selectorFor } from "../select/selectors.ts";
import { Serializer } from "../write/serializer.ts";
import { standingAlone } from "./declarations.ts";
import { sizeOf } from "./size.ts";

/** For the punctuation of a pair of tags. */
const NODE_BYTES = 8;

/** Writes an element, or with `inner` its content, as XML that needs no ancestors. */
export class MarkupBuilder implements Capture {
  private readonly serializer = new Serializer({ fragment: true });
  /** The namespaces in scope at the element. */
  private scope: ReadonlyMap<string, string> | undefined;
  /** CDATA that the next event may continue. */
  private section: string | undefined;
  private failure: Failure | undefined;

  constructor(
    private readonly site: Site,
    private readonly inner: boolean,
  ) {}

  event(given: XmlEvent): void {
    const { site, serializer } = this;
    if (this.failure) return;
    if (!this.scope) {
      this.scope = site.namespaces();
      if (this.inner) return;
    }
    const event = given.type === "open" && serializer.depth === 0 ? standingAlone(given, this.scope) : given;
    site.hold(sizeOf(event, NODE_BYTES));
    if (event.type === "cdata") {
      if (this.section === undefined) site.hold(NODE_BYTES);
      this.section = (this.section ?? "") + event.text;
      return;
    }
    try {
      if (this.section !== undefined) serializer.event({ type: "cdata", text: this.section });
      this.section = undefined;
      if (event.type !== "close" || serializer.depth > 0) serializer.event(event);
    } catch (cause) {
      // HTML, and events that a caller has made, can hold names and comments that XML cannot.
      if (!(cause instanceof XmlError)) throw cause;
      this.failure = new Failure("invalid-value", `The element cannot be written as XML. ${cause.reason}`, { cause });
    }
  }

  end(): string | Failure {
    return this.failure ?? this.serializer.takeText();
  }
}

/**
 * An element as XML text that stands alone: the namespaces in scope are declared on it. The text is written afresh,
 * so its quotes and references may differ from the input's.
 *
 * @example
 * ```ts
 * import { outerXml, records } from "xmlsift";
 *
 * const xml = "<feed xmlns='urn:f'><item id='1'>A &#38; B</item></feed>";
 * console.log(await records(xml, outerXml("item")).first()); // <item xmlns="urn:f" id="1">A &amp; B</item>
 * ```
 */
export function outerXml(path = "."): Selector<string> {
  return selectorFor(path, { reads: Reads.Capture, capture: (site) => new MarkupBuilder(site, false), replays: true });
}

/**
 * An element's content as XML text that stands alone: the namespaces in scope are declared on each child element.
 *
 * @example
 * ```ts
 * import { innerXml, records } from "xmlsift";
 *
 * console.log(await records("<title>On <i>E. coli</i></title>", innerXml("title")).first()); // On <i>E. coli</i>
 * ```
 */
export function innerXml(path = "."): Selector<string> {
  return selectorFor(path, { reads: Reads.Capture, capture: (site) => new MarkupBuilder(site, true), replays: true });
}
