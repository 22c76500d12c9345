// Has the tests import the source as compiled modules, which Node loads itself. Vitest's own loader makes each use of
// an import a call to a getter, and the scanner then runs many times slower.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import type { Plugin } from "vitest/config";

const SOURCE = fileURLToPath(new URL("../../src", import.meta.url));
// Vitest leaves whatever is in node_modules to Node.
const CACHE = join(SOURCE, "../node_modules/.cache");

/** Every file is an entry, so that a test can import any of them, and all of them share one copy of each. */
function compile(): string {
  mkdirSync(CACHE, { recursive: true });
  const outdir = mkdtempSync(join(CACHE, "xmlsift-source-"));
  process.on("exit", () => rmSync(outdir, { recursive: true, force: true }));
  writeFileSync(join(outdir, "package.json"), '{ "type": "module" }');
  buildSync({
    entryPoints: readdirSync(SOURCE, { recursive: true, encoding: "utf8" })
      .filter((file) => /(?<!\.d)\.ts$/.test(file) && !file.includes("assembly"))
      .map((file) => join(SOURCE, file)),
    outbase: SOURCE,
    outdir,
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    packages: "external",
    sourcemap: true,
  });
  return outdir;
}

export function compiledSource(): Plugin {
  let isWatching = false;
  return {
    name: "compiled-source",
    enforce: "pre",
    // In watch mode Vitest must load the source itself, to see it change.
    configureVitest({ vitest }) {
      isWatching = vitest.config.watch;
    },
    resolveId(id, importer = "") {
      if (isWatching || !id.endsWith(".ts")) return null;
      const file = relative(SOURCE, resolve(dirname(importer), id));
      if (file.startsWith("..")) return null;
      // Each project loads its own copy of this module, so the environment holds what they share.
      process.env.XMLSIFT_COMPILED ??= compile();
      return join(process.env.XMLSIFT_COMPILED, file.replace(/ts$/, "js"));
    },
  };
}
