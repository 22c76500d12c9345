import { describe, expect, test } from "vitest";
import { events, recordsSync, type XmlEvent } from "xmlsift";
import { buildSelector, likelyRecord, recordFields } from "../../src/inspect/index.ts";
import { runProgram, typeErrors } from "../cli/programs.ts";
import { surveyOf } from "../cli/rows.ts";
import { Folder, lines, success, useCommand } from "../cli/support.ts";
import { canonical } from "../support/canonical.ts";
import { dataFile, type RealFile, realFiles } from "./support.ts";

useCommand();

const files = realFiles();

function folderWith(...chosen: RealFile[]): Folder {
  const contents = Object.fromEntries(chosen.map(({ file, bytes }) => [file, bytes]));
  return new Folder({ ...contents, "dblp.dtd": dataFile("real", "dblp.dtd") });
}

function flagsFor({ wellFormed, options }: RealFile): string {
  return wellFormed ? (options.dtd ? "--dtd dblp.dtd" : "") : "--lenient";
}

async function formOf(source: string | Uint8Array, { options }: RealFile): Promise<string> {
  const all: XmlEvent[] = [];
  for await (const event of events(source, options)) all.push(event);
  return canonical(all);
}

describe.each(files)("$file", (real) => {
  const { file, path, count } = real;
  const flags = flagsFor(real);

  test("select gives every record", async () => {
    const { status, out } = await folderWith(real).run(`select ${path} ${file} ${flags}`);
    expect([status, lines(out).length]).toEqual([0, count]);
  });

  test.runIf(real.wellFormed)("convert gives the rows that it announces one shape, with no warning", async () => {
    const { status, out, err } = await folderWith(real).run(`convert ${file} --strict ${flags}`);
    const counts = [...lines(err)[0].matchAll(/\(([\d,]+)\)/g)].map(([, digits]) => Number(digits.replaceAll(",", "")));
    const shapes = lines(out).map((line) => Object.keys(JSON.parse(line)).join());
    expect([status, shapes.length, new Set(shapes).size]).toEqual([0, counts.reduce((a, b) => a + b), 1]);
  });

  test.runIf(real.wellFormed)("the selector that inspect writes gets no warning", async () => {
    const record = likelyRecord(await surveyOf([real.bytes], real.options));
    const warnings = [];
    const options = { ...real.options, onWarning: (warning) => warnings.push(warning) };
    const found = [...recordsSync(real.bytes, buildSelector(record.path, recordFields(record, true)), options)];
    expect([found.length, warnings]).toEqual([record.count, []]);
  });

  test.runIf(real.wellFormed)("split and merge give the document back", async () => {
    const folder = folderWith(real);
    const size = Math.ceil(count / 3);
    const parts = lines((await folder.run(`split ${path} ${file} -n ${size} ${flags}`)).out);
    expect(parts).toHaveLength(3);
    const { out, ...rest } = await folder.run(`merge ${parts.join(" ")} ${flags}`);
    expect(rest).toEqual({ status: 0, err: "" });
    expect((await formOf(out, real)) === (await formOf(real.bytes, real))).toBe(true);
  });

  test.runIf(real.wellFormed)("format changes nothing that diff can see", async () => {
    const folder = folderWith(real);
    expect(await folder.run(`format ${file} -o formatted.xml ${flags}`)).toEqual(success(""));
    // A wrapper makes the whole document one record with a key.
    const keyed = async (source: string | Uint8Array) => `<all id="1">${await formOf(source, real)}</all>`;
    folder.write("old.xml", await keyed(real.bytes));
    folder.write("new.xml", await keyed(folder.read("formatted.xml")));
    expect(await folder.run("diff /all --key @id old.xml new.xml")).toEqual(success(""));
  });
});

test("check names the broken files, and no other", async () => {
  const { status, err } = await folderWith(...files).run(["check", ...files.map(({ file }) => file)]);
  const broken = files.filter(({ wellFormed }) => !wellFormed).map(({ file }) => file);
  expect([status, err.match(/^\S+(?=:\d+:\d+: )/gm)]).toEqual([1, broken]);
});

test("inspect --code compiles for each file, and reads the records that inspect counts", async () => {
  const folder = folderWith(...files);
  for (const real of files) {
    const line = `inspect ${real.file} ${flagsFor(real)}`;
    const counted = /^Likely record: .* \(([\d,]+)\)$/m.exec((await folder.run(line)).out)?.[1].replaceAll(",", "");
    await folder.run(`${line} --code --typed -o ${real.file}.ts`);
    const { status, out } = await runProgram(folder, `${real.file}.ts`);
    expect([status, lines(out).length], real.file).toEqual([0, Number(counted)]);
  }
  const programs = files.map(({ file }) => `${file}.ts`);
  expect(await typeErrors(folder, programs)).toEqual([]);
}, 180_000);
