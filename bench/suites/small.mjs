import { importXmlsift } from "../contenders/xmlsift.mjs";
import { generate } from "../data/corpus.mjs";
import { race } from "../harness/race.mjs";
import { contacts } from "../workloads/generated.mjs";

export const about = "a 2 KB string to its records, many times over, against fast-xml-parser";
export const defaults = { mb: 1, rounds: 30 };

const DOCUMENT_MB = 0.002;

export function load(megabytes) {
  const xml = Buffer.concat([...generate("contacts", DOCUMENT_MB, { batch: 1 })]).toString();
  const count = Math.ceil(megabytes / DOCUMENT_MB);
  return { data: Array(count).fill(xml), amount: count / 1000 };
}

const toContact = ({ id, name, email, address, notes }) => ({
  id,
  first: name.first,
  last: name.last,
  email,
  addresses: address.map(({ type, street, city, zip }) => ({ type, street, city, zip })),
  notes,
});

export const contenders = {
  async "xmlsift records"() {
    const library = await importXmlsift();
    const selector = contacts.selector(library);
    return async (documents, emit) => {
      for (const xml of documents) emit(await library.records(xml, selector).toArray());
    };
  },
  async "xmlsift recordsSync"() {
    const library = await importXmlsift();
    const selector = contacts.selector(library);
    return (documents, emit) => {
      for (const xml of documents) emit([...library.recordsSync(xml, selector)]);
    };
  },
  async "fast-xml-parser"() {
    const { XMLParser } = await import("fast-xml-parser");
    const parser = new XMLParser({
      ignoreAttributes: false,
      attributeNamePrefix: "",
      parseTagValue: false,
      jPath: false,
      isArray: (name) => name === "contact" || name === "address",
    });
    return (documents, emit) => {
      for (const xml of documents) emit(parser.parse(xml).root.contact.map(toContact));
    };
  },
};

export const run = (options) =>
  race(options, {
    contenders,
    workloads: ["contacts"],
    makeJob: () => ({ input: options.mb }),
    unit: "Documents/ms",
  });
