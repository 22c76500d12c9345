// Serves the playground to this machine only: npm run playground [-- PORT]
import { fileURLToPath } from "node:url";
import { context } from "esbuild";

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

const bundler = await context({
  entryPoints: [path("page.ts"), path("worker.ts")],
  outdir: path("."),
  write: false,
  bundle: true,
  format: "esm",
  target: "es2022",
});
await bundler.rebuild();

const port = process.argv[2] === undefined ? undefined : Number(process.argv[2]);
const served = await bundler.serve({ host: "127.0.0.1", port, servedir: path("..") });
console.log(`The playground is at http://127.0.0.1:${served.port}/playground/`);
