import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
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

describe("typed fields", () => {
  const xml = '<r>\n<i n="11" x="1.50" b="1" d="2024-03-01" t=" a "/>\n<i n="3"/>\n<i n="many"/></r>';

  test("are converted, and a predicate filters", async () => {
    const fields = "-f n=int(@n) -f x=number(@x) -f b=boolean(@b) -f d[]=date(@d) -f t=trim(@t) -f none=int(@zzz)";
    const row = '{"n":11,"x":1.5,"b":true,"d":["2024-03-01T00:00:00.000Z"],"t":"a","none":null}\n';
    expect(await run(`select i[@n>10] ${fields}`, xml)).toEqual(success(row));
  });

  test.each([
    ["int", "9007199254740993", "It would be rounded, so take this field as text"],
    ["date", "01/02/2024", "Take this field as text"],
  ])("the advice for %s() of %s can be followed in the command", async (conversion, value, advice) => {
    const { err } = await run(`select i -f v=${conversion}(@v)`, `<i v="${value}"/>`);
    expect(lines(err)[0]).toContain(`"${value}". ${advice}`);
  });

  test("a bad value is an error with its line", async () => {
    const err = expect.stringMatching(/^<stdin>:4:1: Field "n": .*"many"/);
    expect(await run("select i -f n=int(@n) --format tsv", xml)).toEqual({ status: 1, out: "n\n11\n3\n", err });
  });
});

describe("warnings", () => {
  const item = "<item><g:price>1</g:price><a>x</a><a>y</a><m><k>1</k></m><t>CO<sub>2</sub></t><line1/></item>";
  const xml = `<r xmlns:g="urn:g"><title>T</title>${item}${item}</r>`;

  test("give the real reasons, and with --strict the output is left as it was", async () => {
    const folder = new Folder({ out: "old" });
    const { status, err } = await folder.run("select item -f a=a -f p=price -f k=k --strict -o out", xml);
    expect([status, folder.read("out")]).toEqual([1, "old"]);
    expect(lines(err)).toEqual(
      [/dropped.* a\[\]=/, /g:price/, /m\/k/, /--strict/].map((text) => expect.stringMatching(text)),
    );
  });

  test("say that mixed content is taken apart", async () => {
    expect(lines((await run("select item", xml)).err)).toEqual([expect.stringMatching(/warning: <t> .* -f/)]);
  });

  test("are not given for a sound job, where a field or a whole input has no match", async () => {
    const folder = new Folder({ "a.xml": xml, "b.xml": "<r/>" });
    const line = "select item a.xml b.xml -f a[1] -f all[]=a -f *:price -f /r/title -f line1 -f line2 -f time --strict";
    expect(await folder.run(line)).toMatchObject({ status: 0, err: "" });
  });

  test("are not given for records beyond the limit", async () => {
    expect(await run("select i -f a --limit 1", "<r><i><a/></i><i><a/><a/></i></r>")).toEqual(success('{"a":""}\n'));
  });
});

describe("without fields", () => {
  test("keeps U+2028 and U+2029 inside a cell of CSV", async () => {
    expect(await run("select i --format csv", "<i><a>1\u20282\u20293</a></i>")).toEqual(
      success("a\n1\u20282\u20293\n"),
    );
  });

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

test("a file of many batches gives each row once: gzipped too, and before a fault", async () => {
  const numbers = Array.from({ length: 3000 }, (_, n) => n);
  const rows = numbers.map((n) => `{"n":"${n}"}\n`).join("");
  const records = numbers.map((n) => `<i n="${n}">${"x".repeat(n % 2000)}</i>`).join("");
  const folder = new Folder({ "a.xml": `<r>${records}</r>`, "cut.xml": `<r>${records}` });
  const [cut] = await Promise.all([folder.run("select i cut.xml -f n=@n"), folder.run("select i a.xml -o a.gz")]);
  expect(cut).toMatchObject({ status: 1, out: rows });
  const unpacked = lines(gunzipSync(readFileSync(join(folder.path, "a.gz"))).toString());
  expect(unpacked.map((line) => Number(JSON.parse(line)["@n"]))).toEqual(numbers);
});

test("warns when the output's name suggests another format", async () => {
  expect((await run("select contact -o rows.csv", CONTACTS)).err).toContain("--format csv");
});
