// Installs the other versions of Node that the tests and the benchmark run on.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

/** The earliest 20.19 that conda-forge has built. */
export const OLDEST_NODE = "20.19.3";
export const NEWEST_NODE = "24";

const FOLDER = fileURLToPath(new URL(".node-versions", import.meta.url));

/**
 * The path of a version's binary, which is installed if it is missing. It is conda-forge's build where `micromamba` can
 * get that. Otherwise it comes from npm's `node` package, which is a third party's copy.
 */
export function nodeBinary(version) {
  const prefix = join(FOLDER, version);
  const [fromConda, fromNpm] = ["bin/node", "node_modules/node/bin/node"].map((path) => join(prefix, path));
  const installed = [fromConda, fromNpm].find(existsSync);
  if (installed) return installed;
  const flags = ["--yes", "--quiet", "--prefix", prefix, "--override-channels", "--channel", "conda-forge"];
  if (spawnSync("micromamba", ["create", ...flags, `nodejs=${version}`]).status === 0) return fromConda;
  const manifest = { dependencies: { node: version }, allowScripts: { node: true } };
  mkdirSync(prefix, { recursive: true });
  writeFileSync(join(prefix, "package.json"), JSON.stringify(manifest));
  execFileSync("npm", ["install", "--no-audit", "--no-fund"], { cwd: prefix, stdio: ["ignore", "ignore", "inherit"] });
  return fromNpm;
}
