// The steps of the guide that need the command or a database.
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { temporaryFolder } from "./resume/support.ts";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const block = (language: string) =>
  readFileSync(join(ROOT, "docs/guide.md"), "utf8").split(`\`\`\`${language}\n`)[1].split("```")[0];
const node = (cwd: string, ...args: string[]) => execFileSync(process.execPath, args, { cwd, encoding: "utf8" });

test("inspect prints what the guide shows", () => {
  const [command, ...lines] = block("console").split("\n");
  const args = command.replace("$ npx xmlsift ", "").split(" ");
  expect(node(join(ROOT, "docs/example"), join(ROOT, "dist/cli.js"), ...args)).toBe(lines.join("\n"));
});

test("the import stores every record, and none again when it is run a second time", () => {
  const folder = temporaryFolder();
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(ROOT, join(folder, "node_modules/xmlsift"));
  symlinkSync(join(ROOT, "test/large/node_modules/better-sqlite3"), join(folder, "node_modules/better-sqlite3"));
  copyFileSync(join(ROOT, "docs/example/products.xml"), join(folder, "products.xml"));
  writeFileSync(join(folder, "import.mjs"), block("js"));
  expect([node(folder, "import.mjs"), node(folder, "import.mjs")]).toEqual(["5\n", "5\n"]);
  const rows = execFileSync("sqlite3", [join(folder, "shop.db"), "SELECT * FROM items WHERE id IN (2, 5)"]);
  expect(String(rows)).toBe("2|Office|Stapler|\n5|Garden|Trowel|8.75\n");
});
