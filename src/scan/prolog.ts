// What stands around the root element: https://www.w3.org/TR/xml/#NT-document
import { quote, XmlSyntaxError } from "../common/errors.ts";
import type { DeclarationEvent, DoctypeEvent } from "../common/event-types.ts";
import { encodeUtf8 } from "../decode/bytes.ts";
import { Dtd } from "../dtd/dtd.ts";
import { DtdReader } from "../dtd/reader.ts";
import { doctypeDecl, extSubset } from "../dtd/subset.ts";
import { Phase, type ScanState } from "./state.ts";

const pseudoAttribute = (name: string, value: string): string =>
  `[ \\t\\r\\n]+${name}[ \\t\\r\\n]*=[ \\t\\r\\n]*("(?:${value})"|'(?:${value})')`;
const XML_DECL = new RegExp(
  `^<\\?xml${pseudoAttribute("version", "1\\.\\d+")}(?:${pseudoAttribute("encoding", "[A-Za-z][\\w.-]*")})?` +
    `(?:${pseudoAttribute("standalone", "yes|no")})?[ \\t\\r\\n]*\\?>$`,
);

/** The advice for input that goes on after its root. */
export const AFTER_ROOT = 'If more is meant to follow, set the documents option to "multiple", "fragment" or "first"';

/** https://www.w3.org/TR/xml/#NT-XMLDecl, which ends at `next`. */
export function xmlDecl(s: ScanState, text: string, next: number): DeclarationEvent {
  if (s.phase === Phase.Epilog) nextDocument(s, "a declaration");
  else if (s.phase !== Phase.Start) {
    s.fail("misplaced-declaration", "Expected the XML declaration at the very start, found something before it");
  }
  const match = XML_DECL.exec(text);
  if (!match) s.fail("invalid-declaration", `Expected <?xml version="1.0" encoding="…"?>, found ${quote(text)}`);
  const [, version, encoding, standalone] = match.map((quoted) => quoted?.slice(1, -1));
  const event: DeclarationEvent = { type: "declaration", version };
  s.dtd.version = version;
  if (encoding) event.encoding = encoding;
  if (standalone) event.standalone = s.dtd.standalone = standalone === "yes";
  const fault = s.input.declare(encoding, next);
  if (fault) s.fail(...fault);
  s.end = s.input.end;
  s.phase = Phase.Prolog;
  return event;
}

/** https://www.w3.org/TR/xml/#NT-doctypedecl */
export function doctype(s: ScanState, text: string, next: number): DoctypeEvent {
  if (s.phase === Phase.Epilog) nextDocument(s, "a DOCTYPE");
  if (s.dtdClosed) s.fail("invalid-doctype", "Expected at most one DOCTYPE, before the root element");
  const reader = new DtdReader(text, s, true);
  let event: DoctypeEvent;
  try {
    event = doctypeDecl(reader, s.dtd);
  } catch (error) {
    if (!(error instanceof XmlSyntaxError)) throw error;
    // Text that has been mended may be longer than its bytes.
    const at = Math.min(s.pos + encodeUtf8(text.slice(0, reader.at)).length, next);
    throw new XmlSyntaxError(error.code, error.reason, s.place(at));
  }
  closeDtd(s);
  return event;
}

/** Ends the prolog, at the root's start tag or at a fragment's first content. */
export function startContent(s: ScanState): void {
  if (s.phase === Phase.Epilog) nextDocument(s, "another element");
  if (!s.dtdClosed) closeDtd(s);
  s.phase = Phase.Content;
}

/** Reads the caller's DTD, which comes after the internal subset so that the document's own declarations win. */
function closeDtd(s: ScanState): void {
  s.dtdClosed = s.inDtdOption = true;
  try {
    if (s.options.dtd) extSubset(s.options.dtd, s.dtd);
  } catch (error) {
    if (!(error instanceof XmlSyntaxError)) throw error;
    throw new XmlSyntaxError(error.code, `In the dtd option: ${error.reason}`, error);
  }
  s.inDtdOption = false;
  if (s.dtd.attributes.size > 0) s.elements.names.clearCache();
}

function nextDocument(s: ScanState, found: string): void {
  if (s.documents !== "multiple")
    s.fail("outside-root", `Expected the end after the root element, found ${found}. ${AFTER_ROOT}`);
  const { produced } = s.dtd;
  s.dtd = new Dtd(s, s.options.entities);
  s.dtd.produced = produced;
  s.dtdClosed = false;
  s.phase = Phase.Prolog;
}
