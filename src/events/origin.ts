import type { Position } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import { PrivateFields } from "./mark.ts";

/** Where an event came from. */
export interface Origin {
  readonly position: Position;
  /** The options of the parser that made it. */
  readonly options: object;
}

/**
 * Marks an event with its origin, so that a selector after `tee()` or a stage of the user's own reports the same
 * positions as one that is fused with the parser.
 */
export class OriginMark extends PrivateFields {
  readonly #origin: Origin;

  constructor(event: XmlEvent, origin: Origin) {
    super(event);
    this.#origin = origin;
  }

  static read(event: object): Origin | undefined {
    return #origin in event ? event.#origin : undefined;
  }
}
