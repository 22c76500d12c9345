// The instructions that `split` puts in a part: at the top, so that `merge` knows where it joins the one before, and
// at the end of all but the last, so that `merge` knows when parts are missing.
import type { InstructionEvent, XmlEvent } from "../../common/event-types.ts";

export interface Marker {
  /** Counted from 1. */
  part: number;
  /** How many of the part's first start tags only repeat the elements that were open at the cut. */
  continues: number;
  /** The same in all the parts of one split: a hash of them all. Parts of version 1 have none. */
  split?: string;
}

const TARGET = "xmlsift";
/** Stands in for a marker's `split` until the last part has been written. The hash is as long. */
export const PENDING_SPLIT = "0".repeat(16);
const ASIDE = "earlier ";

export function markerEvent({ part, continues }: Marker): InstructionEvent {
  const text = `part="${part}" continues="${continues}" split="${PENDING_SPLIT}"`;
  return { type: "instruction", target: TARGET, text };
}

/** What ends the part before `next`. */
export function trailerEvent(next: number): InstructionEvent {
  return { type: "instruction", target: TARGET, text: `next="${next}"` };
}

/** The number of the next part, if the event is a trailer. */
export function readTrailer(event: XmlEvent): number | undefined {
  return isOurs(event) ? Number(/^next="(\d+)"/.exec(event.text)?.[1]) || undefined : undefined;
}

/** Where a part is split again, its own instructions are set aside, so that `merge` does not act on them. */
export function setAside(event: XmlEvent): XmlEvent {
  return isOurs(event) ? { ...event, text: ASIDE + event.text } : event;
}

export function restore(event: XmlEvent): XmlEvent {
  return isOurs(event) && event.text.startsWith(ASIDE) ? { ...event, text: event.text.slice(ASIDE.length) } : event;
}

function isOurs(event: XmlEvent): event is InstructionEvent {
  return event.type === "instruction" && event.target === TARGET;
}

export function readMarker(event: XmlEvent): Marker | undefined {
  if (!isOurs(event)) return undefined;
  const [, part, continues, split] = /^part="(\d+)" continues="(\d+)"(?: split="(\w+)")?/.exec(event.text) ?? [];
  return part ? { part: Number(part), continues: Number(continues), split } : undefined;
}
