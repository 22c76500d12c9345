// The instruction that `split` puts at the top of a part, so that `merge` knows where it joins the one before.
import type { InstructionEvent, XmlEvent } from "../../common/event-types.ts";

export interface Marker {
  /** Counted from 1. */
  part: number;
  /** How many of the part's first start tags only repeat the elements that were open at the cut. */
  continues: number;
}

const TARGET = "xmlsift";

export function markerEvent({ part, continues }: Marker): InstructionEvent {
  return { type: "instruction", target: TARGET, text: `part="${part}" continues="${continues}"` };
}

export function readMarker(event: XmlEvent): Marker | undefined {
  if (event.type !== "instruction" || event.target !== TARGET) return undefined;
  const [, part, continues] = /^part="(\d+)" continues="(\d+)"/.exec(event.text) ?? [];
  return part ? { part: Number(part), continues: Number(continues) } : undefined;
}
