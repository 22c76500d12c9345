// What an append does about other names, other users and what an earlier version left behind.
import {
  chmodSync,
  existsSync,
  linkSync,
  mkdirSync,
  readFileSync,
  renameSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { open } from "node:fs/promises";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { node } from "xmlsift";
import { appendToFile } from "xmlsift/node";
import { fileWith } from "./support.ts";

const isPosix = process.platform !== "win32";

/** What version 0.1.0 left when it was killed in mid-append. Users may have the like, so it must never be remade. */
const VERSION_1 = {
  file: '<?xml version="1.0"?>\n<log><e>kept é</e><e>unfinished</e>->\n',
  journal: "TG1FRf3i4KGWa/RHa42uRuaYYf6rmxwFc5+1edP5s0BARIAAAAAAADwvbG9nPgo8IS0tIGVuZCAtLT4K",
  claim: "writer-04115b94fc4a2dab-24861-ef6d70cd-e7b9-42f5-9713-b4caf0963d1b",
};
const REPAIRED = '<?xml version="1.0"?>\n<log><e>kept é</e></log>\n<!-- end -->\n';

function interrupted() {
  const path = fileWith(VERSION_1.file);
  mkdirSync(`${path}.append`);
  writeFileSync(`${path}.append/journal`, Buffer.from(VERSION_1.journal, "base64"));
  // The claim is given another machine's mark, so that the test does not depend on the processes of this one.
  const claim = `${path}.append/${VERSION_1.claim.replace("0411", "ffff")}`;
  writeFileSync(claim, "");
  return { path, expire: () => utimesSync(claim, 0, 0) };
}

test("a version 1 lock is waited for, and a version 1 journal is undone", async () => {
  const { path, expire } = interrupted();
  const appended = appendToFile(path, node("new"));
  await sleep(50);
  expect(readFileSync(path, "utf8")).toBe(VERSION_1.file);
  expire();
  await appended;
  expect(readFileSync(path, "utf8")).toBe(REPAIRED.replace("</log>", "<new/></log>"));
  expect(existsSync(`${path}.append`)).toBe(false);
});

test("a file with two hard links is repaired, and is not appended to", async () => {
  const { path, expire } = interrupted();
  expire();
  linkSync(path, `${path}.link`);
  await appendToFile(path, null);
  for (const name of [path, `${path}.link`]) {
    await expect(appendToFile(name, node("e"))).rejects.toThrow(/2 hard links/);
    expect(existsSync(`${name}.append`)).toBe(false);
  }
  expect(readFileSync(path, "utf8")).toBe(REPAIRED);
});

test.runIf(isPosix).each([
  [0o666, 0o777],
  [0o660, 0o775],
  [0o600, 0o755],
])("the journal and folder of a file with mode %d are open to its writers alone", async (mode, folderMode) => {
  const path = fileWith("<log/>");
  chmodSync(path, mode);
  const modes = [];
  async function* content() {
    yield "x".repeat(1_200_000);
    modes.push(...["", "/journal"].map((name) => statSync(`${path}.append${name}`).mode & 0o777));
  }
  await appendToFile(path, content());
  expect(modes).toEqual([folderMode, mode]);
});

test.runIf(isPosix)("the journal's folder, and the folder above it, are synced before the file changes", async () => {
  const path = fileWith("<log/>");
  const handle = await open(path);
  await handle.close();
  const synced = [];
  const spy = vi.spyOn(Object.getPrototypeOf(handle), "sync").mockImplementation(async function () {
    const { ino } = await this.stat();
    const folder = [`${path}.append`, dirname(path)].findIndex((name) => statSync(name).ino === ino);
    synced.push(`${folder} ${readFileSync(path)}`);
  });
  onTestFinished(() => spy.mockRestore());
  await appendToFile(path, node("e"));
  expect(synced.sort()).toEqual(["0 <log/>", "1 <log/>"]);
});

test.each([
  ["ISO-8859-9", "€", "&#8364;"],
  ["GB2312", "镕", "&#38229;"],
  ["windows-1254", "€", "\x80"],
])("a file declared as %s gets %s in a form that the label allows", async (label, character, bytes) => {
  const declaration = `<?xml version="1.0" encoding="${label}"?>`;
  const path = fileWith(`${declaration}<log/>`);
  await appendToFile(path, character);
  expect(readFileSync(path, "latin1")).toBe(`${declaration}<log>${bytes}</log>`);
});

test("invalidCharacters is heeded", async () => {
  const path = fileWith("<log/>");
  await appendToFile(path, "a\vb", { invalidCharacters: "drop" });
  expect(readFileSync(path, "utf8")).toBe("<log>ab</log>");
});

test("a broken file's error does not advise lenient(), which an append cannot use", async () => {
  await expect(appendToFile(fileWith("<log>a & b</log>"), "x")).rejects.toThrow(/^(?!.*lenient).*&/s);
});

test.runIf(isPosix)("an append fails if another program replaces the file meanwhile", async () => {
  const path = fileWith("<log/>");
  async function* content() {
    yield node("lost");
    renameSync(fileWith("<new/>"), path);
  }
  await expect(appendToFile(path, content())).rejects.toThrow(/deleted or replaced/);
  expect(readFileSync(path, "utf8")).toBe("<new/>");
  expect(existsSync(`${path}.append`)).toBe(false);
});
