// Reads what `convert` and `select` write back with DuckDB.
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { expect, test } from "vitest";
import { Folder, useCommand } from "../cli/support.ts";

useCommand();

/** `FILE` in the query stands for the file that the command has written. */
async function query(line: string | string[], xml: string, output: string, ...queries: string[]): Promise<unknown[][]> {
  const folder = new Folder({ "a.xml": xml });
  const args = typeof line === "string" ? line.split(" ") : line;
  expect(await folder.run([...args, "a.xml", "-o", output])).toMatchObject({ status: 0 });
  const connection = await (await DuckDBInstance.create()).connect();
  const answers: unknown[][] = [];
  for (const sql of queries) {
    const result = await connection.runAndReadAll(sql.replace("FILE", `'${join(folder.path, output)}'`));
    answers.push(result.getRowsJson());
  }
  return answers;
}

const TYPES = "select column_name, column_type from (describe from FILE)";

const POSTS = `<posts>
  <row id="9007199254740991" zip="01067" ok="true" at="2024-03-01T09:10:00.123456" sent="2024-03-01T09:10:00+02:00">
    <amt ccy="EUR">12.50</amt><tag k="a"><v>1</v><v>2</v></tag><tag/><body>Zoë said:\t"a,b"&#13;\n\u2028😀</body>
  </row>
  <row id="-2" zip="10115" ok=""><amt>-3</amt><__proto__>x</__proto__></row>
  <row/>
</posts>`;
const BODY = 'Zoë said:\t"a,b"\r\n\u2028😀';

test("Parquet has the survey's types, lists and objects", async () => {
  const values = 'select id, zip, ok, "at", epoch(sent), amt, tag, body, __proto__ from FILE';
  const [types, rows] = await query("convert --record row", POSTS, "a.parquet", TYPES, values);
  expect(types).toEqual([
    ["id", "BIGINT"],
    ["zip", "VARCHAR"],
    ["ok", "BOOLEAN"],
    ["at", "TIMESTAMP"],
    ["sent", "TIMESTAMP WITH TIME ZONE"],
    ["amt", 'STRUCT("text" DOUBLE, ccy VARCHAR)'],
    ["tag", "STRUCT(k VARCHAR, v BIGINT[])[]"],
    ["body", "VARCHAR"],
    ["__proto__", "VARCHAR"],
  ]);
  const tags = [
    { k: "a", v: ["1", "2"] },
    { k: null, v: [] },
  ];
  const sent = Date.UTC(2024, 2, 1, 7, 10) / 1000;
  expect(rows).toEqual([
    [
      "9007199254740991",
      "01067",
      true,
      "2024-03-01 09:10:00.123456",
      sent,
      { text: 12.5, ccy: "EUR" },
      tags,
      BODY,
      null,
    ],
    ["-2", "10115", null, null, null, { text: -3, ccy: null }, [], null, "x"],
    [null, null, null, null, null, null, [], null, null],
  ]);
});

test.each(["a.csv", "a.tsv", "a.csv.gz"])("%s has each value as it was written", async (output) => {
  const sql = `select zip, amt, "amt.ccy", "tag.k"::json::varchar[], body from read_csv(FILE, all_varchar = true)`;
  expect(await query("convert --record row --bom", POSTS, output, sql)).toEqual([
    [
      ["01067", "12.50", "EUR", ["a", null], BODY],
      ["10115", "-3", null, [], null],
      [null, null, null, [], null],
    ],
  ]);
});

test("a large input comes out in several row groups, with every row", async () => {
  const count = 200_000;
  const rows = Array.from(
    { length: count },
    (_, n) => `<i n="${n}">${`<t>${"é".repeat(30)}${n}</t>`.repeat(n % 3)}</i>`,
  );
  const [[[groups]], [sums]] = (await query(
    "convert",
    `<r>${rows.join("")}</r>`,
    "a.parquet",
    "select count(distinct row_group_id)::int from parquet_metadata(FILE)",
    `select count(distinct n)::int, count(*) filter (len(t) = n % 3 and (n % 3 = 0 or t[-1] = repeat('é', 30) || n))::int from FILE`,
  )) as number[][][];
  expect(groups).toBeGreaterThan(1);
  expect(sums).toEqual([count, count]);
});

test("select writes its fields' types to Parquet", async () => {
  const line =
    "select row -f id=int(@id) -f amt=number(amt) -f ok=boolean(@ok) -f sent=date(@sent) -f v[]=int(tag/v) -f zip=@zip";
  const [types, [first]] = await query(
    line,
    POSTS,
    "a.parquet",
    TYPES,
    "select * replace (epoch(sent) as sent) from FILE",
  );
  expect(types.map(([, type]) => type).join()).toBe("BIGINT,DOUBLE,BOOLEAN,TIMESTAMP WITH TIME ZONE,BIGINT[],VARCHAR");
  expect(first).toEqual(["9007199254740991", 12.5, true, Date.UTC(2024, 2, 1, 7, 10) / 1000, ["1", "2"], "01067"]);
});

test("select without fields writes a column of text for each key, and no match an empty table", async () => {
  const xml = '<r><i k="1"><a>x</a><a>y</a></i><i><b>z</b></i></r>';
  const expected = [
    ["1", '["x","y"]', null],
    [null, null, "z"],
  ];
  expect(await query("select i", xml, "a.parquet", 'select "@k", a, b from FILE')).toEqual([expected]);
  expect(await query("select none -f a=a", xml, "a.parquet", "select a from FILE")).toEqual([[]]);
});
