import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { afterAll, expect, test } from "vitest";
import { findInputs } from "../../src/cli/input/find.ts";
import { sourceName } from "../../src/cli/input/names.ts";
import { requestFor } from "../../src/cli/input/open.ts";
import { zipOf } from "./support.ts";

const root = mkdtempSync(join(tmpdir(), "xmlsift-find-"));
afterAll(() => rmSync(root, { recursive: true }));

const files = ["d/b.xml", "d/a.XML.gz", "d/s/c.gpx", "d/notes.txt", "d/b.xml~", "d/.h.xml", "[x].xml", "x.xml"];
for (const name of files) {
  mkdirSync(dirname(join(root, name)), { recursive: true });
  writeFileSync(join(root, name), "<r/>");
}
const members = ["w/2.xml", "w/1.xml", "[Content_Types].xml", "C.xml", "../outside.xml"];
writeFileSync(join(root, "d/a.zip"), await zipOf(Object.fromEntries(members.map((name) => [name, "<r/>"]))));

async function found(names, entry) {
  const inputs = await findInputs(
    names.map((name) => join(root, name)),
    { entry },
  );
  return inputs.map((input) => relative(root, sourceName(input)));
}

test.each([
  [["x.xml", "d/notes.txt", "x.xml"], undefined, ["x.xml", "d/notes.txt", "x.xml"]],
  [["d"], undefined, ["d/a.XML.gz", "d/b.xml", "d/s/c.gpx"]],
  [["d/**/*.{gpx,txt}"], undefined, ["d/notes.txt", "d/s/c.gpx"]],
  [["[x].xml"], undefined, ["[x].xml"]],
  [["[xy].xml"], undefined, ["x.xml"]],
  [["none*.xml"], undefined, ["none*.xml"]],
  [["d"], "w/*.xml", ["d/a.zip!w/1.xml", "d/a.zip!w/2.xml"]],
  [["d/a.zip"], "[Content_Types].xml", ["d/a.zip![Content_Types].xml"]],
  [["d/a.zip"], "[CD].xml", ["d/a.zip!C.xml"]],
])("%j with --entry %s stand for %j", async (names, entry, expected) => {
  expect(await found(names, entry)).toEqual(expected);
});

test.each([
  ["100%", "100%"],
  ["a%40b%zz", "a@b%zz"],
  ["é%FF", "\xc3\xa9\xff"],
])("the password %s in a URL is sent as %j", (written, sent) => {
  const headers = { authorization: `Basic ${btoa(`me:${sent}`)}` };
  expect(requestFor(`http://me:${written}@127.0.0.1/a`)).toEqual(["http://127.0.0.1/a", { headers }]);
});
