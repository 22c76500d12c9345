import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const src = fileURLToPath(new URL("src", import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^xmlsift$/, replacement: `${src}/index.ts` },
      { find: /^xmlsift\/(.+)$/, replacement: `${src}/$1/index.ts` },
    ],
  },
  test: {
    include: ["test/**/*.test.ts"],
    // Tests on outside data have a script of their own, which names the data's folder.
    // So have those in test/end-to-end.config.ts.
    exclude: [...(process.env.XMLSIFT_DATA ? [] : ["test/data/**"]), "test/{package,runtimes,playground}/**"],
    testTimeout: 60_000,
  },
});
