import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { FULL_SIZE } from "../support/size.ts";
import { runProgram, typeErrors } from "./programs.ts";
import { CONTACTS, Folder, lines, run, serve, success, useCommand, zipOf } from "./support.ts";

useCommand();

test("lists the paths, with counts, attributes and samples", async () => {
  const table = `count  path                      sample
    1  /book
    1  /book/title               Friends
    3  /book/contact
    3  /book/contact/@id         1
    2  /book/contact/name
    2  /book/contact/name/first  Zoë
    2  /book/contact/tag
    2  /book/contact/tag/@k      a
    1  /book/contact/x:note      late

Likely record: /book/contact (3)

field, for select -f  type     in a record
@id                   integer  always
name/first            text     optional
tag/@k                text     a list
x:note                text     optional
`;
  expect(await run("inspect", CONTACTS)).toEqual(success(table));
});

test("lists what came before a fault", async () => {
  const { status, out } = await run("inspect", "<r><i>a</i><i>");
  expect([status, lines(out).at(-1)]).toEqual([1, "    2  /r/i  a"]);
});

test("--record chooses the record, and must be listed", async () => {
  expect((await run("inspect --code --record tag", CONTACTS)).out).toContain('element("/book/contact/tag", {');
  expect(await run("inspect --code --record nope", CONTACTS)).toMatchObject({ status: 1, out: "" });
});

test("--json gives the paths, and the fields of the likely record", async () => {
  const { paths, record } = JSON.parse((await run("inspect --json", CONTACTS)).out);
  expect(paths[3]).toEqual({ path: "/book/contact/@id", count: 3, type: "integer", sample: "1" });
  expect(record).toMatchObject({ path: "/book/contact", count: 3 });
  expect(record.fields[2]).toEqual({ path: "tag/@k", type: "text", optional: true, many: true });
});

test("--code --typed converts values, and its module prints nothing when it is imported", async () => {
  const folder = new Folder({
    "a.xml": '<r><i n="1" zip="01067"><on>2024-03-01</on></i><i n="2.5" zip="1"><on/></i></r>',
  });
  await folder.run("inspect a.xml --code --typed -o a.ts");
  const printed = '{"n":1,"zip":"01067","on":"2024-03-01T00:00:00.000Z"}\n{"n":2.5,"zip":"1"}\n';
  expect(await runProgram(folder, "a.ts")).toEqual(success(printed));
  folder.write("b.ts", 'import { iSelector } from "./a.ts.mjs";\nconsole.log(typeof iSelector);');
  expect(await runProgram(folder, "b.ts")).toEqual(success("object\n"));
});

test("--code prints a program that compiles, and reads the input as the command did", async () => {
  const xml = '<r><i k="1"><v>é</v><v>b</v></i><i/></r>';
  const folder = new Folder({
    "a.gz": gzipSync(xml),
    "a.zip": await zipOf({ "a.xml": xml }),
    "broken.xml": Buffer.from(xml.replace('"1"', "1"), "latin1"),
    "entity.xml": xml.replace("é", "&e;"),
    "a.dtd": '<!ENTITY e "é">',
  });
  const inputs = [
    "a.gz",
    "-",
    await serve((_, response) => response.end(xml)),
    "a.zip --entry a.xml",
    "broken.xml --lenient --encoding latin1",
    "entity.xml --dtd a.dtd --max-depth 5 --documents first",
  ];
  for (const [n, input] of inputs.entries()) {
    expect((await folder.run(`inspect ${input} --code -o ${n}.ts`, xml)).status, input).toBe(0);
    expect(await runProgram(folder, `${n}.ts`, xml), input).toEqual(success('{"k":"1","v":["é","b"]}\n{"v":[]}\n'));
  }
  // The compiler takes seconds to start.
  if (!FULL_SIZE) return;
  const programs = inputs.map((_, n) => `${n}.ts`);
  folder.write("wrong.ts", 'import { iSelector } from "./0.ts";\niSelector.noSuchMethod();');
  expect(await typeErrors(folder, [...programs, "wrong.ts"])).toEqual([
    expect.stringMatching(/wrong\.ts: .*noSuchMethod/),
  ]);
});
