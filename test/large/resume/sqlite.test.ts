import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { start, temporaryFolder } from "./support.ts";

const IMPORT = fileURLToPath(new URL("import.mjs", import.meta.url));
const SHELVES = 60;
const PER_SHELF = 2345;

test.each([
  ["a file", (xml: string) => xml],
  ["a gzip file", gzipSync],
])("an import of %s that is killed three times stores every record once", async (_, pack) => {
  const folder = temporaryFolder();
  const [path, database] = [join(folder, "stock.xml"), join(folder, "stock.db")];
  const rows: string[] = [];
  let xml = "<stock>";
  for (let shelf = 0; shelf < SHELVES; shelf++) {
    xml += `<shelf><title>Étagère ${shelf}</title>`;
    for (let id = shelf * PER_SHELF; id < (shelf + 1) * PER_SHELF; id++) {
      xml += `<item id="${id}"><name>n${id}</name><!-- </item><item id="0"> --></item>\n`;
      rows.push(`${id}|Étagère ${shelf}|n${id}\n`);
    }
    xml += "</shelf>";
  }
  writeFileSync(path, pack(`${xml}</stock>`));
  const query = (sql: string): string => execFileSync("sqlite3", [database, sql], { encoding: "utf8", maxBuffer: 1e8 });

  let stored = 0;
  for (const batches of [3, 11, 7]) {
    const run = start(process.execPath, [IMPORT, path, database]);
    run.child.stdout.on("data", () => run.stdout.split("\n").length > batches && run.child.kill("SIGKILL"));
    expect(await run.ended, run.stderr).toEqual([null, "SIGKILL"]);
    const count = Number(query("SELECT count(*) FROM items"));
    expect(count).toBeGreaterThan(stored);
    expect(count).toBeLessThan(rows.length);
    stored = count;
  }
  const last = start(process.execPath, [IMPORT, path, database]);
  expect(await last.ended, last.stderr).toEqual([0, null]);
  expect(last.stdout.split("\n").reduce((sum, line) => sum + Number(line), 0)).toBe(rows.length - stored);
  expect(query("SELECT CAST(id AS INTEGER), shelf, name FROM items ORDER BY rowid") === rows.join("")).toBe(true);
});
