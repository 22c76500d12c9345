// Builds the command. esbuild makes a chunk for each set of lazy imports that share some code, and Node takes about a
// millisecond to load each one, in each thread. So Rollup joins those that are nearly always loaded together.
import { chmodSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { rollup } from "rollup";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const ENTRIES = { cli: "src/cli/main.ts", "cli-worker": "src/cli/jobs/worker.ts" };

/** In the order of loading. Each has what its modules import and no earlier one has. */
const CHUNKS = {
  start: ["src/cli/main.ts", "src/cli/jobs/workers.ts"],
  parser: ["src/cli/commands/check.ts"],
  rows: ["src/cli/commands/select.ts"],
  runner: ["src/cli/jobs/worker.ts"],
  engine: ["src/cli/engine.ts"],
  pool: ["src/cli/jobs/index.ts"],
};

export async function buildCommand(outdir) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: ENTRIES,
    outdir: "pieces",
    write: false,
    metafile: true,
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    packages: "external",
  });
  const { outputs } = metafile;
  const pieceOf = (source) => Object.keys(outputs).find((piece) => outputs[piece].entryPoint === source);
  const entries = Object.values(ENTRIES).map(pieceOf);

  const chunkOf = new Map();
  function assign(piece, chunk) {
    if (chunkOf.has(resolve(ROOT, piece))) return;
    if (!entries.includes(piece)) chunkOf.set(resolve(ROOT, piece), chunk);
    for (const { path, kind, external } of outputs[piece].imports) {
      if (kind === "import-statement" && !external) assign(path, chunk);
    }
  }
  for (const [chunk, sources] of Object.entries(CHUNKS)) for (const source of sources) assign(pieceOf(source), chunk);

  const texts = new Map(outputFiles.map(({ path, text }) => [path, text]));
  const resolveId = (id, importer) => {
    const path = resolve(importer ?? ROOT, "..", id);
    return texts.has(path) && path;
  };
  const bundle = await rollup({
    input: entries.map((piece) => resolve(ROOT, piece)),
    plugins: [{ name: "pieces", resolveId, load: (id) => texts.get(id) }],
    treeshake: false,
  });
  await bundle.write({
    dir: outdir,
    chunkFileNames: ({ name }) => `cli-${name.replace(/-[A-Z\d]{8}$/, "")}-[hash].js`,
    manualChunks: (id) => chunkOf.get(id),
  });
  chmodSync(join(outdir, "cli.js"), 0o755);
}
