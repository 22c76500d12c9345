import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { afterAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { records, text } from "xmlsift";
import { Run } from "../../src/build/run.ts";
import { Reader } from "../../src/cli/input/reader.ts";
import { definitionOf } from "../../src/select/selector.ts";
import { zipOf } from "./support.ts";

const root = mkdtempSync(join(tmpdir(), "xmlsift-unpack-"));
afterAll(() => rmSync(root, { recursive: true }));

const VALUES = Array.from({ length: 3000 }, (_, n) => String(n * 7919).padEnd(500, "x"));
const XML = `<r>${VALUES.map((value) => `<i>${value}</i>`).join("")}</r>`;
let files = 0;

/** How many records the command's reader finds in a file of these bytes, and the message that it ends with. */
async function read(bytes, entry?) {
  const path = join(root, String(++files));
  writeFileSync(path, bytes);
  const reader = await Reader.create([path], { entry });
  const values = [];
  let error: string | undefined;
  try {
    for await (const batch of reader.read(path, new Run(definitionOf(text("i")), reader.options)))
      values.push(...batch);
  } catch (problem) {
    error = problem.message;
  }
  expect(values.join() === VALUES.slice(0, values.length).join()).toBe(true);
  return { count: values.length, error };
}

function flipped(bytes, at) {
  const copy = Buffer.from(bytes);
  copy[at < 0 ? copy.length + at : at] ^= 1;
  return copy;
}

describe("a gzip file gives the library's records and error", () => {
  const packed = gzipSync(XML);
  const [first, second] = [XML.slice(0, 1_200_000), XML.slice(1_200_000)].map((half) => gzipSync(half));
  test.each([
    ["of two members", Buffer.concat([first, second]), false],
    ["with padding between its members", Buffer.concat([first, Buffer.alloc(9), second]), false],
    ["that is cut off", packed.subarray(0, -999), true],
    ["with a wrong checksum", flipped(packed, -6), true],
    ["with rubbish after it", Buffer.concat([packed, Buffer.from("\0junk")]), true],
  ])("%s", async (_, bytes, fails) => {
    const expected = { count: 0, error: undefined };
    try {
      for await (const _ of records(bytes, text("i"))) expected.count++;
    } catch (error) {
      expected.error = error.reason;
    }
    expect([expected.count > 2500, expected.error !== undefined]).toEqual([true, fails]);
    expect(await read(bytes)).toEqual(expected);
  });
});

describe("a zip member", () => {
  test("is read whatever the other members are called", async () => {
    const zip = await zipOf({ "../a": "", "/b": "", "c.xml": XML });
    expect(await read(zip, "c.xml")).toEqual({ count: VALUES.length, error: undefined });
  });

  test.each([0, 6])("at level %i gives every record before its wrong checksum", async (level) => {
    const zip = Buffer.from(await zipOf({ "c.xml": XML }, level));
    const checksums = [zip.lastIndexOf("PK\x01\x02") + 16, zip.lastIndexOf("PK\x07\x08") + 4];
    const result = await read(checksums.reduce(flipped, zip), "c.xml");
    expect(result).toEqual({ count: VALUES.length, error: expect.stringMatching(/checksum/) });
  });

  test("that one glob of several matches is refused by a command that reads one", async () => {
    const { error } = await read(await zipOf({ "a.xml": "", "b.xml": "" }), "*.xml");
    expect(error).toContain("matches 2");
  });
});

describe.skipIf(process.platform === "win32")("the system's tool", () => {
  function install(script?) {
    const folder = mkdtempSync(join(root, "bin-"));
    if (script) writeFileSync(join(folder, "bzip2"), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    vi.stubEnv("PATH", folder);
    onTestFinished(() => void vi.unstubAllEnvs());
  }

  test("is named when it is missing", async () => {
    install();
    expect((await read("BZh91AY&SY")).error).toMatch(/bzip2 is not on the PATH/);
  });

  test("fails the command, though what it wrote is well-formed", async () => {
    install(`echo '<i>${VALUES[0]}</i>'; echo 'bad block' >&2; exit 2`);
    expect(await read("BZh91AY&SY")).toEqual({ count: 1, error: expect.stringMatching(/status 2: bad block$/) });
  });
});
