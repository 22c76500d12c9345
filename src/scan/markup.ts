// Comments and instructions, and the choice among all that starts with "<!" or "<?".
import { quote } from "../common/errors.ts";
import type { XmlEvent } from "../common/event-types.ts";
import { isNcName, normalizeLineEnds } from "../common/grammar.ts";
import { Byte } from "../decode/bytes.ts";
import { doctype, xmlDecl } from "./prolog.ts";
import { Phase, Scan, type ScanState } from "./state.ts";
import { cData } from "./text.ts";
import { Kind } from "./tokens.ts";

const COMMENT = "<!--";
const DOCTYPE = "<!DOCTYPE";
/** What a CDATA section starts with. */
export const CDATA_START = "<![CDATA[";

/** Reads the markup at `start`, whose second byte is "!" or "?". */
export function markup(s: ScanState, start: number): number {
  const { bytes, end, tokenEnd } = s;
  if (bytes[start + 1] === Byte.Question) return whole(s, start, tokenEnd.instruction(bytes, start, end), instruction);
  const third = bytes[start + 2];
  const opening = third === Byte.Minus ? COMMENT : third === Byte.OpenBracket ? CDATA_START : DOCTYPE;
  for (let at = 2; at < opening.length; at++) {
    if (bytes[start + at] !== opening.charCodeAt(at)) return s.unexpected("invalid-markup", `"${opening}"`, start + at);
  }
  if (opening === COMMENT) return whole(s, start, tokenEnd.comment(bytes, start, end), comment);
  if (opening === DOCTYPE) return whole(s, start, tokenEnd.doctype(bytes, start, end), doctype);
  if (s.phase !== Phase.Content) s.fail("outside-root", "Expected no CDATA outside the root element");
  return cData(s, start + opening.length);
}

/** Reads a token that is judged only once its end, `next`, has been found. */
function whole(
  s: ScanState,
  start: number,
  next: number,
  read: (s: ScanState, text: string, next: number) => XmlEvent,
): number {
  if (next < 0) return Scan.Incomplete;
  if (next - start > s.limits.tokenBytes) s.tooLong();
  s.tokenEnd.reset();
  if (s.bytes[next - 1] !== Byte.Gt) s.fail("invalid-comment", 'A comment cannot hold "--"', next - "-->".length);
  const event = read(s, s.checkedText(start, next), next);
  s.tokens.setValue(s.tokens.add(Kind.Event, 0, start, next), event);
  return next;
}

function contents(s: ScanState, text: string): string {
  return s.frames.length > 0 || s.isReplay ? text : normalizeLineEnds(text);
}

/** https://www.w3.org/TR/xml/#NT-Comment */
function comment(s: ScanState, text: string): XmlEvent {
  return { type: "comment", text: contents(s, text.slice(COMMENT.length, -"-->".length)) };
}

/** https://www.w3.org/TR/xml/#NT-PI */
function instruction(s: ScanState, text: string, next: number): XmlEvent {
  const body = text.slice("<?".length, -"?>".length);
  const [head, target] = /^([^ \t\r\n]*)[ \t\r\n]*/.exec(body) as RegExpExecArray;
  if (target === "xml") return xmlDecl(s, text, next);
  if (!isNcName(target) || /^xml$/i.test(target)) {
    s.fail("invalid-instruction", `Expected the name of an instruction's target, found ${quote(target)}`);
  }
  return { type: "instruction", target, text: contents(s, body.slice(head.length)) };
}
