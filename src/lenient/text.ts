import { Byte } from "../decode/bytes.ts";
import { Reference, readReference } from "../decode/references.ts";
import { startContent } from "../scan/prolog.ts";
import { Phase, Scan } from "../scan/state.ts";
import { Flag, Kind } from "../scan/tokens.ts";
import { isCutOff, type Mended, mendCharacter } from "./characters.ts";
import { awaitsOtherHalf, mendReference } from "./references.ts";
import type { LenientState } from "./state.ts";
import { meansWindows1252 } from "./windows-references.ts";

function needsRepair(reference: number): boolean {
  return reference === 0 || meansWindows1252(reference >> Reference.CodeShift);
}

/** Whether text may stand at the point that has been reached. */
export function takesText({ phase, documents }: LenientState): boolean {
  return phase === Phase.Content || phase === Phase.Cdata || documents === "fragment";
}

/** Adds mended characters to the text or CDATA section being read, and returns the index after them. */
export function addText(s: LenientState, start: number, { text, next }: Mended): number {
  const inCdata = s.phase === Phase.Cdata;
  if (!inCdata) startContent(s);
  if (text) s.tokens.setValue(s.tokens.add(inCdata ? Kind.Cdata | Flag.More : Kind.Text, 0, start, next), text);
  return next;
}

/**
 * Mends the character or reference at `start`, or gives undefined if it is sound. These faults come by the thousand,
 * so they are looked for before the strict parser has made an error of each.
 */
export function mendText(s: LenientState, start: number): number | undefined {
  const { bytes, tokenEnd } = s;
  let mended: Mended | undefined;
  if (bytes[start] !== Byte.Amp || s.phase === Phase.Cdata) {
    if (isCutOff(s, start)) return Scan.Incomplete;
    mended = mendCharacter(s, start, s.keepControls);
  } else if (needsRepair(readReference(bytes, start))) {
    const next = tokenEnd.reference(bytes, start, s.end);
    if (next < 0) return Scan.Incomplete;
    if (next - start > s.maxWaiting) s.tooLong();
    tokenEnd.reset();
    if (awaitsOtherHalf(s, start, next)) return Scan.Incomplete;
    mended = mendReference(s, start);
  }
  return mended && addText(s, start, mended);
}
