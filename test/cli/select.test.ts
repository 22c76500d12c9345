import { describe, expect, test } from "vitest";
import { rowBuffer } from "../../src/cli/output/buffer.ts";
import { CsvWriter } from "../../src/cli/output/csv.ts";
import { CONTACTS, Folder, lines, run, success, useCommand } from "./support.ts";

useCommand();

const FIELDS = "select contact -f id=@id -f first=name/first -f tags[]=tag/@k";
const ROWS = [
  { id: "1", first: "Zoë", tags: ["a", "b"] },
  { id: "2", first: 'Al, "Bo"', tags: [] },
  { id: "3", first: null, tags: [] },
];

describe("with fields", () => {
  test("prints NDJSON, with null for a missing field", async () => {
    expect(await run(FIELDS, CONTACTS)).toEqual(success(ROWS.map((row) => `${JSON.stringify(row)}\n`).join("")));
  });

  test("prints a JSON array", async () => {
    expect(JSON.parse((await run(`${FIELDS} --format json`, CONTACTS)).out)).toEqual(ROWS);
  });

  test("prints CSV, with an empty cell for a missing field", async () => {
    const csv = 'id,first,tags\n1,Zoë,"[""a"",""b""]"\n2,"Al, ""Bo""",[]\n3,,[]\n';
    expect(await run(`${FIELDS} --format csv`, CONTACTS)).toEqual(success(csv));
  });

  test("prints XML", async () => {
    expect(lines((await run(`${FIELDS} --format xml --limit 1`, CONTACTS)).out)).toEqual([
      "<records>",
      "  <record><id>1</id><first>Zoë</first><tags>a</tags><tags>b</tags></record>",
      "</records>",
    ]);
  });

  test("takes any name in the order given, a path alone, and a look back", async () => {
    const line = "select contact -f __proto__=@id -f 2024=../title -f tag[@k='b']/@k --limit 1";
    expect(await run(line, CONTACTS)).toEqual(success(`{"__proto__":"1","2024":"Friends","tag[@k='b']/@k":"b"}\n`));
  });

  test("warns of a field that no record has", async () => {
    const { status, err } = await run("select contact -f a=@id -f b=nmae", CONTACTS);
    expect(status).toBe(0);
    expect(lines(err)).toEqual([expect.stringMatching(/warning: .*"b".* name\b/)]);
  });
});

describe("without fields", () => {
  test("prints each match's object", async () => {
    expect(lines((await run("select contact", CONTACTS)).out).map((line) => JSON.parse(line))).toEqual([
      { "@id": "1", name: { first: "Zoë" }, tag: [{ "@k": "a" }, { "@k": "b" }] },
      { "@id": "2", name: { first: 'Al, "Bo"' }, "x:note": "late" },
      { "@id": "3" },
    ]);
  });

  test("has a CSV column for a key that only a late record has", async () => {
    const folder = new Folder();
    const result = await folder.run("select i --format csv", "<r><i><a>1</a></i><i><b>=2</b></i></r>");
    expect(result).toEqual(success("a,b\n1,\n,'=2\n"));
    expect(folder.leftovers()).toEqual([]);
  });

  test("prints XML that declares its namespaces", async () => {
    const xml = '<records>\n  <x:note xmlns:x="urn:x">late</x:note>\n</records>\n';
    expect(await run("select note --format xml", CONTACTS)).toEqual(success(xml));
  });

  test("prints an attribute's values", async () => {
    expect(await run("select tag/@k", CONTACTS)).toEqual(success('"a"\n"b"\n'));
  });
});

describe("the formula guard", () => {
  function guarded(cells: string[]): string {
    new CsvWriter(rowBuffer(), { format: "csv", escapeFormulas: true }).line(cells);
    return Buffer.from(rowBuffer().take()).toString();
  }

  test.each(["=1+1", "+1 555", "-a", "@SUM(A1)", "\t1", " =1", "-1+2", "＝1"])("marks %j", (cell) => {
    expect(guarded([cell, "x"])).toBe(`'${cell},x\n`);
  });

  test.each(["-5", "+5", "-0.25", "-1e5", "a=b"])("leaves %j", (cell) => {
    expect(guarded([cell, "x"])).toBe(`${cell},x\n`);
  });

  test("is on unless a flag turns it off", async () => {
    const [line, xml] = ["select i -f v=. --format csv", "<r><i>=A1</i><i>-5</i><i/></r>"];
    expect(await run(line, xml)).toEqual(success(`v\n'=A1\n-5\n""\n`));
    expect(await run(`${line} --no-escape-formulas`, xml)).toEqual(success('v\n=A1\n-5\n""\n'));
  });
});

test("no match gives an empty result, and the nearest names on standard error", async () => {
  const err = expect.stringMatching(/Nothing matched "contcat".* are contact\b/);
  expect(await run("select contcat --format json", CONTACTS)).toEqual({ status: 0, out: "[]\n", err });
});

test("records with xsi:nil are not left out in silence", async () => {
  const xml = '<r xmlns:s="http://www.w3.org/2001/XMLSchema-instance"><i s:nil="true"/><i><v s:nil="true"/></i></r>';
  const err = expect.stringMatching(/xsi:nil.*: 1 /);
  expect(await run("select i -f v=v --limit 1", xml)).toEqual({ status: 0, out: '{"v":null}\n', err });
});

test("--limit does not mind a fault beyond it", async () => {
  expect(await run("select i --limit 1", "<r><i>1</i><i>2</i></x>")).toEqual(success('"1"\n'));
});

test("a fault comes after the complete records, and leaves a JSON array open", async () => {
  const err = expect.stringMatching(/^<stdin>:1:16: /);
  expect(await run("select i --format json", "<r><i>1</i><i>2")).toEqual({ status: 1, out: '[\n  "1"', err });
});

test("warns when the output's name suggests another format", async () => {
  expect((await run("select contact -o rows.csv", CONTACTS)).err).toContain("--format csv");
});
