// Feeds the matches that want what is inside their element: those that gather text, and captures.

import type { EntityEvent, XmlEvent } from "../common/event-types.ts";
import { Reads } from "../describe/definition.ts";
import { closeEvent, openEvent } from "../events/from-tokens.ts";
import { Kind, type Tokens } from "../scan/tokens.ts";
import type { Match } from "./match.ts";
import { entityFailure } from "./values.ts";

function capture(sink: Match, event: XmlEvent): void {
  const { extras } = sink;
  if (extras?.capture && !extras.failure) extras.capture.event(event);
}

/** Gives a start or end tag to the captures. `depth` is its element's. */
export function feedTag(sinks: Match[], tokens: Tokens, index: number, depth: number): void {
  if (!sinks.some(({ goal }) => goal.reads === Reads.Capture)) return;
  const isOpen = (tokens.data[index] & Kind.Mask) === Kind.Open;
  const event = isOpen ? openEvent(tokens, index, depth) : closeEvent(tokens, index, depth);
  const entity = event.type === "open" && event.attributes.find(({ entity }) => entity)?.entity;
  for (const sink of sinks) {
    if (entity && sink.goal.reads === Reads.Capture) sink.fail(entityFailure(entity));
    capture(sink, event);
  }
}

/** Gives any other token to those that want it. `depth` is that of the element that it is in. */
export function feedContent(sinks: Match[], tokens: Tokens, index: number, depth: number): void {
  const kind = tokens.data[index] & Kind.Mask;
  if (kind === Kind.Break) return;
  const text = kind === Kind.Text || kind === Kind.Cdata ? tokens.text(index) : undefined;
  let event: XmlEvent | undefined;
  for (const sink of sinks) {
    const { reads } = sink.goal;
    if (reads === Reads.OwnText && sink.depth !== depth) continue;
    if (kind === Kind.Entity) sink.fail(entityFailure((tokens.event(index) as EntityEvent).name));
    else if (reads === Reads.Capture) {
      event ??= text === undefined ? tokens.event(index) : { type: kind === Kind.Text ? "text" : "cdata", text };
      capture(sink, event);
    } else if (text !== undefined) {
      sink.hold(text.length);
      sink.value = (sink.value as string) + text;
    }
  }
}
