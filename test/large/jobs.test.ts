// Real worker threads, on files that are large enough to get them.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { commandPath, Folder, useCommand } from "../cli/support.ts";

useCommand();

const record = (n) => `  <i id="${n}"><v>é &amp; ${n}</v><!-- <i id="0"/> --><w>${"word ".repeat(n % 60)}</w></i>\n`;
const records = (from, count) => Array.from({ length: count }, (_, n) => record(from + n)).join("");
const HALF = 130_000;
const around = (middle) => `<r>\n${records(0, HALF)}${middle}${records(HALF, HALF)}</r>\n`;

/** Runs the command with a preloaded module that notes the workers' answers. */
async function outcome(folder, line) {
  folder.write(
    "count.mjs",
    `import { writeFileSync } from "node:fs";
    import { isMainThread } from "node:worker_threads";
    let results = 0;
    process.on("worker", (worker) => worker.on("message", (result) => result && results++));
    if (isMainThread) process.on("exit", () => writeFileSync("results", String(results)));`,
  );
  const child = folder.spawn(process.execPath, ["--import", "./count.mjs", commandPath(), ...line.split(" ")]);
  const hash = createHash("sha1");
  child.stdout.on("data", (bytes) => hash.update(bytes));
  const [err, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  return { out: hash.digest("hex"), err, status, fromWorkers: Number(folder.read("results")) };
}

async function compare(folder, line) {
  const alone = await outcome(folder, `${line} --jobs 1`);
  const shared = await outcome(folder, `${line} --jobs 3`);
  expect({ ...shared, fromWorkers: 0 }).toEqual(alone);
  return shared;
}

test.each([
  "select i -f id=int(@id) -f v=v -f w=w",
  "select i --format json",
  "select i -f v=v --format csv",
  "select i --format xml",
  "select i -f id=int(@id) -f w=w --format parquet",
  "convert --format tsv",
  "convert --format parquet",
])("%s gives the same with workers", async (line) => {
  const { status, fromWorkers } = await compare(new Folder({ "a.xml": around("") }), `${line} a.xml`);
  expect([status, fromWorkers > 0]).toEqual([0, true]);
});

test.each([
  ["a fault", "<i><v></i>\n", `a.xml:${HALF + 2}:7: `],
  ["a warning", "<i><i/></i>\n", `a.xml:${HALF + 2}:4: warning`],
  ["records in a comment", `<![CDATA[${records(0, 30_000)}]]><i><v/><v/></i>`, "several matches"],
])("%s is reported as by one thread", async (_, middle, message) => {
  const { err, fromWorkers } = await compare(new Folder({ "a.xml": around(middle) }), "select i a.xml -f v=v --strict");
  expect([err, fromWorkers > 0]).toEqual([expect.stringContaining(message), true]);
});

test.each(["ndjson", "json", "csv"])("rows around the size of a block keep their place in %s", async (format) => {
  const sizes = [2 ** 19, 2 ** 20 - 40, 2 ** 20, 3 * 2 ** 19];
  const stretch = (n) => `${records(n, 4000)}<i><v>${n}</v><w>${"x".repeat(sizes[n % sizes.length] + n)}</w></i>`;
  const folder = new Folder({ "a.xml": `<r>${Array.from({ length: 36 }, (_, n) => stretch(n)).join("")}</r>` });
  const { status, fromWorkers } = await compare(folder, `select i a.xml -f v=v -f w=w --format ${format}`);
  expect([status, fromWorkers > 0]).toEqual([0, true]);
});

test("many files keep their order and their warnings", async () => {
  const content = (n) => `<r>${records(n, 300)}${n % 100 ? "" : "&"}</r>`;
  const files = Array.from({ length: 600 }, (_, n) => [`${n}.xml`, n % 7 ? content(n) : gzipSync(content(n))]);
  const line = "select i . -f id=@id --source-field file --lenient";
  const { err, fromWorkers } = await compare(new Folder(Object.fromEntries(files)), line);
  expect([err.match(/^\d+/gm), fromWorkers > 0]).toEqual([["0", "100", "200", "300", "400", "500"], true]);
});

test("a worker that cannot start costs nothing but time", async () => {
  const entry = join(dirname(commandPath()), "cli-worker.js");
  renameSync(entry, `${entry}.away`);
  onTestFinished(() => renameSync(`${entry}.away`, entry));
  const shared = await compare(new Folder({ "a.xml": around("") }), "select i a.xml -f v=v");
  expect(shared).toMatchObject({ status: 0, err: "", fromWorkers: 0 });
});

test.runIf(existsSync("/proc/self/io"))("a reader that stops makes the threads stop", async () => {
  const body = records(0, HALF);
  const folder = new Folder({ "a.xml": `<r>${body.repeat(10)}</r>` });
  const child = folder.start("select i a.xml -f v=v -f w=w --jobs 3");
  const bytesRead = () => Number(/rchar: (\d+)/.exec(readFileSync(`/proc/${child.pid}/io`, "utf8"))[1]);
  // Enough is taken for the workers to be well under way.
  let taken = 0;
  await new Promise((resolve) => {
    child.stdout.on("data", (bytes) => {
      taken += bytes.length;
      if (taken > 2 * body.length) resolve(child.stdout.pause());
    });
  });
  for (let before = -1; before !== bytesRead(); await sleep(1500)) before = bytesRead();
  expect(bytesRead()).toBeLessThan(5 * body.length);
});
