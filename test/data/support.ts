import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Uint8ArrayReader, Uint8ArrayWriter, ZipReader } from "@zip.js/zip.js";

/** The bytes of a file in the data's folder. */
export function dataFile(...path: string[]): Uint8Array {
  const folder = process.env.XMLSIFT_DATA;
  if (!folder) throw new Error("Run these tests with: npm run test:data -- FOLDER");
  return new Uint8Array(readFileSync(join(folder, ...path)));
}

/** The text of a UTF-8 file in the data's folder. */
export function dataText(...path: string[]): string {
  return new TextDecoder().decode(dataFile(...path));
}

export interface ConformanceCase {
  id: string;
  accept: boolean;
  bytes: Uint8Array;
  /** The expected canonical form, without the DOCTYPE that some output files have. */
  output?: string;
}

/** The W3C cases, read from their archive in memory. */
export async function conformanceCases(): Promise<ConformanceCase[]> {
  const archive = new Uint8ArrayReader(dataFile("xmlconf", "xmlts20130923.zip"));
  const entries = await new ZipReader(archive, { useWebWorkers: false }).getEntries();
  const byName = new Map(entries.map((entry) => [entry.filename, entry]));
  const member = (name: string): Promise<Uint8Array> => {
    const entry = byName.get(name);
    if (!entry || entry.directory) throw new Error(`The archive has no file ${name}`);
    return entry.getData(new Uint8ArrayWriter());
  };
  const cases: ConformanceCase[] = [];
  for (const { id, file, accept, output } of JSON.parse(dataText("xmlconf", "cases.json"))) {
    const form = output && new TextDecoder().decode(await member(output));
    cases.push({ id, accept, bytes: await member(file), output: form?.replace(/^.*<!DOCTYPE.*?\]>\r?\n/s, "") });
  }
  return cases;
}

export interface RealFile {
  file: string;
  bytes: Uint8Array;
  wellFormed: boolean;
  /** The path of its records, and how many it has. */
  path: string;
  count: number;
  /** What the parser needs to read it: the DTD, for a file whose entities are declared in one. */
  options: { dtd?: string };
  /** Its number of elements and the SHA-256 of its canonical form, according to expat. */
  expected?: { elements: number; sha256: string };
}

/** The real documents, as their list describes them. */
export function realFiles(): RealFile[] {
  const expected = JSON.parse(dataText("real", "expected.json"));
  const [header, ...rows] = dataText("real", "SOURCES.tsv")
    .trim()
    .split("\n")
    .map((line) => line.split("\t"));
  return rows
    .map((row) => Object.fromEntries(header.map((column, at) => [column, row[at]])))
    .filter((row) => row.well_formed !== "n/a")
    .map((row) => ({
      file: row.file,
      bytes: dataFile("real", row.file),
      wellFormed: row.well_formed === "yes",
      path: row.record_element,
      count: Number(row.record_count),
      options: row.file === "dblp-sample.xml" ? { dtd: dataText("real", "dblp.dtd") } : {},
      expected: expected[row.file],
    }));
}
