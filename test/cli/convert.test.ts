import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Folder, lines, run, useCommand } from "./support.ts";

useCommand();

const BANK = `<Stmt xmlns="urn:bank">
  <Ntry id="1"><Amt Ccy="EUR">12.50</Amt><Zip>01067</Zip><Ok>true</Ok><Tag>a</Tag><Tag>b,"c"</Tag></Ntry>
  <Ntry id="2"><Amt>-3</Amt><Zip>10115</Zip><Ok/><Note>=CO<sub>2</sub> in air</Note></Ntry>
  <Ntry id="3"/>
</Stmt>`;

test("writes one shape for all rows, from a pipe, and says what it chose", async () => {
  const folder = new Folder();
  const { status, out, err } = await folder.run("convert", BANK);
  expect(lines(out)).toEqual([
    '{"id":1,"Amt":{"text":12.50,"Ccy":"EUR"},"Zip":"01067","Ok":true,"Tag":["a","b,\\"c\\""],"Note":null}',
    '{"id":2,"Amt":{"text":-3,"Ccy":null},"Zip":"10115","Ok":null,"Tag":[],"Note":"=CO2 in air"}',
    '{"id":3,"Amt":null,"Zip":null,"Ok":null,"Tag":[],"Note":null}',
  ]);
  expect([status, err, folder.leftovers()]).toEqual([0, "<stdin>: A row for each /Stmt/Ntry (3)\n", []]);
});

test("takes the format from the output's name", async () => {
  const folder = new Folder({ "a.xml": BANK });
  const runs = ["-o a.csv --bom", "-o a.tsv --no-escape-formulas", "-o a.json --strings", "-o a.txt"];
  const results = await Promise.all(runs.map((flags) => folder.run(`convert a.xml --strict ${flags}`)));
  expect(results.map(({ status }) => status)).toEqual([0, 0, 0, 2]);
  expect(lines(folder.read("a.csv"))).toEqual([
    "\ufeffid,Amt,Amt.Ccy,Zip,Ok,Tag,Note",
    '1,12.50,EUR,01067,true,"[""a"",""b,\\""c\\""""]",',
    `2,-3,,10115,"",[],'=CO2 in air`,
    "3,,,,,[],",
  ]);
  expect(lines(folder.read("a.tsv"))[2]).toBe('2\t-3\t\t10115\t""\t[]\t=CO2 in air');
  expect(JSON.parse(folder.read("a.json"))[1]).toMatchObject({ id: "2", Amt: { text: "-3" }, Ok: "" });
});

test("gives the test cases of a folder of JUnit files one shape, however their suites nest", async () => {
  const folder = new Folder();
  mkdirSync(join(folder.path, "reports"));
  folder.write("reports/a.xml", '<testsuite name="a" tests="1"><testcase name="x" time="1"/></testsuite>');
  folder.write(
    "reports/b.xml",
    '<testsuites><testsuite name="b" tests="1"><testcase name="y" time="0.5"><skipped/></testcase></testsuite></testsuites>',
  );
  expect(lines((await folder.run("convert reports --source-field name")).out)).toEqual([
    '{"name_2":"x","time":1,"skipped":null,"name":"reports/a.xml"}',
    '{"name_2":"y","time":0.5,"skipped":"","name":"reports/b.xml"}',
  ]);
});

test.each([
  [
    "inside and outside suites",
    '<testsuites><testcase name="a"/><testsuite name="s" tests="2"><testcase name="b"/><testcase name="c"/></testsuite></testsuites>',
  ],
  [
    "mostly outside suites",
    '<testsuites><testcase name="a"/><testcase name="b"/><testsuite name="s" tests="1"><testcase name="c"/></testsuite></testsuites>',
  ],
  [
    "in suites without attributes",
    '<testsuites><testsuite><testcase name="a"/><testcase name="b"/></testsuite><testsuite><testcase name="c"/></testsuite></testsuites>',
  ],
])("takes all the test cases that lie %s", async (_, xml) => {
  expect((await run("convert --format csv", xml)).out).toBe("name\na\nb\nc\n");
});

test.each(["", "--format csv", "--strings"])("chooses the same record with the flags %j", async (flags) => {
  const suite = '<testsuite name="s" tests="1"><testcase name="a"/></testsuite>';
  const { err } = await run(`convert ${flags}`.trim(), `<testsuites>${suite}${suite}</testsuites>`);
  expect(err).toBe("<stdin>: A row for each /testsuites/testsuite/testcase (2)\n");
});

test("makes one table of documents whose versions have different namespaces", async () => {
  const folder = new Folder({
    "a.xml": '<r xmlns="urn:1"><i><n>1</n><o><v>x</v></o></i><i><n>2</n></i></r>',
    "b.xml": '<r xmlns="urn:2"><i><n>3.5</n><o><v>y</v><v>z</v></o></i></r>',
  });
  expect(lines((await folder.run("convert a.xml b.xml")).out)).toEqual([
    '{"n":1,"o":{"v":["x"]}}',
    '{"n":2,"o":null}',
    '{"n":3.5,"o":{"v":["y","z"]}}',
  ]);
});

test("keeps apart two names that are written alike where one element has both", async () => {
  const xml = '<r><i><n xmlns="urn:1">1</n><n xmlns="urn:2">2</n></i><i/></r>';
  expect((await run("convert --format csv", xml)).out).toBe("n,n_2\n1,2\n,\n");
});

test("names what it leaves out, even if that comes only once", async () => {
  const parts = "<title/><year/><author/>";
  const folder = new Folder({
    "a.xml": `<r><head><title/></head><paper>${parts}</paper><paper>${parts}</paper><book>${parts}</book></r>`,
    "b.xml": "<error><code>503</code></error>",
  });
  expect((await folder.run("convert a.xml b.xml")).err).toContain("Left out: /r/book (1), /error (1). Choose");
});

test("names the records that it leaves out, and --record takes them", async () => {
  const xml = '<osm><node id="1"/><node id="2"/><node id="3"/><way id="4"/><way id="5"/></osm>';
  const [guessed, both] = await Promise.all([run("convert", xml), run("convert --record node|way --format csv", xml)]);
  expect(guessed.err).toContain("Left out: /osm/way (2)");
  expect(both.out).toBe("id\n1\n2\n3\n4\n5\n");
});

test.each([
  ["a fault", "<r><i/><i/>", "a.xml:1:12"],
  ["an entity that is not declared", '<!DOCTYPE r SYSTEM "r.dtd"><r><i>&e;</i><i/></r>', "--dtd"],
  ["too many names", `<r><i/><i>${Array.from({ length: 10_001 }, (_, n) => `<k${n}/>`).join("")}</i></r>`, "select"],
])("%s leaves the output as it was", async (_, xml, cause) => {
  const folder = new Folder({ "a.xml": xml, "a.csv": "old" });
  const { status, err } = await folder.run("convert a.xml -o a.csv");
  expect([status, err, folder.read("a.csv")]).toEqual([1, expect.stringContaining(cause), "old"]);
});
