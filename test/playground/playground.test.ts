import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { check } from "../docs/check.ts";
import { ROOT, scratch } from "../package/support.ts";
import { type Browser, installTools, launchChromium, type Page } from "../runtimes/tools.ts";

const CONTACTS = 1_000_000;

let server: ChildProcess;
let url: string;
let browser: Browser;
let page: Page;
let pageErrors: Error[];

beforeAll(async () => {
  server = spawn(process.execPath, [join(ROOT, "docs/playground/serve.mjs"), "0"], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const [line] = await once(createInterface(server.stdout as Readable), "line");
  url = line.slice(line.indexOf("http"));
  await installTools();
  browser = await launchChromium();
});
afterAll(async () => {
  server.kill();
  await browser?.close();
});

beforeEach(async () => {
  page = await browser.newPage({
    permissions: ["clipboard-read", "clipboard-write"],
    viewport: { width: 1360, height: 820 },
  });
  page.setDefaultTimeout(240_000);
  pageErrors = [];
  page.on("pageerror", (error) => pageErrors.push(error));
  await page.goto(url);
});
afterEach(async ({ task }) => {
  const folder = process.env.XMLSIFT_SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${task.name}.png`) });
  await page.close();
  expect(pageErrors).toEqual([]);
});

const choose = (name: string, content: string | Buffer): Promise<void> =>
  page.setInputFiles("#file", { name, mimeType: "application/xml", buffer: Buffer.from(content) });

async function finished(): Promise<void> {
  for (const job of ["survey", "extract"]) await page.locator(`#${job}-status`, { hasText: /Done|Stopped/ }).waitFor();
}

const cells = (row: string): Promise<string[]> => page.locator(`#rows tr:${row}-child td`).allTextContents();

function* contacts(): Generator<string> {
  const contact = (id: number): string =>
    `<contact id="${id}"><name><first>Front desk ${id % 97}</first><last>Société ${id} &amp; Co.</last></name>` +
    (id % 3 ? `<email>desk${id}@example.com</email>` : "") +
    `<address type="work"><city>Town ${id % 1000}</city><zip>0${1000 + (id % 9000)}</zip></address></contact>\n`;
  yield "<contacts>\n";
  for (let id = 1; id <= CONTACTS; id += 1000) yield Array.from({ length: 1000 }, (_, n) => contact(id + n)).join("");
  yield "</contacts>\n";
}

test("is served on loopback, and invites a file", async () => {
  expect(new URL(url).hostname).toBe("127.0.0.1");
  expect(await page.getByRole("button").allTextContents()).toEqual(["Choose a file", "Try a sample"]);
});

test("streams a file of 200 MB while the page goes on working", async () => {
  const file = join(scratch(), "large.xml");
  await writeFile(file, contacts());
  expect(statSync(file).size).toBeGreaterThan(200e6);
  // What each frame shows. A page that was busy with the file would draw none between the first record and the last.
  const frames = await page.evaluateHandle(() => {
    const seen = { rows: new Set<string>(), progress: new Set<number>() };
    const look = (): void => {
      seen.rows.add(document.querySelector("#rows tr:last-child td")?.textContent ?? "");
      seen.progress.add((document.querySelector("#extract-progress") as HTMLProgressElement).value);
      requestAnimationFrame(look);
    };
    look();
    return seen;
  });
  await page.setInputFiles("#file", file);
  await page.locator('#fields [value="address/@type"]').uncheck();
  await finished();

  expect(await page.textContent('#paths [title="/contacts/contact/email"] .count')).toBe("666,667");
  expect(await page.textContent("#count")).toBe("1,000,000 records");
  expect(await cells("last")).toEqual([
    "1,000,000",
    "1000000",
    "Front desk 27",
    "Société 1000000 & Co.",
    "desk1000000@example.com",
    "Town 0",
    "02000",
  ]);
  expect(await page.locator("#rows tr").count()).toBe(50);
  const seen = await frames.evaluate(({ rows, progress }) => ({ rows: [...rows], progress: [...progress] }));
  expect(seen.rows.filter((number) => number !== "" && number !== "1,000,000")).not.toEqual([]);
  expect(seen.progress.filter((part) => part > 0 && part < 1)).not.toEqual([]);

  await page.getByLabel("First rows").check();
  expect((await cells("first")).slice(0, 3)).toEqual(["1", "1", "Front desk 1"]);
});

test("copies code that compiles and reads the chosen record and fields", async () => {
  await page.getByText("Try a sample").click();
  await page.locator('#paths [value="/contacts/contact/address"]').check();
  await page.locator('#fields [value="city"]').uncheck();
  await finished();
  expect(await page.locator("#headings th").allTextContents()).toEqual(["#", "type", "zip"]);
  await page.getByRole("button", { name: "Copy" }).click();
  await page.getByRole("button", { name: "Copied" }).waitFor();

  const copied = await page.evaluate(() => navigator.clipboard.readText());
  const expected = ['{"type":"work","zip":"00000"}', '{"zip":"00120"}', '{"type":"work","zip":"04180"}'];
  const code = copied + expected.map((line) => `// ${line}\n`).join("");
  const [{ errors, printed }] = await check([{ file: "clipboard", line: 0, code }]);
  expect(errors).toEqual([]);
  expect(Object.values(printed)).toEqual([expected]);
});

test("takes a dropped file, and shows its markup as text", async () => {
  const markup = "<b id='injected'>bold</b>";
  const dataTransfer = await page.evaluateHandle((markup) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([`<r><i><![CDATA[${markup}]]></i><i>2</i></r>`], markup));
    return transfer;
  }, markup);
  await page.dispatchEvent("body", "drop", { dataTransfer });
  await finished();
  expect(await cells("first")).toEqual(["1", markup]);
  expect(await page.textContent("#file-name")).toBe(markup);
  expect(await page.locator("#injected").count()).toBe(0);
});

test("shows the rows before an error, and mends the file on request", async () => {
  await choose("feed.xml", "<r><i>1</i><i>2</i><i>Fish & chips</i></r>");
  await finished();
  expect(await page.textContent("#error")).toMatch(/line 1/);
  expect(await page.textContent("#count")).toBe("2 records");

  await page.getByLabel("Mend broken XML").check();
  await finished();
  expect(await page.textContent("#error")).toBe("");
  expect(await cells("last")).toEqual(["3", "Fish & chips"]);
  expect(await page.textContent("#code")).toContain("parser: lenient()");
});

test("says that a file is empty, and then reads a gzipped one", async () => {
  await choose("empty.xml", "");
  await page.locator("#error", { hasText: "empty" }).waitFor();
  await choose("list.xml.gz", gzipSync("<r><i>1</i><i>2</i></r>"));
  await finished();
  expect(await cells("last")).toEqual(["2", "2"]);
});
