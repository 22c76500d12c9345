// Streams a file of contacts into records: npm start [-- FILE]
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { attr, element, text, XmlParseStream } from "xmlsift";

const address = element("address", {
  type: attr("type").default("home"),
  city: text("city"),
  zip: text("zip"),
});

const contact = element("contact", {
  id: attr("id"),
  first: text("name/first"),
  email: text("email").optional(),
  addresses: address.many(),
});

const file = process.argv[2] ?? new URL("contacts.xml", import.meta.url);
const bytes = Readable.toWeb(createReadStream(file));

for await (const record of bytes.pipeThrough(new XmlParseStream()).pipeThrough(contact)) {
  console.log(record);
}
