import { attr, element, events, records, recordsSync, text, XmlError, XmlParseStream } from "xmlsift";
import { lenient } from "xmlsift/lenient";
import { CONTACTS, largeDocument, largeRow, ROW_COUNT } from "./documents.ts";
import { body, byReader, type Cases, drain } from "./support.ts";

const contact = element("contact", {
  id: attr("id").int(),
  first: text("name/first"),
  email: text("email").optional(),
  addresses: element("address", { type: attr("type").default("home"), zip: text("zip") }).many(),
});
const contacts = [
  { id: 1, first: "Réception", addresses: [{ type: "home", zip: "00000" }] },
  { id: 2, first: "R&D", email: "rd@example.com", addresses: [] },
];

const row = element("row", { id: attr("id").int(), note: attr("é"), text: text("t") });
const allRows = { count: ROW_COUNT, wrong: [] };

async function checkRows(rows: AsyncIterable<unknown>): Promise<{ count: number; wrong: unknown[] }> {
  const all = await drain(rows);
  const wrong = all.filter((found, id) => JSON.stringify(found) !== JSON.stringify(largeRow(id)));
  return { count: all.length, wrong: wrong.slice(0, 3) };
}

const parsed = async (url: string) => (await body(url)).pipeThrough(new XmlParseStream());

export const reading: Cases = {
  "pipes a fetch body through the parser and a selector": {
    run: async (origin) => drain((await parsed(`${origin}/contacts`)).pipeThrough(contact)),
    expected: contacts,
  },
  "gives the same records to a reader": {
    run: async (origin) => drain(byReader((await parsed(`${origin}/contacts`)).pipeThrough(contact))),
    expected: contacts,
  },
  "gives the same records to pipeTo": {
    async run(origin) {
      const all: unknown[] = [];
      const sink = new WritableStream({ write: (record) => void all.push(record) });
      await (await parsed(`${origin}/contacts`)).pipeThrough(contact).pipeTo(sink);
      return all;
    },
    expected: contacts,
  },
  "gives the same records after a stage of the user's own": {
    async run(origin) {
      const stage = new TransformStream({ transform: (event, controller) => controller.enqueue(event) });
      return drain(byReader((await parsed(`${origin}/contacts`)).pipeThrough(stage).pipeThrough(contact)));
    },
    expected: contacts,
  },
  "gives the same records on both branches of a tee": {
    async run(origin) {
      const branches = (await parsed(`${origin}/contacts`)).tee();
      return Promise.all(branches.map((branch) => drain(branch.pipeThrough(contact))));
    },
    expected: [contacts, contacts],
  },
  "reads text that the runtime has decoded": {
    async run(origin) {
      const strings = (await fetch(`${origin}/contacts`)).body?.pipeThrough(new TextDecoderStream());
      return strings && drain(strings.pipeThrough(new XmlParseStream()).pipeThrough(contact));
    },
    expected: contacts,
  },
  "reads a promise of a response, a Blob and a string": {
    run: async (origin) => [
      await records(fetch(`${origin}/contacts`), contact).toArray(),
      await records(new Blob([CONTACTS]), contact).toArray(),
      [...recordsSync(CONTACTS, contact)],
    ],
    expected: [contacts, contacts, contacts],
  },
  "makes streams of the runtime's own classes": {
    async run() {
      const parser = new XmlParseStream();
      const { readable, writable } = parser;
      return [
        parser instanceof TransformStream,
        readable instanceof ReadableStream,
        writable instanceof WritableStream,
      ];
    },
    expected: [true, true, true],
  },
  "reads a large body with references and text outside ASCII": {
    run: async (origin) => checkRows((await parsed(`${origin}/large`)).pipeThrough(row)),
    expected: allRows,
  },
  "reads the large document as one string": { run: () => checkRows(records(largeDocument(), row)), expected: allRows },
  "unpacks gzip": { run: (origin) => checkRows(records(fetch(`${origin}/large.gz`), row)), expected: allRows },
  "places an error at the end of the large document": {
    run: async () => (await drain(records(largeDocument().replace("</rows>", "é</wrong>"), row))).slice(ROW_COUNT),
    expected: [`mismatched-tag at ${2 * ROW_COUNT + 1}:2`],
  },
  "reports gzip that is cut off, after good records": {
    async run(origin) {
      const all = await drain(records(fetch(`${origin}/large-cut.gz`), row));
      return [all[0], String(all.at(-1)).split(" ")[0]];
    },
    expected: [largeRow(0), "invalid-gzip"],
  },
  "delivers good records before an error": {
    run: async (origin) => [
      await drain((await parsed(`${origin}/cut`)).pipeThrough(text("i"))),
      await drain(byReader((await parsed(`${origin}/cut`)).pipeThrough(text("i")))),
      await drain(records(fetch(`${origin}/cut`), text("i"))),
    ],
    expected: Array(3).fill(["1", "2", "unexpected-end at 1:24"]),
  },
  "fails a pipe with the XmlError itself": {
    async run(origin) {
      const all: unknown[] = [];
      const sink = new WritableStream({ write: (record) => void all.push(record) });
      const piped = (await parsed(`${origin}/cut`)).pipeThrough(text("i")).pipeTo(sink);
      return [await piped.catch((error) => error instanceof XmlError), all];
    },
    expected: [true, ["1", "2"]],
  },
  "refuses a response that is not 2xx": {
    run: (origin) =>
      events(fetch(`${origin}/missing`))
        .toArray()
        .catch((error) => error.code),
    expected: "http-status",
  },
  "refuses bytes that are not UTF-8": {
    run: () => drain(records(new Uint8Array([60, 97, 62, 0xff, 60, 47, 97, 62]), text("a"))),
    expected: ["invalid-bytes at 1:4"],
  },
  "decodes windows-1252, Shift_JIS and UTF-16": {
    run: (origin) =>
      Promise.all(
        ["windows-1252", "shift-jis", "utf-16"].map((name) => drain(records(fetch(`${origin}/${name}`), text("i")))),
      ),
    expected: [["café €"], ["日本"], ["é𐍈"]],
  },
  "mends a broken feed": {
    run: () => drain(records("<r><i>Fish & chips&hellip;</i></r>", text("i"), { parser: lenient() })),
    expected: ["Fish & chips…"],
  },
};
