// Builds dist/: ES modules, the same library as CommonJS in dist/cjs, one set of types for both, and the command.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { defineConfig, type Options } from "tsup";
import { buildCommand } from "./src/cli/build.mjs";

const DUAL_ENTRIES = {
  index: "src/index.ts",
  lenient: "src/lenient/index.ts",
  node: "src/node/index.ts",
  polyfill: "src/polyfill/index.ts",
  xpath: "src/xpath/index.ts",
};
// The peer of xmlsift/xsd has a top-level await, which CommonJS cannot load.
const LIBRARY_ENTRIES = { ...DUAL_ENTRIES, xsd: "src/xsd/index.ts" };

/** These are published as ES modules only, so the CommonJS form of xmlsift/lenient has their code inside it. */
const INLINED = ["htmlparser2", "entities"];

const shared: Options = {
  target: "es2022",
  platform: "neutral",
  external: [/^node:/],
  removeNodeProtocol: false,
  // All entries share one copy of each class.
  splitting: true,
};

const esModules: Options = { ...shared, format: "esm", entry: LIBRARY_ENTRIES, onSuccess: () => buildCommand("dist") };

const commonJs: Options = {
  ...shared,
  format: "cjs",
  outDir: "dist/cjs",
  entry: DUAL_ENTRIES,
  noExternal: INLINED,
  // With this, Rollup turns the chunks into CommonJS. The default converter also rewrites `?.` into slow calls.
  treeshake: true,
  dts: { entry: LIBRARY_ENTRIES },
  async onSuccess() {
    // The types of the ES modules point at those of CommonJS. Two copies would make a selector from a CommonJS file
    // unfit for a function in an ES module, though both get the same class at run time.
    for (const name of Object.keys(LIBRARY_ENTRIES)) {
      writeFileSync(`dist/${name}.d.ts`, `export * from "./cjs/${name}.cjs";\n`);
    }
    const licences = INLINED.map((name) => `${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, "utf8")}`);
    writeFileSync(
      "dist/cjs/lenient.LICENSE.txt",
      `lenient.cjs holds code from these packages.\n\n${licences.join("\n")}`,
    );
  },
};

export default defineConfig(() => {
  // The two builds run at once, so neither may clean the folder itself.
  rmSync("dist", { recursive: true, force: true });
  mkdirSync("dist");
  // SKIP_TYPES=1 is a quick build for the benchmark and the command: ES modules alone.
  return process.env.SKIP_TYPES ? esModules : [esModules, commonJs];
});
