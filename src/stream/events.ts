// The ways to read a document as events.

import type { XmlEvent } from "../common/event-types.ts";
import { isThenable } from "../common/objects.ts";
import { EventBuilder } from "../events/from-tokens.ts";
import { OriginMark } from "../events/origin.ts";
import type { ParseOptions } from "../scan/options.ts";
import type { Feed } from "./feed.ts";
import { type Results, results } from "./results.ts";
import type { Source } from "./source.ts";
import { Transform } from "./transform.ts";

/**
 * Reads any source as events.
 *
 * @example
 * ```ts
 * import { events } from "xmlsift";
 *
 * const types: string[] = [];
 * for await (const event of events("<a>hi</a>")) types.push(event.type);
 * console.log(types.join(" ")); // open text close
 * ```
 */
export function events(source: Source, options: ParseOptions = {}): Results<XmlEvent> {
  return results(source, options, () => new EventBuilder(options.positions ? Object.assign : undefined));
}

/** What the function given to `mapEvents` returns: the events to pass on in place of one. */
export type MappedEvents = XmlEvent | readonly XmlEvent[] | null;

async function* mapAll(
  feed: Feed<XmlEvent>,
  map: (event: XmlEvent) => MappedEvents,
): AsyncGenerator<XmlEvent[], undefined> {
  for (;;) {
    const read = feed.read();
    const { done, value } = isThenable(read) ? await read : read;
    if (done) return;
    const mapped = map(value);
    if (mapped === null) continue;
    const batch: XmlEvent[] = Array.isArray(mapped) ? [...mapped] : [mapped];
    const origin = OriginMark.read(value);
    for (const event of batch) {
      if (typeof event?.type !== "string") {
        throw new TypeError("Expected mapEvents' function to return an event, an array of events or null");
      }
      if (origin && Object.isExtensible(event) && !OriginMark.read(event)) new OriginMark(event, origin);
    }
    yield batch;
  }
}

/**
 * An operator from events to events. `map` returns an event, an array of events, or `null` to drop the event.
 *
 * @example
 * ```ts
 * import { mapEvents, text, XmlParseStream } from "xmlsift";
 *
 * const shout = mapEvents((event) => (event.type === "text" ? { ...event, text: event.text.toUpperCase() } : event));
 * const events = new Blob(["<a>hi</a>"]).stream().pipeThrough(new XmlParseStream()).pipeThrough(shout);
 * for await (const value of events.pipeThrough(text("a"))) console.log(value); // HI
 * ```
 */
export function mapEvents(map: (event: XmlEvent) => MappedEvents): TransformStream<XmlEvent, XmlEvent> {
  return new Transform({
    open({ feed }) {
      const batches = mapAll(feed, map);
      return { read: () => batches.next(), cancel: (reason) => feed.cancel(reason) };
    },
  });
}
