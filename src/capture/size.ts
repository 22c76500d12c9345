import type { XmlEvent } from "../common/event-types.ts";

/** What an event adds to a capture, roughly, where each node costs `nodeBytes`. The sum is the same for any chunks. */
export function sizeOf(event: XmlEvent, nodeBytes: number): number {
  switch (event.type) {
    case "open": {
      let size = nodeBytes + event.name.length;
      for (const { name, value } of event.attributes) size += (nodeBytes >> 1) + name.length + value.length;
      return size;
    }
    case "text":
    case "cdata":
      return event.text.length;
    case "comment":
      return nodeBytes + event.text.length;
    case "instruction":
      return nodeBytes + event.target.length + event.text.length;
    default:
      return 0;
  }
}
