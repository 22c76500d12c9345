// Declarations, instructions, comments and DOCTYPEs that the strict parser has refused.
import { clip } from "../common/errors.ts";
import type { DeclarationEvent } from "../common/event-types.ts";
import { normalizeLineEnds } from "../common/grammar.ts";
import { Byte } from "../decode/bytes.ts";
import { xmlDecl } from "../scan/prolog.ts";
import { Phase } from "../scan/state.ts";
import { close } from "../scan/tags.ts";
import { Flag, Kind } from "../scan/tokens.ts";
import type { Fault, LenientState } from "./state.ts";

const DECLARATION = /^<\?\s*xml[\s?]/i;
const NOTICE = /^(br|hr|p|b|font|pre)$/i;
const VERSION = /\sversion\s*=\s*["']?(1\.\d+)/i;
const ENCODING = /\sencoding\s*=\s*["']?([a-z][\w.-]*)/i;
const STANDALONE = /\sstandalone\s*=\s*["']?(yes|no)\b/i;

/**
 * Takes what can be used from a declaration that ends at `next`, and drops any other instruction.
 * A declaration gives an event only where it is `first`, but its encoding counts anywhere outside the root.
 */
export function mendInstruction(s: LenientState, next: number, first: boolean, fault: Fault): void {
  const start = s.pos;
  const text = s.checkedText(start, next);
  const isDeclaration = DECLARATION.test(text);
  if (isDeclaration) closeNotice(s);
  if (!isDeclaration || s.phase === Phase.Content) {
    s.repairFault(fault, "It was dropped");
    return;
  }
  let event: DeclarationEvent | undefined;
  if (first || (s.phase === Phase.Epilog && s.documents === "multiple")) {
    if (first) s.phase = Phase.Start;
    const standalone = STANDALONE.exec(text)?.[1].toLowerCase();
    const rest = standalone ? ` standalone="${standalone}"` : "";
    event = xmlDecl(s, `<?xml version="${VERSION.exec(text)?.[1] ?? "1.0"}"${rest}?>`, next);
    s.tokens.setValue(s.tokens.add(Kind.Event, 0, start, next), event);
  }
  const label = ENCODING.exec(text)?.[1];
  const wrong = label ? s.input.declare(label, next) : undefined;
  s.end = s.input.end;
  if (event && label && !wrong) event.encoding = label;
  const action = `The input is read as ${s.input.encoding}`;
  s.repairFault(fault, action);
  if (wrong && wrong[0] !== fault.code) s.repair(wrong[0], `${wrong[1]}. ${action}`, start);
}

/** Closes HTML that a server has printed before its document, such as an error message with a `<br>` in it. */
function closeNotice(s: LenientState): void {
  const { elements } = s;
  if (elements.depth === 0 || !NOTICE.test(elements.names.list[elements.ids[0]].name)) return;
  while (elements.depth > 0) {
    s.repair("mismatched-tag", `Expected </${clip(elements.top.name)}>, found a declaration. The end tag was added`);
    close(s, Flag.Implied, s.pos, s.pos);
  }
}

/** The index after the first "-->" whose ">" is from `from` up to `end`, or -1. */
export function commentEnd(bytes: Uint8Array, from: number, end: number): number {
  for (let at = from; at < end; at++) {
    if (bytes[at] === Byte.Gt && bytes[at - 1] === Byte.Minus && bytes[at - 2] === Byte.Minus) return at + 1;
  }
  return -1;
}

/** Adds a comment that ends at `next`, with a space in each "--", so that it can be written out again. */
export function mendComment(s: LenientState, next: number, fault: Fault): void {
  const contents = s.checkedText(s.pos, next).slice("<!--".length, -"-->".length);
  const text = normalizeLineEnds(contents).replace(/-(?=-|$)/g, "- ");
  s.tokens.setValue(s.tokens.add(Kind.Event, 0, s.pos, next), { type: "comment", text });
  s.repairFault(fault, "A space was put between the hyphens");
}
