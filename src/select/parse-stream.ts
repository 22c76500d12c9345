import type { Position } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import { resolveLimits } from "../common/limits.ts";
import type { Chunk } from "../decode/input.ts";
import type { ReadOptions } from "../describe/options.ts";
import { EventBuilder } from "../events/from-tokens.ts";
import { OriginMark } from "../events/origin.ts";
import type { RunStage } from "../stream/batch-stream.ts";
import { chunkFeed } from "../stream/chunks.ts";
import { parse } from "../stream/drive.ts";
import type { Feed } from "../stream/feed.ts";
import { Transform } from "../stream/transform.ts";

/**
 * Parses chunks of bytes or text into events. A selector that is piped straight after it reads the parser's tokens,
 * and no events are made. The record options that it is given hold for the selectors after it.
 *
 * @example
 * ```ts
 * import { XmlParseStream } from "xmlsift";
 *
 * const events = new Blob(['<a id="7"/>']).stream().pipeThrough(new XmlParseStream());
 * for await (const event of events) {
 *   if (event.type === "open") console.log(event.name, event.attributes[0].value); // a 7
 * }
 * ```
 */
export class XmlParseStream extends Transform<Uint8Array | string, XmlEvent> {
  constructor(options: ReadOptions = {}) {
    resolveLimits(options.limits);
    const runStage =
      (feed: Feed<Chunk>): RunStage =>
      (make) =>
        parse(chunkFeed(feed, options), options, make(options));
    const place = (event: XmlEvent, position: Position): void => {
      if (options.positions) Object.assign(event, position);
      new OriginMark(event, { position, options });
    };
    super({ open: ({ feed }) => runStage(feed)(() => new EventBuilder(place)), runStage, signal: options.signal });
  }
}
