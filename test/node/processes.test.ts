import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { node } from "xmlsift";
import { appendToFile } from "xmlsift/node";
import { random } from "../support/chunks.ts";
import { outcome } from "../support/outcome.ts";
import { sized } from "../support/size.ts";
import { fileWith } from "./support.ts";

const here = (path: string) => fileURLToPath(new URL(path, import.meta.url));
const outDir = mkdtempSync(join(tmpdir(), "xmlsift-build-"));
/** More than one write's worth, so that the file changes before the content has ended. */
const LARGE = 1_200_000;

beforeAll(() =>
  build({
    entryPoints: [here("../../src/node/index.ts")],
    outfile: join(outDir, "node.mjs"),
    bundle: true,
    format: "esm",
    platform: "node",
  }),
);
afterAll(() => rmSync(outDir, { recursive: true }));

function start(args: (string | number)[], launcher: string[] = []) {
  const [command, ...rest] = [...launcher, process.execPath, here("writer.mjs"), join(outDir, "node.mjs"), ...args];
  const child = spawn(String(command), rest.map(String), { stdio: ["ignore", "pipe", "inherit"] });
  onTestFinished(() => void child.kill("SIGKILL"));
  let output = "";
  child.stdout.on("data", (data) => (output += data));
  const lines = once(child, "close").then(() => output.split("\n").slice(0, -1));
  const kill = () => {
    child.kill("SIGKILL");
    return lines;
  };
  return { firstLine: once(child.stdout, "data"), lines, kill };
}

/** The ids in a file, which must be well-formed and have nothing left beside it. */
async function idsIn(path: string): Promise<string[]> {
  const { events, error } = await outcome([readFileSync(path)]);
  expect(error).toBeUndefined();
  expect(readdirSync(dirname(path))).toEqual(["log.xml"]);
  return events.flatMap((event) => (event.type === "open" ? event.attributes.map(({ value }) => value) : []));
}

test.each([
  ["<log/>\n<!--end-->", "<log><next/></log>\n<!--end-->"],
  ["<log><old/></log><!--end-->", "<log><old/><next/></log><!--end-->"],
])("the next call repairs %j after a writer was killed midway", async (before, after) => {
  const path = fileWith(before);
  const writer = start([path, "a", 1, LARGE, "stall"]);
  await writer.firstLine;
  await writer.kill();
  expect(statSync(path).size).toBeGreaterThan(LARGE);
  await appendToFile(path, node("next"));
  expect(readFileSync(path, "utf8")).toBe(after);
  expect(readdirSync(dirname(path))).toEqual(["log.xml"]);
});

test("a file that was replaced after the kill is not repaired with the old one's end", async () => {
  const path = fileWith("<log><old/></log>");
  const writer = start([path, "a", 1, LARGE, "stall"]);
  await writer.firstLine;
  await writer.kill();
  writeFileSync(path, "<log><old/><mended/></log>");
  await appendToFile(path, node("next"));
  expect(readFileSync(path, "utf8")).toBe("<log><old/><mended/><next/></log>");
});

test("a writer waits for a live one, and goes on once that is killed", async () => {
  const path = fileWith("<log/>");
  const writer = start([path, "a", 1, LARGE, "stall"]);
  await writer.firstLine;
  const waiting = appendToFile(path, node("next"));
  expect(await Promise.race([waiting, sleep(200, "waits")])).toBe("waits");
  await writer.kill();
  await waiting;
  expect(readFileSync(path, "utf8")).toBe("<log><next/></log>");
});

test("no finished append is lost, wherever writers are killed", async () => {
  const path = fileWith("<log/><!--end-->");
  const next = random(5);
  const finished: string[] = [];
  const names = sized("abcd", "abcdefghijkl");
  for (const name of names) {
    const writer = start([path, name, Infinity, 100]);
    await writer.firstLine;
    await sleep(next() * 20);
    finished.push(...(await writer.kill()));
  }
  await appendToFile(path, null);
  const ids = await idsIn(path);
  expect(ids.filter((id) => finished.includes(id))).toEqual(finished);
  // A writer may be killed between finishing and saying so.
  expect(ids.length).toBeLessThanOrEqual(finished.length + names.length);
  expect(readFileSync(path, "utf8")).toMatch(/<\/log><!--end-->$/);
});

test("writers at once lose nothing, and each keeps its order", async () => {
  const path = fileWith("<log/>");
  const names = ["a", "b", "c"];
  const finished = await Promise.all(names.map((name) => start([path, name, 40, 3000]).lines));
  const ids = await idsIn(path);
  expect(ids).toHaveLength(120);
  expect(names.map((name) => ids.filter((id) => id.startsWith(name)))).toEqual(finished);
});

test.skipIf(process.platform === "win32")("a write that the system refuses leaves the file as it was", async () => {
  const before = "<log><old/></log><!--end-->";
  const path = fileWith(before);
  const writer = start([path, "a", 1, LARGE], ["sh", "-c", 'ulimit -f 100 && exec "$@"', "sh"]);
  expect(await writer.lines).toEqual(["EFBIG"]);
  expect(readFileSync(path, "utf8")).toBe(before);
  expect(readdirSync(dirname(path))).toEqual(["log.xml"]);
});

// Only root can start a process as another user.
test.runIf(process.getuid?.() === 0).each([
  ["that is open to it", 0o777],
  ["that is closed to it, as version 1 made them", 0o755],
])("a second user waits for a lock's folder %s", async (_, mode) => {
  const path = fileWith("<log/>");
  for (const name of [outDir, dirname(path), path]) chmodSync(name, 0o777);
  let second: ReturnType<typeof start> | undefined;
  async function* content() {
    chmodSync(`${path}.append`, mode);
    second = start([path, "b", 1, 1, "as-nobody"]);
    await second.firstLine;
    await sleep(150);
    yield node("entry", { id: "a0" });
  }
  await appendToFile(path, content());
  expect(await second?.lines).toEqual(["started", "b0"]);
  expect(await idsIn(path)).toEqual(["a0", "b0"]);
});
