// Runs the tests on outside data: npm run test:data -- FOLDER [vitest's filters and options]
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const [given = "", ...rest] = process.argv.slice(2);
const folder = resolve(process.env.INIT_CWD ?? ".", given);
if (!given || !["xmlconf", "real"].every((name) => existsSync(join(folder, name)))) {
  console.error("Usage: npm run test:data -- FOLDER, where FOLDER holds the folders xmlconf and real");
  process.exit(2);
}

const vitest = fileURLToPath(new URL("vitest.mjs", import.meta.resolve("vitest/package.json")));
const { status } = spawnSync(process.execPath, [vitest, "run", ...(rest.length ? rest : ["test/data/"])], {
  stdio: "inherit",
  env: { ...process.env, XMLSIFT_DATA: folder },
});
process.exit(status ?? 1);
