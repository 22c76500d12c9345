import { peers } from "../contenders/peers.mjs";
import { drain, importXmlsift } from "../contenders/xmlsift.mjs";
import { CHUNK_BYTES } from "../data/chunks.mjs";
import { race } from "../harness/race.mjs";
import { loadChunks } from "../harness/time.mjs";

export const about = "records to UTF-8, against xmlbuilder2 and fast-xml-parser's builder";
export const defaults = { mb: 2, rounds: 20 };

export async function readContacts(chunks) {
  const read = await peers.saxes({ workload: "contacts" });
  const contacts = [];
  read(chunks, (contact) => contacts.push(contact));
  return contacts;
}

export async function load(path) {
  // The copy has strings of its own, not slices of the parser's chunks.
  const contacts = JSON.parse(JSON.stringify(await readContacts(loadChunks(path).data)));
  return { data: contacts, amount: contacts.length / 1000 };
}

/** Gathers a peer's text for each record into chunks of UTF-8, as xmlsift gives them. */
const recordByRecord = (serialise) => (contacts, emit) => {
  let pending = "<root>";
  for (const contact of contacts) {
    pending += serialise(contact);
    if (pending.length < CHUNK_BYTES) continue;
    emit(Buffer.from(pending));
    pending = "";
  }
  emit(Buffer.from(`${pending}</root>`));
};

export const contenders = {
  async xmlsift() {
    const { node, write } = await importXmlsift();
    const address = ({ type, street, city, zip }) =>
      node("address", { type }, node("street", {}, street), node("city", {}, city), node("zip", {}, zip));
    async function* nodes(contacts) {
      for (const { id, first, last, email, addresses, notes } of contacts) {
        const name = node("name", {}, node("first", {}, first), node("last", {}, last));
        yield node(
          "contact",
          { id },
          name,
          node("email", {}, email),
          ...addresses.map(address),
          node("notes", {}, notes),
        );
      }
    }
    return (contacts, emit) => drain(write(node("root", {}, nodes(contacts))), emit);
  },
  // A small tree for each record is about ten times as fast as its streaming `createCB`.
  async xmlbuilder2() {
    const { create } = await import("xmlbuilder2");
    return recordByRecord(({ id, first, last, email, addresses, notes }) => {
      const contact = create().ele("contact").att("id", id);
      contact.ele("name").ele("first").txt(first).up().ele("last").txt(last);
      contact.ele("email").txt(email);
      for (const { type, street, city, zip } of addresses) {
        const address = contact.ele("address").att("type", type);
        address.ele("street").txt(street);
        address.ele("city").txt(city);
        address.ele("zip").txt(zip);
      }
      contact.ele("notes").txt(notes);
      return contact.end({ headless: true });
    });
  },
  async "fast-xml-parser"() {
    const { XMLBuilder } = await import("fast-xml-parser");
    const builder = new XMLBuilder({ ignoreAttributes: false });
    const address = ({ type, street, city, zip }) => ({ "@_type": type, street, city, zip });
    return recordByRecord(({ id, first, last, email, addresses, notes }) =>
      builder.build({ contact: { "@_id": id, name: { first, last }, email, address: addresses.map(address), notes } }),
    );
  },
};

/** The records that saxes reads back from the output. */
export async function canonical(run, contacts, add) {
  const output = [];
  await run(contacts, (chunk) => output.push(chunk));
  for (const contact of await readContacts(output)) add(contact);
}

export const run = (options) => race(options, { contenders, workloads: ["contacts"], unit: "Records/ms" });
