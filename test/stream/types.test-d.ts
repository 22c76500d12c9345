import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { expectTypeOf, test } from "vitest";
import {
  attr,
  element,
  events,
  type Infer,
  mapEvents,
  records,
  recordsSync,
  select,
  text,
  type XmlEvent,
  XmlParseStream,
  type XmlRecordError,
} from "../../src/index.ts";

declare const url: string;
declare const body: ReadableStream<Uint8Array<ArrayBuffer>>;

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

type Contact = { id: string; first: string; email?: string; addresses: { type: string; city: string; zip: string }[] };

test("records need no annotation and no cast", async () => {
  const response = await fetch(url);
  // biome-ignore lint/style/noNonNullAssertion: this is how a user writes it
  for await (const c of response.body!.pipeThrough(new XmlParseStream()).pipeThrough(contact)) {
    expectTypeOf(c).toEqualTypeOf<Contact>();
    expectTypeOf(c.addresses[0]?.city).toBeString();
  }
  for await (const c of records(fetch(url), contact)) expectTypeOf(c).toEqualTypeOf<Contact>();
  for (const c of recordsSync("<a/>", contact)) expectTypeOf(c).toEqualTypeOf<Contact>();
  expectTypeOf(await records(body, contact).toArray()).toEqualTypeOf<Contact[]>();
  expectTypeOf(await records(body, contact).first()).toEqualTypeOf<Contact | undefined>();
  expectTypeOf(select(contact)).toEqualTypeOf<TransformStream<XmlEvent, Contact>>();
});

test("handlers in the callback form may be assignments", () => {
  type Address = { city?: string };
  type Contact = { metadata: Record<string, string>; firstName?: string; home?: Address; work?: Address };
  const contact = element("contact", (node) => {
    const contact: Contact = { metadata: {} };
    node.attrs((name, value) => (contact.metadata[name] = value));
    node.element("name", (name) => name.text("first", (v) => (contact.firstName = v)));
    node.element("address", (a) => {
      let type = "home";
      const address: Address = {};
      a.attr("type", (v) => (type = v));
      a.text("city", (v) => (address.city = v));
      a.onClose(() => (contact[type === "work" ? "work" : "home"] = address));
    });
    return contact;
  });
  expectTypeOf<Infer<typeof contact>>().toEqualTypeOf<Contact>();
});

test("the parser takes bytes or text, and a selector takes only events", () => {
  expectTypeOf(new XmlParseStream()).toExtend<TransformStream<Uint8Array | string, XmlEvent>>();
  const unpacked = body.pipeThrough(new DecompressionStream("gzip"));
  expectTypeOf(unpacked.pipeThrough(new XmlParseStream())).toEqualTypeOf<ReadableStream<XmlEvent>>();
  const parsed = body.pipeThrough(new TextDecoderStream()).pipeThrough(new XmlParseStream());
  const mapped = parsed.pipeThrough(mapEvents((event) => (event.type === "comment" ? null : [event])));
  expectTypeOf(mapped.tee()[0].pipeThrough(contact)).toEqualTypeOf<ReadableStream<Contact>>();
  const fromNode = Readable.toWeb(createReadStream(url)) as ReadableStream<Uint8Array>;
  expectTypeOf(fromNode.pipeThrough(new XmlParseStream()).pipeThrough(text())).toEqualTypeOf<ReadableStream<string>>();
  // @ts-expect-error: bytes must be parsed first
  body.pipeThrough(contact);
  // @ts-expect-error: an event is dropped with null
  mapEvents(() => undefined);
});

test("every kind of source is accepted", () => {
  const node = createReadStream(url);
  const whole = ["<a/>", new Uint8Array(0), Buffer.alloc(0), new Blob(), new Response(), fetch(url)];
  for (const source of [...whole, body, node, Readable.toWeb(node), ["<a", Buffer.alloc(0)]]) {
    expectTypeOf(events(source)).toExtend<AsyncIterable<XmlEvent>>();
  }
  // @ts-expect-error: recordsSync cannot wait for a stream
  recordsSync(body, contact);
});

test("events are a discriminated union, and options have typed callbacks", async () => {
  for await (const event of events("<a/>")) {
    if (event.type === "open") expectTypeOf(event.attributes[0].value).toBeString();
    else if (event.type === "text") expectTypeOf(event.text).toBeString();
  }
  records("<a/>", contact, {
    onRecordError: (error) => expectTypeOf(error).toEqualTypeOf<XmlRecordError>(),
    onProgress: (progress) => expectTypeOf(progress).toEqualTypeOf<{ bytes: number }>(),
  });
});
