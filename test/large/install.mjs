// Installs what the large tests need beyond the root's packages. It is quick where that has been done.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// Where better-sqlite3 has to be compiled, optimising it would take minutes, and no test measures its speed.
const env = { CFLAGS: "-O0", CXXFLAGS: "-O0", ...process.env };

for (const folder of ["./", "../../docs/example/cluster/"]) {
  const cwd = new URL(folder, import.meta.url);
  if (!existsSync(new URL("package.json", cwd))) continue;
  execSync("npm install --no-save --no-audit --no-fund", { cwd, env, stdio: "inherit" });
}
