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
    // Tests on outside data have a script of their own, which names the data's folder.
    // So have those in test/end-to-end.config.ts.
    exclude: [...(process.env.XMLSIFT_DATA ? [] : ["test/data/**"]), "test/{large,package,runtimes,playground}/**"],
    testTimeout: 60_000,
    // What reads XML in this process is tested on both of the scanner's paths.
    projects: [
      {
        extends: true,
        test: { name: "typescript", include: ["test/**/*.test.ts"], setupFiles: "test/kernel/never.ts" },
      },
      {
        extends: true,
        test: {
          name: "kernel",
          include: [
            "test/{scan,decode,dtd,fuzz,lenient,path,select,capture,edit}/*.test.ts",
            "test/data/{conformance,real,records,round-trip}.test.ts",
          ],
          setupFiles: "test/kernel/always.ts",
        },
      },
    ],
  },
});
