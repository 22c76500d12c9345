// Every character that the writer puts in a legacy encoding, read by decoders that are not ours.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { node, on, recordsSync, text, write, XmlEditStream } from "xmlsift";
import { appendToFile } from "xmlsift/node";

const numbered = (stem, numbers) => numbers.map((number) => stem + number);
const LABELS = [
  ...numbered("ISO-8859-", [1, 2, 3, 4, 5, 6, 7, 8, 9, 11, 13, 15]),
  ...numbered("windows-", [874, 1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258]),
  ..."US-ASCII TIS-620 KOI8-R KOI8-U IBM866 Shift_JIS Windows-31J EUC-JP EUC-KR GB2312 GBK GB18030".split(" "),
  ..."Big5 Big5-HKSCS CP949 CP950 macintosh".split(" "),
];

// Spaces keep iconv from composing a letter with the accent after it.
const CHARACTERS = Array.from({ length: 0xfffe - 0x21 }, (_, n) => String.fromCharCode(n + 0x21)).filter((character) =>
  character.isWellFormed(),
);

const folder = mkdtempSync(join(tmpdir(), "charsets-"));
afterAll(() => rmSync(folder, { recursive: true }));

const has = (command) => !spawnSync(command, ["--version"]).error;
const run = (command, args, input) => execFileSync(command, args, { input, encoding: "utf8", maxBuffer: 2 ** 24 });

const PYTHON = "import sys; sys.stdout.buffer.write(sys.stdin.buffer.read().decode(sys.argv[1]).encode())";
const JAVA = `class Decode { public static void main(String[] names) throws Exception {
  System.out.write(new String(System.in.readAllBytes(), names[0]).getBytes("UTF-8")); System.out.flush(); } }`;
if (has("javac")) {
  writeFileSync(join(folder, "Decode.java"), JAVA);
  run("javac", [join(folder, "Decode.java")]);
}

const PYTHON_NAMES = { "windows-874": "cp874", "Windows-31J": "cp932" };
// To Java, CP949 and CP950 are IBM's code pages.
const JAVA_NAMES = { CP949: "MS949", CP950: "MS950", macintosh: "MacRoman" };

const READERS = {
  iconv: (bytes, label) => run("iconv", ["-f", label, "-t", "UTF-8"], bytes),
  python3: (bytes, label) => run("python3", ["-c", PYTHON, PYTHON_NAMES[label] ?? label], bytes),
  javac: (bytes, label) => run("java", ["-cp", folder, "Decode", JAVA_NAMES[label] ?? label], bytes),
};

const NAMED = { amp: "&", lt: "<", gt: ">" };
const unescaped = (word) => word.replace(/^&#?(\w+);$/, (_, name) => NAMED[name] ?? String.fromCharCode(name));
const misread = (words) => CHARACTERS.filter((character, n) => words[n] !== character).join("");

describe.each(LABELS)("%s", (label) => {
  const written = async () =>
    Buffer.from(await new Response(write(node("a", {}, CHARACTERS.join(" ")), { encoding: label })).arrayBuffer());

  test("the parser reads it back", async () => {
    const [read] = recordsSync(await written(), text("a"));
    expect(misread(read.split(" "))).toBe("");
  });

  test("an edit and an append write the same bytes, which libxml2 reads back", async () => {
    const expected = await written();
    const empty = `${expected.subarray(0, expected.indexOf("<a>"))}<a></a>`;
    const edit = new XmlEditStream([on("a", (a) => a.setText(CHARACTERS.join(" ")))]);
    const edited = Buffer.from(await new Response(new Blob([empty]).stream().pipeThrough(edit)).arrayBuffer());
    const file = join(folder, `${label}.xml`);
    writeFileSync(file, empty);
    await appendToFile(file, CHARACTERS.join(" "));
    expect([edited.equals(expected), readFileSync(file).equals(expected)]).toEqual([true, true]);
    const read = run("xmllint", ["--xpath", "string(/a)", file]);
    expect(misread(read.replace(/\n$/, "").split(" "))).toBe("");
  });

  for (const [command, decode] of Object.entries(READERS)) {
    test.skipIf(command !== "iconv" && !has(command))(`${command} reads the same`, async () => {
      const xml = decode(await written(), label);
      const body = xml.slice(xml.indexOf("<a>") + "<a>".length, -"</a>".length);
      expect(misread(body.split(" ").map(unescaped))).toBe("");
    });
  }
});
