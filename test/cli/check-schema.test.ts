import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Folder, lines, serve, success, useCommand } from "./support.ts";

useCommand();

const schema = (content) =>
  `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:b" xmlns:b="urn:b" elementFormDefault="qualified">${content}</schema>`;
const main = (location) => schema(`<include schemaLocation="${location}"/><element name="bank" type="b:Bank"/>`);
const TYPES = schema(`<include schemaLocation="main.xsd"/><complexType name="Bank"><sequence>
  <element name="day" type="date"/><element name="sum" type="decimal" nillable="true" maxOccurs="unbounded"/>
</sequence></complexType>`);
const NIL = '<sum xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="true"/>';

function folder(location = "our types.xsd") {
  const made = new Folder({
    "good.xml": `<bank xmlns="urn:b"><day>2024-01-01</day><sum>1</sum>${NIL}</bank>`,
    "bad.xml": '<bank xmlns="urn:b">\n<day>never</day>\n<sum>1</sum> <sum>x</sum>\n</bank>',
    "other.xml": '<bank xmlns="urn:c"><sum>1</sum></bank>',
  });
  mkdirSync(join(made.path, "s"));
  made.write("s/main.xsd", main(location.replace(" ", "%20")));
  made.write("s/our types.xsd", TYPES);
  return made;
}

test("a valid document passes in silence, and each fault of another is shown in its place", async () => {
  expect(await folder().run("check --xsd s/main.xsd good.xml")).toEqual(success(""));
  const { status, err } = await folder().run("check --xsd s/main.xsd bad.xml good.xml");
  expect(status).toBe(1);
  expect(lines(err)).toEqual([
    expect.stringMatching(/^bad.xml:2:1: .*'never'/),
    "  2 | <day>never</day>",
    "    | ^",
    expect.stringMatching(/^bad.xml:3:14: .*'x'/),
    "  3 | <sum>1</sum> <sum>x</sum>",
    "    |              ^",
  ]);
});

test("--record checks those elements alone, and says so, which is no warning", async () => {
  const good = await folder().run("check --strict --xsd s/main.xsd --record sum good.xml");
  expect(good).toEqual({
    status: 0,
    out: "",
    err: expect.stringMatching(/^good.xml: Checked 2 records. Not checked: /),
  });
  const { status, err } = await folder().run("check --xsd s/main.xsd --record sum bad.xml other.xml");
  expect(status).toBe(1);
  expect(lines(err).filter((line) => line[0] !== " ")).toEqual([
    expect.stringMatching(/^bad.xml:3:14: /),
    expect.stringMatching(/^bad.xml: Checked 2 records/),
    "other.xml:1:1: The schema does not declare the root, bank, in urn:c",
  ]);
});

test.each([
  ["--xsd s/main.xsd --record summ", 1, /summ.*sum/],
  ["--xsd s/main.xsd --max-record-bytes 500", 1, /Name its records with --record/],
  ["--xsd s/main.xsd --record sum/@k", 2, /@k/],
  ["--record sum", 2, /needs --xsd/],
  ["--xsd none.xsd", 1, /^none.xsd: Cannot read the schema/],
  ["--xsd bad.xml", 1, /^bad.xml: Bad schema/],
])("check %s fails", async (flags, status, message) => {
  expect(await folder().run(`check ${flags} good.xml`)).toEqual({
    status,
    out: "",
    err: expect.stringMatching(message),
  });
});

test("a schema on the network is not fetched, and a file of its name serves for it", async () => {
  let requests = 0;
  const address = await serve((_, response) => response.end(String(++requests)));
  const made = folder(`${address}/v1/types.xsd`);
  const missing = await made.run("check --xsd s/main.xsd good.xml");
  expect(missing).toMatchObject({ status: 1, err: expect.stringContaining("beside the schema") });
  made.write("s/types.xsd", TYPES.replace('<include schemaLocation="main.xsd"/>', ""));
  expect((await made.run("check --xsd s/main.xsd --record sum good.xml")).status).toBe(0);
  expect(requests).toBe(0);
});
