import { expect, test } from "vitest";
import { type EditRule, on, text, XmlEditStream, XmlParseStream, XmlWriteStream } from "xmlsift";
import { canonical } from "../support/canonical.ts";
import { cut, random } from "../support/chunks.ts";
import { outcome } from "../support/outcome.ts";
import { drain, streamOf } from "../write/support.ts";
import { conformanceCases, realFiles } from "./support.ts";

const documents = [
  ...realFiles()
    .filter(({ wellFormed }) => wellFormed)
    .map(({ file, bytes, options }) => ({ name: file, bytes, options })),
  ...(await conformanceCases())
    .filter(({ accept }) => accept)
    .map(({ id, bytes }) => ({ name: id, bytes, options: {} })),
];

function source(bytes: Uint8Array): ReadableStream<Uint8Array> {
  const next = random(bytes.length);
  return streamOf(cut(bytes, () => 1 + Math.floor((next() * bytes.length) / 8)));
}

async function eventsOf(bytes: Uint8Array, options: object) {
  const { events, error } = await outcome([bytes], options);
  expect(error).toBeUndefined();
  return events;
}

const edit = (bytes: Uint8Array, rules: EditRule[], options: object) =>
  drain(source(bytes).pipeThrough(new XmlEditStream(rules, options)));

test.each(documents)("$name keeps its canonical form through parse and write", async ({ bytes, options }) => {
  const output = await drain(source(bytes).pipeThrough(new XmlParseStream(options)).pipeThrough(new XmlWriteStream()));
  expect(output.error).toBeUndefined();
  expect(canonical(await eventsOf(output.bytes, options))).toBe(canonical(await eventsOf(bytes, options)));
});

test.each(documents)("$name keeps its bytes through edits that change nothing", async ({ bytes, options }) => {
  const unmatched = [on("absent", (el) => el.remove()), on(text("absent"), (el) => el.remove())];
  for (const rules of [unmatched, [on("*", (el) => el.name)]]) {
    const output = await edit(bytes, rules, options);
    expect(output.error).toBeUndefined();
    expect(output.bytes.equals(bytes)).toBe(true);
  }
});

test.each(documents)("$name gains an attribute and text on each element", async ({ bytes, options }) => {
  const output = await edit(bytes, [on("*", (el) => el.setAttr("added", "é東").append("é東"))], options);
  const events = await eventsOf(bytes, options);
  if (output.error) {
    const [first] = events;
    const shifts = first.type === "declaration" && /2022/.test(first.encoding ?? "");
    expect(output.error).toMatchObject({ code: shifts ? "unsupported-encoding" : "invalid-entity" });
    return;
  }
  const added = { name: "added", prefix: "", localName: "added", namespace: "", value: "é東" };
  const expected = events.flatMap((event) => {
    if (event.type === "open") return { ...event, attributes: [...event.attributes, added] };
    return event.type === "close" ? [{ type: "text" as const, text: "é東" }, event] : event;
  });
  expect(canonical(await eventsOf(output.bytes, options))).toBe(canonical(expected));
});
