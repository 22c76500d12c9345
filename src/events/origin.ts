import type { Position } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";

/** Where an event came from. */
export interface Origin {
  readonly position: Position;
  /** The options of the parser that made it. */
  readonly options: object;
}

/** Its constructor returns the object given, so that a subclass adds its private fields to that object. */
class Host {
  constructor(event: XmlEvent) {
    // biome-ignore lint/correctness/noConstructorReturn: this is the class's whole purpose
    return event;
  }
}

/**
 * Marks an event with its origin, so that a selector after `tee()` or a stage of the user's own reports the same
 * positions as one that is fused with the parser. A private field leaves the event a plain object to every observer,
 * and costs far less than a WeakMap.
 */
export class OriginMark extends Host {
  readonly #origin: Origin;

  constructor(event: XmlEvent, origin: Origin) {
    super(event);
    this.#origin = origin;
  }

  static read(event: object): Origin | undefined {
    return #origin in event ? event.#origin : undefined;
  }
}
