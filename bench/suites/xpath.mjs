import { decodeInto } from "../contenders/peers.mjs";
import { drain, importXmlsift } from "../contenders/xmlsift.mjs";
import { toStream } from "../data/chunks.mjs";
import { race } from "../harness/race.mjs";

export const about = "XPath on each record, against parsing each record's text into a DOM";
export const defaults = { mb: 0.5, rounds: 20 };

const ID = "@id";
const NAME = "concat(name/first, ' ', name/last)";
const CITIES = "address[@type = 'work' or starts-with(zip, '1')]/city";

/** Finds the records by plain text search, which is the cheapest way and enough for this data. */
function recordSplitter(onRecord) {
  const endTag = "</contact>";
  let rest = "";
  return {
    write(text) {
      const pieces = (rest + text).split(endTag);
      rest = pieces.pop();
      for (const piece of pieces) onRecord(piece.slice(piece.indexOf("<contact ")) + endTag);
    },
  };
}

export const contenders = {
  async "xmlsift/xpath"() {
    const { element, records } = await importXmlsift();
    const { xpath } = await importXmlsift("xpath");
    const selector = element("contact", { id: xpath(ID), name: xpath(NAME), cities: xpath(CITIES).many() });
    return (chunks, emit) => drain(records(toStream(chunks), selector), emit);
  },
  async "slimdom and fontoxpath"() {
    const { parseXmlDocument } = await import("slimdom");
    const { evaluateXPathToString, evaluateXPathToStrings } = (await import("fontoxpath")).default;
    const evaluate = (contact) => ({
      id: evaluateXPathToString(ID, contact),
      name: evaluateXPathToString(NAME, contact),
      cities: evaluateXPathToStrings(CITIES, contact),
    });
    return (chunks, emit) =>
      decodeInto(
        chunks,
        recordSplitter((xml) => emit(evaluate(parseXmlDocument(xml).documentElement))),
      );
  },
};

export const run = (options) => race(options, { contenders, workloads: ["contacts"] });
